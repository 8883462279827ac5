# A polynomial of a variable with no bounds, and a quotient of proportional forms.
var n integer;
var y >= 0, <= 3;
minimize z: n^4 - 5*n^2 + y/(y + 1);
