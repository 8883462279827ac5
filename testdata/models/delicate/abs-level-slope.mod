# An absolute value whose slope the duals cancel exactly.
var x1 >= 0, <= 3;
var x2 >= 0, <= 4;

minimize obj: 2*(-5*x1 + 0.5*x2 + 15)^1.5 + (x2 - 2)^3 + abs(-1.8*x1 + 2.5*x2 - 6.8);

subject to c1: -3*x1 - 3*x2 >= -5.9997;
subject to c3: 0.5*min(x1, x2 - 2) + 4*x1 - 4.5*x2 <= -6;
