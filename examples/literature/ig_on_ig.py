"""An inverse Gaussian process run on an inverse Gaussian clock."""

import sympy as sp

from derivations import Subordinator, u

a, b, q = sp.symbols("a b q")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "ig_on_ig",
    {a: positive, b: positive, q: positive},
    log_laplace=-a * (sp.sqrt(1 + q * (sp.sqrt(1 + u / b) - 1)) - 1),
)
