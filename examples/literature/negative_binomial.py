"""The negative binomial clock, whose jumps are whole numbers."""

import sympy as sp

from derivations import Subordinator, u

a, p = sp.symbols("a p")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "negative_binomial",
    {a: positive, p: sp.Interval.open(0, 1)},
    log_laplace=a * sp.log((1 - p) / (1 - p * sp.exp(-u))),
)
