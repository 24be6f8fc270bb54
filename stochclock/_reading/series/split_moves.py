"""Moves of a price that look like splits: far outside the series' own scale, and near a simple ratio."""

import math
from fractions import Fraction

import numpy as np

from ..._arrays import Floats

# New shares for each old one. A whole number that is not here is tried only if none of these fits.
_USUAL = [Fraction(n) for n in (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 200, 1000)]
_FRACTIONAL = [Fraction(3, 2), Fraction(4, 3), Fraction(5, 4), Fraction(5, 3), Fraction(5, 2), Fraction(7, 2)]
_SMALLEST_MOVE = 0.18
_NEIGHBOURS = 5
_TURBULENT = 0.04
_MOST_LEAPS = 1000  # a series with more such moves is wild, not split


def split_like(moves: Floats) -> dict[int, Fraction]:
    """For each of these log-returns that looks like a split, its ratio."""
    sizes = np.abs(moves)
    ordinary = sizes[(sizes > 0) & (sizes < sizes.max())]
    usual = 1.48 * float(np.median(ordinary)) if len(ordinary) else 0.0  # as a standard deviation
    leaps = np.flatnonzero(sizes > max(_SMALLEST_MOVE, 6 * usual))
    found = {}
    for step in leaps.tolist() if len(leaps) <= _MOST_LEAPS else ():
        near = np.r_[moves[max(step - _NEIGHBOURS, 0) : step], moves[step + 1 : step + 1 + _NEIGHBOURS]]
        # A crash comes among other large moves, and a split on any day.
        calm = np.abs(near)[np.abs(near) < 0.5 * sizes[step]]
        local = float(np.quantile(calm, 0.75)) / 1.15 if len(calm) else math.inf
        scale = max(usual, local) if local > min(1.5 * usual, _TURBULENT) else usual
        is_undone = (np.abs(moves[max(step - 2, 0) : step + 3] + moves[step]) < 0.2 * sizes[step]).any()
        if not is_undone and (ratio := _ratio(float(moves[step]), scale)):
            found[step] = ratio
    return found


def _ratio(move: float, scale: float) -> Fraction | None:
    size = min(abs(move), 20)
    whole = Fraction(max(2, round(math.exp(size))))
    for ratios in (_USUAL + _FRACTIONAL, [whole]):
        fitting = [ratio for ratio in ratios if _fits(ratio, move, scale)]
        if fitting:
            # Halves are rarer than the whole numbers beside them.
            best = min(
                fitting, key=lambda ratio: abs(size - math.log(ratio)) + scale * (ratio.denominator > 1)
            )
            return best if move < 0 else 1 / best
    return None


def _fits(ratio: Fraction, move: float, scale: float) -> bool:
    """Shares do fall by a fifth or a third in a day, so a small ratio needs more evidence than a large one."""
    miss = abs(abs(move) - math.log(ratio))
    if ratio >= 2:
        return abs(move) > 6 * scale and miss < min(max(5 * scale, 0.06), 0.15)
    deviations = 14 if move > 0 else 9 if ratio == Fraction(3, 2) else 11
    return abs(move) > deviations * scale and miss < min(
        max(3.5 * scale, 0.02), 0.15 * math.log(ratio), 0.055
    )
