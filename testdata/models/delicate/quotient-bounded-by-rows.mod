# The denominator is kept from 0 only by rows.
var x1;
var x2;

minimize obj: 4*(x2 - 5.04)^4 + (4*x1 + 2*x2 + 8.86)/(-2.4*x1 - 2.69*x2 + 4.6513) + 3*x1 + 1.1*x2;

subject to c1: -1.5*x1 - 4*x2 <= -5.68;
subject to c2: -2*x1 + 2*x2 <= 12.74;
subject to c4: 1.9999994*x1 - 2.000002*x2 >= -12.74000338;
subject to c5: 2*(1/(-5*x1 + 1.5*x2 - 6.99)) - 0.5*x1 - 5*x2 <= -8.91;
subject to c6: -4 <= x1 <= -2;
subject to c7: -2 <= x2 <= 2.77;
