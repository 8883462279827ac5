# Concave costs at the edges of their domains. The optimum is 3^0.6 + 2, at (0, 3, 0) and (0, 3, 4).
var x >= 0, <= 4;
var y >= 0, <= 4;
var z >= 0, <= 4;
minimize obj: 3*x^0.6 + y^0.6 + sqrt(4 - z) + z/2;
subject to demand: x + y >= 3;
