"""Options on unregulated Poisson counts without diffusion, from the tails of the lattice law."""

import math

import numpy as np

from .._arrays import EPSILON, Floats
from .._laws.lattices.poisson import LARGEST_MEAN, PoissonLattice
from .._laws.numerics.estimates import Quantity
from .estimates import DELTA, GROWTH, VALUE, Estimate
from .horizon import Horizon


def out_of_the_money(horizon: Horizon, t: Floats, k: Floats, greeks: bool) -> Estimate:
    jumps = horizon.law.poisson_counts
    result = Estimate(*np.zeros((2, t.size, 4 if greeks else 1)))
    for time in np.unique(t):
        for sign in (-1, 1):
            chosen = np.flatnonzero((t == time) & ((k < 0) == (sign < 0)))
            if not chosen.size:
                continue
            value, delta, error = _option(horizon, jumps, time, k[chosen], sign)
            result.value[chosen, VALUE], result.error[chosen, VALUE] = value, error
            if not greeks:
                continue
            result.value[chosen, DELTA], result.error[chosen, DELTA] = delta, error
            for size, rate in jumps:  # the generator of the process
                moved, _, moved_error = _option(horizon, jumps, time, k[chosen] - size, sign)
                result.value[chosen, GROWTH] += rate * (
                    math.exp(size) * moved - value - math.expm1(size) * delta
                )
                result.error[chosen, GROWTH] += rate * (math.exp(size) * moved_error + error)
    return result


def _option(
    horizon: Horizon, jumps: tuple[tuple[float, float], ...], t: float, k: Floats, sign: int
) -> tuple[Floats, Floats, Floats]:
    """The value, delta and error of calls (`sign` 1) or puts by (5.2.1), whose Q1 has tilted jump rates."""
    y = k + t * horizon.correction
    terms, error = [], np.zeros(k.size)
    for tilt, log_factor in ((1, 0.0), (0, k)):
        counts = tuple((size, max(rate * t * math.exp(tilt * size), 1e-300)) for size, rate in jumps)
        if (mean := max(mean for _, mean in counts)) > LARGEST_MEAN:
            raise ValueError(f"a Poisson clock may jump {LARGEST_MEAN:g} times to maturity, not {mean:.3g}")
        tail = PoissonLattice(counts)(Quantity(sign), y)
        terms.append(np.exp(tail.log + log_factor))
        rounding = EPSILON * (4 + np.abs(tail.log)) + t * horizon.correction_error
        error += np.where(terms[-1] == 0, 0, terms[-1] * (tail.error + rounding))
    return sign * (terms[0] - terms[1]), sign * terms[0], error
