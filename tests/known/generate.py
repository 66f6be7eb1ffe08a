"""Prints answers.txt, from mpmath's pure-Python arithmetic and Python's own integers.

Neither uses GMP or MPFR. Run: python3 tests/known/generate.py > tests/known/answers.txt
"""

import hashlib
import math
import os
import sys

os.environ["MPMATH_NOGMPY"] = "1"
import mpmath

ARGUMENTS = {
    "pi": [0],
    "sqrt": [2, 0.1, 1e300],
    "exp": [1, -0.1, 1e-9, 709, -700],
    "log": [2, 0.1, 1.0000000001, 1e-300],
    "sin": [1, -0.1, 355, 1e22],
    "cos": [1, 1.5707963267948966, 1e22],
    "atan": [0.1, -3, 1e10],
    "erfc": [0.1, 1, -2, 6, 26],
    "gamma": [0.25, 1.375, 20.5],
    "qnorm": [0.9, 0.025, 0.4999, 1e-30, 1 - 2**-53],
}
OTHERS = {"pi": lambda _: +mpmath.pi, "qnorm": lambda p: mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1)}

assert mpmath.libmp.BACKEND == "python"
mpmath.mp.dps = 400
for name, arguments in ARGUMENTS.items():
    for x in map(float, arguments):
        value = (OTHERS.get(name) or getattr(mpmath, name))(mpmath.mpf(x))
        print(name, repr(x), mpmath.nstr(value, 330, min_fixed=0, max_fixed=0).replace("e+", "e"))

# Sizes that reach each of GMP's methods, from schoolbook multiplication to the FFT.
sys.set_int_max_str_digits(0)
for n in (50, 2_000, 30_000, 400_000):
    a, b = 3**n + 1, 7 ** (n // 3) + 5
    results = (a * b, a // b, a % b, math.isqrt(a), math.gcd(a * 5**n, b * 15 ** (n // 2)))
    print("integers", n, hashlib.sha256(" ".join(map(str, results)).encode()).hexdigest())
