# A norm, a log-sum-exp and a logarithm in the rows. Only the norm bounds y. The optimum is about -15.609036.
var x;
var y;
var t >= 0, <= 3;
minimize obj: t - (x - y)^2 - x/3;
subject to cone: sqrt(x^2 + y^2) <= t;
subject to soft: log(exp(x) + exp(2*y)) <= 2;
subject to wall: log(x + 2) >= -1;
