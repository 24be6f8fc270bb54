"""The clock whose exponent is a difference of digamma functions."""

import sympy as sp

from derivations import Subordinator, z

a, b = sp.symbols("a b")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "digamma", {a: positive, b: positive}, levy_density=a * sp.exp(-b * z) / (1 - sp.exp(-z))
)
