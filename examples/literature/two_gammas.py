"""The sum of two gamma clocks, from its Levy density."""

import sympy as sp

from derivations import Subordinator, z

a, b, a2, b2 = sp.symbols("a b a2 b2")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "two_gammas",
    {a: positive, b: positive, a2: positive, b2: positive},
    levy_density=a * sp.exp(-b * z) / z + a2 * sp.exp(-b2 * z) / z,
)
