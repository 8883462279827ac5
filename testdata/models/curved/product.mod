# A product of two forms that the rows keep nonnegative: quasi-concave, not concave. The optimum is 10, at (2, 8).
var x >= 0;
var y >= 0;
minimize obj: (x + y)*(x - y + 7);
subject to c1: 2*x + y <= 14;
subject to c2: x + y <= 10;
subject to c3: -4*x + y <= 0;
subject to c4: 2*x + y >= 6;
subject to c5: x + 2*y >= 6;
subject to c6: x - y <= 3;
subject to c7: x <= 5;
