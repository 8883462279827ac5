# Concave only as a whole, with slopes that are infinite on the bounds.
var x0 >= 0;
var x1 >= 0;
var x2 >= 0;
var x3 >= 0;
var x4 >= 0;
var x5 >= 0;
maximize f: sqrt(x0*x1) + (x2*x3*x4)^(1/3) + sqrt(x5*x0);
s.t. a: 1.28*x0 + 2.82*x1 + 1.06*x2 + 1.63*x3 + 2.81*x4 + 2.61*x5 <= 30;
