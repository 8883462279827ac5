# Rows with corners, and a feasible set with no interior. The optimum is -5, at (2, 1, 0) among others.
var x;
var y;
var z;
minimize obj: -x^2 - y^2 - z^2;
subject to diamond: abs(x) + abs(y) <= 3;
subject to square: max(x, -x, y, -y) <= 2;
subject to flat: abs(z) <= 0;
