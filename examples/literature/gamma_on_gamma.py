"""A gamma process run on a gamma clock."""

import sympy as sp

from derivations import Subordinator, u

a, b, q = sp.symbols("a b q")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "gamma_on_gamma",
    {a: positive, b: positive, q: positive},
    log_laplace=-a * sp.log(1 + q * sp.log(1 + u / b)),
)
