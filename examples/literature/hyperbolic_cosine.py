"""The hyperbolic cosine clock: at a = 1, the time at which a Brownian motion leaves (-1, 1)."""

import sympy as sp

from derivations import Subordinator, u

a = sp.symbols("a")
positive = sp.Interval.open(0, sp.oo)

clock = Subordinator("hyperbolic_cosine", {a: positive}, log_laplace=-a * sp.log(sp.cosh(sp.sqrt(2 * u))))
