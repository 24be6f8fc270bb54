"""The tempered Bessel clock, from its Levy density."""

import sympy as sp

from derivations import Subordinator, z

a, b = sp.symbols("a b")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "bessel", {a: positive, b: positive}, levy_density=a * sp.exp(-(1 + b) * z) * sp.besseli(0, z) / z
)
