"""The sum of a gamma and an inverse Gaussian clock."""

import sympy as sp

from derivations import Subordinator, z

a, b, a2 = sp.symbols("a b a2")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "gamma_plus_ig",
    {a: positive, b: positive, a2: positive},
    levy_density=a * sp.exp(-b * z) / z + a2 * sp.exp(-b * z) / z ** (3 / 2),
)
