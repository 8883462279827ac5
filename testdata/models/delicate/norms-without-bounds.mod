# Planes need bounds, which only the first point's value gives.
var x0 ;
var x1 ;
minimize f: sqrt((x0 - 0.98)^2 + (x1 - 8.1)^2) + sqrt((x0 - 4.59)^2 + (x1 - 1.88)^2) + sqrt((x0 - 5.45)^2 + (x1 - 7.35)^2) + sqrt((x0 - 0.19)^2 + (x1 - 0.16)^2) + sqrt((x0 - 1.32)^2 + (x1 - 6.47)^2) + sqrt((x0 - 1.44)^2 + (x1 - 6.34)^2);
