# The perspective is convex, and its equality is needed on the side that lifting has negated.
var x{1..5} >= 0, <= 9;
var t{1..5} >= 0.01, <= 9;
var rate >= -99, <= 99;
var cycle >= 1, <= 20;
maximize f: rate;
s.t. output: rate*cycle = sum{i in 1..5} i*t[i]*(1 - exp(-x[i]/t[i]));
s.t. time: sum{i in 1..5} (x[i] + t[i]) + 2 <= cycle;
