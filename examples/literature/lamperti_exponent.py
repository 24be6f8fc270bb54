"""The Lamperti stable clock, from its exponent, which has a row of poles."""

import sympy as sp

from derivations import Subordinator, u

b, c = sp.symbols("b c")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "lamperti_exponent",
    {b: positive, c: sp.Interval.open(0, 1)},
    log_laplace=sp.gamma(b + c) / sp.gamma(b) - sp.gamma(u + b + c) / sp.gamma(u + b),
)
