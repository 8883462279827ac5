# At most two of the three pairs can differ. The planes alone would allow all three.
var x >= 0, <= 1;
var y >= 0, <= 2;
var w >= -1, <= 1;
minimize f: x*y + x*w + y*w/2 - x - y/2 - w;
