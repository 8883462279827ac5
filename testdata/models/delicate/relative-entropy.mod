# The logarithm's argument is a multiple of the other factor, and not that factor itself.
var x>=0;
var y>=0;
minimize f: x*log(x/0.3) + y*log(y/0.7) + x;
s.t. a: x+y=1;
