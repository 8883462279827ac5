# Propagation shrinks the box so far that products of its bounds underflow.
var x1 >= 0, <= 0;
var x2 >= 0, <= 1;

minimize obj: -x1^2 - (-20000*x1 - x2)^2;

subject to c2: x2 <= 0;
