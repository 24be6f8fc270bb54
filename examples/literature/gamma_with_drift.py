"""The gamma clock with a drift."""

import sympy as sp

from derivations import Subordinator, u

a, b, d = sp.symbols("a b d")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "gamma_with_drift", {a: positive, b: positive, d: positive}, log_laplace=-d * u - a * sp.log(1 + u / b)
)
