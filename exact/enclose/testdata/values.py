"""Writes values.txt: function, x, p and the value to 110 digits, by Python's decimal module."""
import random
from decimal import Decimal, getcontext
from fractions import Fraction

getcontext().prec = 400
random.seed(1)


def dec(text):
    f = Fraction(text)
    return Decimal(f.numerator) / f.denominator


def fraction(digits):
    return f"{random.randrange(1, 10**digits)}/{random.randrange(1, 10**digits)}"


near_one = ["1." + "0" * 59 + "1", "0." + "9" * 60]
some = [fraction(d) for d in (2, 3, 5, 9, 17, 17, 30, 60)]
for x in ["1", "1/3", "27.1401", "1e-40", "1/256", "700.5", "32768"] + some:
    for signed in (x, "-" + x):
        print("exp", signed, 0, f"{dec(signed).exp():.109e}")
for x in ["2", "1/2", "2/3", "4/3", "0.66", "1.34", "10", "1e300", "7e-300"] + near_one + some:
    print("log", x, 0, f"{dec(x).ln():.109e}")
for x in ["2", "1/10", "123456.789", "3e-30"] + near_one + some[3:6]:
    for p in ["1/3", "-1/2", "0.6", "0.33333333333333331", "-2.7182818284590451", "401/2"]:
        print("pow", x, p, f"{dec(x) ** dec(p):.109e}")
print("pow", near_one[0], "1e62", f"{dec(near_one[0]) ** dec('1e62'):.109e}")
