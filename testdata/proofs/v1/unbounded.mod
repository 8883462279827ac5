var x >= 0;
var n integer >= 0;
minimize z: 10*x - n^2;
subject to c: n - 2*x <= 1;
