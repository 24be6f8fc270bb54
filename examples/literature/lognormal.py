"""A compound Poisson clock with log-normal jumps: all cumulants, but no exponential moment."""

import sympy as sp

from derivations import Subordinator, z

lam, s = sp.symbols("lam s")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator(
    "lognormal",
    {lam: positive, s: positive},
    levy_density=lam * sp.exp(-(sp.log(z) ** 2) / (2 * s**2)) / (z * s * sp.sqrt(2 * sp.pi)),
)
