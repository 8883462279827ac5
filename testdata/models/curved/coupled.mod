# Convex in x and concave in y, through the coupled term y*x^2. The optimum is -2, at (1, 1).
var x >= 0, <= 3;
var y >= 0, <= 3;
minimize obj: y*x^2 - 6*x + 3*y;
subject to c: x <= y;
