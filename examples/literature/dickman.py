"""The Dickman clock, whose jumps are smaller than 1."""

import sympy as sp

from derivations import Subordinator, z

a = sp.symbols("a")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator("dickman", {a: positive}, levy_density=sp.Piecewise((a / z, z < 1), (0, True)))
