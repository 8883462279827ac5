# Multiplied out, the arguments seem to reach 0.
var x >= -10, <= 10;
var y >= -10, <= 10;
minimize f: log(1+(x-y-1)^2) + log(1+(x+2*y)^2) + log(1+(x-5)^2);
