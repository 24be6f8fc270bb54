"""C(m, n) as a rational number, for whole n: Corollary 2."""

import sympy as sp

from .calculus import integral
from .definitions import Kernel
from .functions import GammaP, Words
from .symbols import j, k, m, n


def rational_moment(kernel: Kernel) -> sp.Expr | None:
    """E[V**m] as a finite sum, for a multiplier P(n, y): (2.3.2)."""
    y = kernel.variable
    if kernel.multiplier != GammaP(n, y):
        return None

    # P(i, y) - P(i + 1, y) vanishes at 0, and has the derivative of exp(-y) y**i / i!.
    # So 1 - P(n, y) is exp(-y) times the first n terms of the exponential series.
    step = sp.exp(-y) * y**k / sp.gamma(k + 1)
    assert sp.simplify((GammaP(k, y) - GammaP(k + 1, y) - step).diff(y)) == 0

    # The j-th power of that polynomial has the coefficients Words(k, j, n) / k!. Integrate it term by term.
    term = integral(
        "a term of C(m, n)",
        sp.exp(-j * y) * y**k / sp.gamma(k + 1) * kernel.density,
        (y, *kernel.support.args[:2]),
    )
    if term is None or sp.powsimp(term.subs(k, k + 1) / term).has(k):
        return None
    complement_moment = sp.Sum(Words(k, j, n) * term, (k, 0, j * (n - 1)))

    # The binomial theorem, for V**m = (1 - (1 - V))**m.
    return sp.Sum((-1) ** j * sp.binomial(m, j) * complement_moment, (j, 0, m))
