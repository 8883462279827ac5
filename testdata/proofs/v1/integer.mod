# Rounding, and an objective on a grid.
var m integer >= 0, <= 5;
var n integer >= 0, <= 5;
minimize z: 1/2 - 3*m - 3*n^2;
subject to c: 2*m + 4*n <= 9;
