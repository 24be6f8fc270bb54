"""The generalised inverse Gaussian clock, from its Laplace exponent.

X_1 has a density proportional to x**(p - 1) * exp(-b x - omega**2 / (4 b x)).
Below p = -1 or omega = 1/2 the two Bessel functions cancel beyond what doubles can hold to 1e-12.
"""

import sympy as sp

from derivations import Subordinator, u

p, omega, b = sp.symbols("p omega b")
ratio = sp.besselk(p, omega * sp.sqrt(1 + u / b)) / sp.besselk(p, omega)

clock = Subordinator(
    "gig",
    {p: sp.Interval(-1, 3), omega: sp.Interval(0.5, sp.oo), b: sp.Interval.open(0, sp.oo)},
    log_laplace=sp.log(ratio) - p / 2 * sp.log(1 + u / b),
)
