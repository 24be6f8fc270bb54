"""A compound Poisson clock with Pareto jumps, which has the cumulants of order below c."""

import sympy as sp

from derivations import Subordinator, z

lam, c = sp.symbols("lam c")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "pareto", {lam: positive, c: sp.Interval.open(5, 20)}, levy_density=lam * c / (1 + z) ** (c + 1)
)
