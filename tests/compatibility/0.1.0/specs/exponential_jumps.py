"""The compound Poisson-exponential clock, from its Levy density."""

import sympy as sp

from derivations import Subordinator, z

rate, size = sp.symbols("rate size")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "exponential_jumps", {rate: positive, size: positive}, levy_density=rate / size * sp.exp(-z / size)
)
