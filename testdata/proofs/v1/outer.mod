# A concave function over a polytope that is cut down, with the chain of bounds.
var x >= 0;
var y >= 0;
minimize z: -x^2 - y^2;
subject to a: x + y <= 3;
subject to b: x - y <= 1;
subject to c: y <= 2;
