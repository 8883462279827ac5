# Convex in x and concave in y, through the coupled term y*x^2. The optimum is -9/4, at (1/2, 2).
var x >= -2, <= 2;
var y >= 0, <= 2;
minimize obj: y*x^2 - 2*x - y^2 + 9*y/8;
subject to c: x + y <= 3;
