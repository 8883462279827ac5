# A nearly singular concave quadratic over a box.
var x1 >= 0, <= 3;
var x2 >= 0, <= 2.5;
var x5 >= 0, <= 3;

minimize obj: -2*(-0.6*x1 + 0.5*x2 - 1.38*x5)^2 - 0.0001*(-3*x1 + 5*x2 - 0.75)^2 - 7.581225000009*x1
    + 6.320375000015*x2 - 17.4294*x5;

subject to c1: 3*x1 - 5*x2 <= -0.75;
subject to c2: -0.6*x1 + 0.5*x2 - 1.38*x5 >= -4.415;
