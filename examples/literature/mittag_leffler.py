"""The tempered Mittag-Leffler clock."""

import sympy as sp

from derivations import Subordinator, u

a, b, c, lam = sp.symbols("a b c lam")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "mittag_leffler",
    {a: positive, b: positive, c: sp.Interval.open(0, 1), lam: positive},
    log_laplace=-a * sp.log(1 + ((b + u) ** c - b**c) / lam),
)
