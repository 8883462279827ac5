# Secants and tangents of each function, and an objective carried by a helper variable.
var x >= -1, <= 1;
var y >= 1/2, <= 4;
var u >= 0, <= 4;
var v >= -2, <= 1;
var t;
minimize z: t;
subject to c: t >= exp(x) - x + y - log(y) + sqrt(u) - u - abs(v) + v^3/8;
