"""A weight that rises and falls again."""

import sympy as sp

from derivations import Kernel, n

s = sp.symbols("s")

kernel = Kernel("Hump", s, sp.Interval(0, 1), density=1, multiplier=(4 * s * (1 - s)) ** n)
