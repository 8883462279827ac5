# A steep square that is constant along the equation.
var x3 >= 1, <= 2;
var x4;

maximize obj: (x3 - 1)^2 + (-11500*x3 + 50000*x4 + 50000)^2;

subject to c1: -0.23*x3 + x4 = -1;
