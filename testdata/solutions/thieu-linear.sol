# A feasible vertex of thieu-linear.lp that is not optimal.
x1 4
x2 6
