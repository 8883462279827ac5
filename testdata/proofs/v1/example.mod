# The example of docs/proof-format.md.
var x >= 0;
var y >= 0;
minimize z: -x^2 - 2*y^2;
subject to c: x + y <= 1;
