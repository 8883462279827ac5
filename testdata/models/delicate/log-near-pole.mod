# A logarithm whose argument stays just clear of 0.
var x1 >= 0, <= 1;

maximize obj: -log(x1 + 0.01);
