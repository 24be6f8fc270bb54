"""The sum of two gamma clocks, from its exponent."""

import sympy as sp

from derivations import Subordinator, u

a, b, a2, b2 = sp.symbols("a b a2 b2")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "two_gammas_exponent",
    {a: positive, b: positive, a2: positive, b2: positive},
    log_laplace=-a * sp.log(1 + u / b) - a2 * sp.log(1 + u / b2),
)
