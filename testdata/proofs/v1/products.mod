# Products of rows and bounds, squares, planes and defined columns, for a model that maximizes.
var x >= 0, <= 3;
var y >= 0, <= 3;
maximize z: x*y;
subject to c: x + y <= 2;
