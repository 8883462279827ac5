# Each bilinear block has one factor that is far wider than the others.
var a >= 100, <= 20000; var b >= 500, <= 20000; var c >= 500, <= 20000;
var s >= 5, <= 900; var t >= 5, <= 900; var p >= 5, <= 900; var q >= 5, <= 900; var r >= 5, <= 900;
minimize area: a + b + c;
s.t. first: 700*s - a*p <= 60000;
s.t. second: b*s - b*q + 1100*t - 1100*s <= 0;
s.t. third: c*t - c*r - 2000*t <= -1000000;
s.t. fourth: s + p <= 350;
s.t. fifth: t + q - s <= 280;
s.t. sixth: r - t <= 90;
