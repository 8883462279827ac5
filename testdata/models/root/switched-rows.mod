# Each unit's convex row is switched off by a binary, half of them by its value 1.
param n := 14;
var b{1..n} binary;
var feed{1..n} >= 0, <= 30;
var yield{1..n} >= 0, <= 9;
maximize profit: sum{i in 1..n} ((9 + (5*i) mod 7)*yield[i] - feed[i] - (11 + (3*i) mod 5)*(if i mod 2 = 0 then b[i] else 1 - b[i]));
s.t. process{i in 1..n}: yield[i] <= log(1 + feed[i]);
s.t. switch{i in 1..n}: feed[i] <= 30*(if i mod 2 = 0 then b[i] else 1 - b[i]);
s.t. shut{i in 1..n}: yield[i] <= 9*(if i mod 2 = 0 then b[i] else 1 - b[i]);
s.t. supply: sum{i in 1..n} feed[i] <= 60;
