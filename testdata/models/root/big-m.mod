# Facility location whose switches have a far larger coefficient than any flow needs.
var y0 binary; var x00 >= 0; var x01 >= 0; var x02 >= 0; var x03 >= 0; var x04 >= 0; var x05 >= 0; var x06 >= 0; var x07 >= 0;
var y1 binary; var x10 >= 0; var x11 >= 0; var x12 >= 0; var x13 >= 0; var x14 >= 0; var x15 >= 0; var x16 >= 0; var x17 >= 0;
var y2 binary; var x20 >= 0; var x21 >= 0; var x22 >= 0; var x23 >= 0; var x24 >= 0; var x25 >= 0; var x26 >= 0; var x27 >= 0;
var y3 binary; var x30 >= 0; var x31 >= 0; var x32 >= 0; var x33 >= 0; var x34 >= 0; var x35 >= 0; var x36 >= 0; var x37 >= 0;
var y4 binary; var x40 >= 0; var x41 >= 0; var x42 >= 0; var x43 >= 0; var x44 >= 0; var x45 >= 0; var x46 >= 0; var x47 >= 0;
var y5 binary; var x50 >= 0; var x51 >= 0; var x52 >= 0; var x53 >= 0; var x54 >= 0; var x55 >= 0; var x56 >= 0; var x57 >= 0;
minimize c: 152*y0 + 9*x00 + 6*x01 + 30*x02 + 28*x03 + 25*x04 + 13*x05 + 6*x06 + 25*x07
  + 109*y1 + 5*x10 + 20*x11 + 20*x12 + 15*x13 + 5*x14 + 5*x15 + 1*x16 + 28*x17
  + 100*y2 + 7*x20 + 25*x21 + 7*x22 + 6*x23 + 28*x24 + 6*x25 + 10*x26 + 11*x27
  + 125*y3 + 18*x30 + 29*x31 + 22*x32 + 21*x33 + 7*x34 + 6*x35 + 23*x36 + 7*x37
  + 149*y4 + 10*x40 + 1*x41 + 12*x42 + 14*x43 + 6*x44 + 30*x45 + 5*x46 + 9*x47
  + 108*y5 + 11*x50 + 10*x51 + 27*x52 + 20*x53 + 19*x54 + 1*x55 + 20*x56 + 22*x57;
s.t. d0: x00 + x10 + x20 + x30 + x40 + x50 = 17;
s.t. d1: x01 + x11 + x21 + x31 + x41 + x51 = 22;
s.t. d2: x02 + x12 + x22 + x32 + x42 + x52 = 8;
s.t. d3: x03 + x13 + x23 + x33 + x43 + x53 = 23;
s.t. d4: x04 + x14 + x24 + x34 + x44 + x54 = 12;
s.t. d5: x05 + x15 + x25 + x35 + x45 + x55 = 5;
s.t. d6: x06 + x16 + x26 + x36 + x46 + x56 = 28;
s.t. d7: x07 + x17 + x27 + x37 + x47 + x57 = 11;
s.t. u00: x00 <= 1e4*y0; s.t. u01: x01 <= 1e4*y0; s.t. u02: x02 <= 1e4*y0; s.t. u03: x03 <= 1e4*y0; s.t. u04: x04 <= 1e4*y0; s.t. u05: x05 <= 1e4*y0; s.t. u06: x06 <= 1e4*y0; s.t. u07: x07 <= 1e4*y0;
s.t. u10: x10 <= 1e4*y1; s.t. u11: x11 <= 1e4*y1; s.t. u12: x12 <= 1e4*y1; s.t. u13: x13 <= 1e4*y1; s.t. u14: x14 <= 1e4*y1; s.t. u15: x15 <= 1e4*y1; s.t. u16: x16 <= 1e4*y1; s.t. u17: x17 <= 1e4*y1;
s.t. u20: x20 <= 1e4*y2; s.t. u21: x21 <= 1e4*y2; s.t. u22: x22 <= 1e4*y2; s.t. u23: x23 <= 1e4*y2; s.t. u24: x24 <= 1e4*y2; s.t. u25: x25 <= 1e4*y2; s.t. u26: x26 <= 1e4*y2; s.t. u27: x27 <= 1e4*y2;
s.t. u30: x30 <= 1e4*y3; s.t. u31: x31 <= 1e4*y3; s.t. u32: x32 <= 1e4*y3; s.t. u33: x33 <= 1e4*y3; s.t. u34: x34 <= 1e4*y3; s.t. u35: x35 <= 1e4*y3; s.t. u36: x36 <= 1e4*y3; s.t. u37: x37 <= 1e4*y3;
s.t. u40: x40 <= 1e4*y4; s.t. u41: x41 <= 1e4*y4; s.t. u42: x42 <= 1e4*y4; s.t. u43: x43 <= 1e4*y4; s.t. u44: x44 <= 1e4*y4; s.t. u45: x45 <= 1e4*y4; s.t. u46: x46 <= 1e4*y4; s.t. u47: x47 <= 1e4*y4;
s.t. u50: x50 <= 1e4*y5; s.t. u51: x51 <= 1e4*y5; s.t. u52: x52 <= 1e4*y5; s.t. u53: x53 <= 1e4*y5; s.t. u54: x54 <= 1e4*y5; s.t. u55: x55 <= 1e4*y5; s.t. u56: x56 <= 1e4*y5; s.t. u57: x57 <= 1e4*y5;
