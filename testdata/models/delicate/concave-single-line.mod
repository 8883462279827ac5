# The objective is constant on the feasible segment.
var x1;
var x2;
var x4 >= -3, <= -2;

minimize obj: -(x1 + 2*x4 - 2)^2 - (2*x1 + x2 - 2*x4 + 2)^2;

subject to c1: 2*x1 + x2 - 2*x4 = -2;
subject to c2: x1 + 2*x4 = 2;
