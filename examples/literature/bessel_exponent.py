"""The tempered Bessel clock, from its exponent."""

import sympy as sp

from derivations import Subordinator, u

a, b = sp.symbols("a b")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "bessel_exponent", {a: positive, b: positive}, log_laplace=a * sp.acosh(1 + b) - a * sp.acosh(1 + b + u)
)
