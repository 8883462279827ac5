# Branches of both kinds, a cutoff, and leaves that later parts take up.
var x >= 0, <= 2;
var y >= 0, <= 2;
minimize z: -x^2 - y^2;
subject to a: x + 2*y <= 4;
subject to b: 2*x + y <= 4;
