# The variables' scales differ by 1e6, so an eigenvalue that looks like noise is not.
var x2 >= 0.00002, <= 0.000078;
var x3 >= 0, <= 44;

minimize obj: 16*(300000*x2 + 0.2*x3 - 20.86)^2 + 15.64*(0.1*x3 - 3.08)^2;
