# An indefinite quadratic with integers, nearly flat along an edge.
var x1 integer, >= 0, <= 2;
var x2 >= 0, <= 3;
var x3 >= 0, <= 5.38;
var x4 integer, >= -3, <= -2;

minimize obj: 3*(x2*x3) + 0.6*(-x1 - 5*x3 + 5*x4 + 16)^2 + 2*((x4 + 3)*(-x4 - 2)) - 0.000003*x2^2
    + 2.9*((x4 + 3)*(-x1 + 2)) + 0.000009*x2 - 16.2;
