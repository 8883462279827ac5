# A cut that holds on either side of an integer.
var x >= 0, <= 3;
var n integer >= -2, <= 2;
minimize z: 2*x + n;
subject to r: x + n >= 1/2;
