# The norm only bounds a sum of squares.
var x0 integer, >= 0, <= 5;
var x1 integer, >= 0, <= 5;
var x2 integer, >= 0, <= 5;
var x3 integer, >= 0, <= 5;
var x4 integer, >= 0, <= 5;
var x5 integer, >= 0, <= 5;
var x6 integer, >= 0, <= 5;
var x7 integer, >= 0, <= 5;
var x8 >= 0, <= 5;
var x9 >= 0, <= 5;
var x10 >= 0, <= 5;
var x11 >= 0, <= 5;
var x12 >= 0, <= 5;
var x13 >= 0, <= 5;
var x14 >= 0, <= 5;
var x15 >= 0, <= 5;
minimize f: - 0.89*x0 - 0.42*x1 - 0.55*x2 - 0.98*x3 - 0.93*x4 - 0.77*x5 - 0.13*x6 - 0.69*x7 - 0.41*x8 - 0.93*x9 - 0.16*x10 - 0.3*x11 - 0.24*x12 - 0.57*x13 - 0.7*x14 - 0.41*x15;
s.t. ball: sqrt(0.01 + x0^2 + x1^2 + x2^2 + x3^2 + x4^2 + x5^2 + x6^2 + x7^2 + x8^2 + x9^2 + x10^2 + x11^2 + x12^2 + x13^2 + x14^2 + x15^2) <= 9;
