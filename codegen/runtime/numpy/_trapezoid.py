"""Fixed rules for averages over the multiplier: the trapezoid rule in the logarithm of its odds.

As a function of that logarithm, 1 + z V vanishes at the height pi - |arg(1 + z)|, whatever the kernel and the
size of z. So one even step serves many z. It widens where V is so near an end that only the weight matters.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ._kernel import Kernel

TOLERANCE = 2e-14
_WIDENING = 2.0  # the stretch over which the step grows by the factor e
_MARGIN = 4.0  # between the last zero of 1 + z V and the widening
_FARTHEST = 690  # of the logarithm
_PARTS = np.arange(8) / 8  # of a kernel's panels, for a first guess
_NEWTON_STEPS = 3
_NEGLIGIBLE = 1e-17


class Rule(NamedTuple):
    fraction: np.ndarray
    gap: np.ndarray
    weights: np.ndarray

    def take(self, chosen: np.ndarray) -> "Rule":
        return Rule(*(field[chosen] for field in self))


def _located(kernel: Kernel, n: float, log_odds: np.ndarray) -> Rule:
    """With the density of these logarithms as the weights. It is NaN for those that V does not reach."""
    edges, direction = kernel.edges(n), -1 if kernel.falls(n) else 1
    table = (edges[:-1, None] + np.diff(edges)[:, None] * _PARTS).ravel()[::direction]
    known = np.arcsinh(np.log(kernel.rise(table, n) / kernel.gap(table, n)))
    finite = np.isfinite(known)
    r = np.full(log_odds.shape, np.nan)
    if finite.any():
        r = np.interp(np.arcsinh(log_odds), known[finite], table[finite], np.nan, np.nan)
    for steps_left in range(_NEWTON_STEPS, -1, -1):
        rise, gap = kernel.rise(r, n), kernel.gap(r, n)
        rate = rise * gap / (rise + gap) * (kernel.scale(n) / kernel.slope(r, n))
        if steps_left:
            r += direction * (log_odds - np.log(rise / gap)) * rate
    return Rule(kernel.fraction(r, n), gap, kernel.density_of_r(r, n) * rate)


@lru_cache(maxsize=128)
def interlaced_rules(
    kernel: Kernel, n: float, least: float, most: float, step: float
) -> tuple[Rule, Rule] | None:
    """For log |1 + z| from `least` to `most`: a rule, and the midpoint rule to check it, whose error is opposite.

    None where they miss a part of the law, as doubles do not hold the odds or V has an atom.
    """
    low, high = -most - _MARGIN, _MARGIN - least
    beyond = _WIDENING * np.log(_FARTHEST / _WIDENING)
    t = np.arange(2 * (low - beyond) // step, 2 * (high + beyond) / step) * (step / 2)
    below, above = np.exp((low - t) / _WIDENING), np.exp((t - high) / _WIDENING)
    both = _located(kernel, n, t + _WIDENING * (above - below))
    both.weights[:] *= step * (1 + above + below)
    reached, is_even = (both.weights > 0) & (both.weights < np.inf), np.arange(t.size) % 2 == 0
    rule, midpoints = both.take(reached & is_even), both.take(reached & ~is_even)

    masses = rule.weights * rule.fraction
    if not abs(masses.sum() / kernel.moment(1, n) - 1) <= TOLERANCE:
        return None
    # As the nodes count for a small z, for the largest, and beside a double pole at the least.
    shares = np.array(
        [masses, masses / (rule.fraction + np.exp(-most)), masses / (rule.gap + np.exp(least)) ** 2]
    )
    return rule.take(~(shares < _NEGLIGIBLE * shares.sum(axis=1, keepdims=True)).all(axis=0)), midpoints
