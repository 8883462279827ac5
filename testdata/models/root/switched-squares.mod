# Each square is switched off by a binary, so its perspective is far tighter than the square itself.
param n := 6;
param m := 8;
var open{1..n} binary;
var share{1..n, 1..m} >= 0;
minimize cost: sum{i in 1..n} (20 + (37*i) mod 23)*open[i]
    + sum{i in 1..n, j in 1..m} (5 + (7*i*i + 11*j*j + 3*i*j) mod 43)*share[i,j]^2;
s.t. served{j in 1..m}: sum{i in 1..n} share[i,j] = 1;
s.t. switch{i in 1..n, j in 1..m}: share[i,j] <= open[i];
