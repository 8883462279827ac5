# The terms level off towards an infinite end, where they have no tangent.
var x >= 0; var y >= 0; var u >= 0; var v >= 0;
minimize cost: 30000*x + 50000*y;
s.t. first: u <= x/(1 + x);
s.t. second: v <= y/(1 + y);
s.t. load: u + v = 1;
