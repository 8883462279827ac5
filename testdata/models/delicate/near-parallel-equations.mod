# Two equations so nearly parallel that floating point sees a larger region.
var x1;
var x2;
var x3 >= 2, <= 4;
var x4 >= -2, <= -0.2;

minimize obj: 4*sqrt((x4 + 2)^2 + (5.2*x1 + 2*x2 - 13.5*x3 + 1.79*x4 + 0.88)^2 + 0.16) - 3*exp(x3
    - 6) + 2.3*x1 + 3*x2 - 4.1*x3 - 7;

subject to c1: -1.74*x1 + 2.6*x2 + 3.48*x3 + 5*x4 = 5.6;
subject to c2: -1.7399999979*x1 + 2.6*x2 + 3.4799999873*x3 + 4.999999993*x4 = 5.5999999885;
subject to c3: -100000000.3*x1 - 3*x2 + 200000000.1*x3 <= -19.5;
subject to c4: 0 <= x1 - 2*x3 <= 3;
subject to c5: 3 <= 0.1*x1 + x2 - 0.2*x3 <= 9;
