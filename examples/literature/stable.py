"""The stable clock, which has no cumulants."""

import sympy as sp

from derivations import Subordinator, u

a, c = sp.symbols("a c")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator("stable", {a: positive, c: sp.Interval.open(0, 1)}, log_laplace=-a * u**c)
