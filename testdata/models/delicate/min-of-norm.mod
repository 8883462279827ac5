# A minimum of a norm and a power, over variables that only rows bound.
var x1;
var x2 >= 0;
var x3 >= 0;

minimize obj: min(sqrt((-3*x1 + 1240000*x3 - 8.38)^2 + (5*x1 + 4*x2 - 2000000*x3 + 3.5)^2 + 1), (1.3*x1
    + 4*x2 - 1500000*x3 + 20)^1.5) + log(exp(0.4*x1 - 75000*x3 - 0.33) + exp(x2 - 2)) + 2*log(500000*x3
    + 1.5) - x1 - x2 + 405000*x3;

subject to c5: 0.0000015*x1 + 0.0039997*x2 - 1999.25*x3 = -0.01598785;
subject to c6: 0 <= 500000*x1 <= 2500000;
subject to c7: 10*x2 <= 40;
subject to c8: 10000000*x3 <= 120;
