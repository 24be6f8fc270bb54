"""The Lamperti stable clock, from its Levy density."""

import sympy as sp

from derivations import Subordinator, z

a, b, c = sp.symbols("a b c")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "lamperti",
    {a: positive, b: positive, c: sp.Interval.open(0, 1)},
    levy_density=a * sp.exp(-b * z) / (1 - sp.exp(-z)) ** (1 + c),
)
