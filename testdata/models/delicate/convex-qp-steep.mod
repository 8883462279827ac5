# The expanded square cancels from 1e11 down to an optimum of 0.
var x1 >= 3, <= 4;
var x2 >= -3, <= -2.985;

maximize obj: -(x2 + 3)^2 - (-250000*x1 + 1000*x2 + 753000)^2;
