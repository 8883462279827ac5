# Level along two unbounded faces, so that no finite set of boxes bounds it.
var x2;
var x3>=0;
var x1>=0, <=3;
minimize f: x3*(x2-2)+x3;
s.t. a: x2-x1>=1;
