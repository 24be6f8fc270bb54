"""A multiplier with the law Beta(2, n)."""

import sympy as sp

from derivations import Kernel, n

s = sp.symbols("s")

kernel = Kernel("Beta", s, sp.Interval(0, 1), density=s * (1 - s) ** (n - 1) / sp.beta(2, n))
