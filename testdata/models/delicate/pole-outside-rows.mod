# A row keeps the denominator from 0.
var x1 <= 0;
var x4 >= 0, <= 6;

minimize obj: -(1/(x1 + x4));

subject to c2: x1 + x4 >= 1;
