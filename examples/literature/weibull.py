"""A compound Poisson clock with Weibull jumps."""

import sympy as sp

from derivations import Subordinator, z

lam, b, c = sp.symbols("lam b c")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "weibull",
    {lam: positive, b: positive, c: sp.Interval(1, 5)},
    levy_density=lam * c * b**c * z ** (c - 1) * sp.exp(-((b * z) ** c)),
)
