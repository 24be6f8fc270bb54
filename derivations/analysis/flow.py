"""How the law of a multiplier moves with the degree n, in the form that quadrature needs.

At a fixed quantile, log V moves at some rate. So the derivative in n of E[f(V)] is the mean of V f'(V) times that
rate, which has no cancellation and stays finite at n = 0.
"""

from functools import lru_cache

import sympy as sp

from ..functions import GammaP, GammaPFall
from ..symbols import n, r
from .multiplier import Multiplier
from .stretching import stretch


@lru_cache(maxsize=32)
def flow(multiplier: Multiplier) -> dict[str, sp.Expr]:
    """The kernel's methods `flow` and `shrinkage`; none unless they are products that doubles can hold.

    `flow` is the density of r times the rate at which log(V / largest) falls, and `shrinkage` that of log(largest).
    """
    kernel, (y, low, high) = multiplier.kernel, multiplier.limits
    if low.has(n) or high.has(n):
        return {}
    fraction = sp.powsimp(kernel.multiplier / multiplier.largest)
    logarithm = sp.expand_log(sp.log(fraction), force=True)
    place, sense, _ = stretch(low, high)
    found = -sp.expand_log(logarithm.diff(n).subs(y, place)) * multiplier.on_line["weight"]
    if kernel.density.has(n):
        # A quantile of y moves against the distribution function's own change.
        if (below := _distribution(multiplier)) is None:
            return {}
        found += sp.powsimp((below.diff(n) * logarithm.diff(y)).subs(y, place) * sense * place.diff(r))
    elif kernel.multiplier.subs(n, 0) != 1:
        return {}
    shrinkage = -sp.expand_log(sp.log(multiplier.largest), force=True).diff(n)
    plain = all(isinstance(f, sp.exp | GammaP | GammaPFall) for f in found.atoms(sp.Function))
    simple = all(isinstance(f, sp.polygamma) and f.args[0] == 0 for f in shrinkage.atoms(sp.Function))
    at_zero = sp.Tuple(found, shrinkage).subs(n, 0)
    if not (plain and simple and found.is_positive and not found.is_Add) or at_zero.has(
        sp.nan, sp.zoo, sp.oo
    ):
        return {}
    return {"flow": found} | ({"shrinkage": shrinkage} if shrinkage != 0 else {})


def _distribution(multiplier: Multiplier) -> sp.Expr | None:
    """Of the kernel's variable, if it is P(n, y) and V tends to 1 with that variable's fall to 0."""
    y = multiplier.kernel.variable
    candidate = GammaP(n, y)
    is_gamma = sp.powsimp(candidate.diff(y) / multiplier.kernel.density) == 1
    return candidate if is_gamma and multiplier.kernel.multiplier.subs(y, 0) == 1 else None
