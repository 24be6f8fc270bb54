"""The generalised inverse Gaussian clock, from its Laplace exponent.

X_1 has a density proportional to x**(p - 1) * exp(-b x - omega**2 / (4 b x)).
In the usual notation, p is lambda, omega is delta * gamma and b is gamma**2 / 2.
"""

import sympy as sp

from derivations import Subordinator, u

p, omega, b = sp.symbols("p omega b")
positive = sp.Interval.open(0, sp.oo)
ratio = sp.besselk(p, omega * sp.sqrt(1 + u / b)) / sp.besselk(p, omega)

clock = Subordinator(
    "gig",
    {p: sp.Interval(-20, 20), omega: positive, b: positive},
    log_laplace=sp.log(ratio) - p / 2 * sp.log(1 + u / b),
)
