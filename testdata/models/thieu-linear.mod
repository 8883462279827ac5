# The second example of Thieu, Tam and Ban: a concave quadratic over a polygon.
# The optimum is -165, at (7, 3).

var x1 >= 0;
var x2 >= 0;

minimize obj: -3*x1^2 - 2*x2^2;

subject to c1: -2*x1 - 3*x2 <= -6;
subject to c2: x1 + x2 <= 10;
subject to c3: -x1 + 2*x2 <= 8;
subject to c4: x1 - x2 <= 4;
