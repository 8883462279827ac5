# Only the highest powers keep the variables from running off.
var x;
var y;
minimize f: 4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4;
