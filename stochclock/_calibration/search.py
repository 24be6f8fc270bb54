"""The global search for one family: survey the tails, descend from each valley, and try the limits."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter

from .._arrays import Floats
from .coordinates import LEFT, LIMITS, RIGHT, VOLATILITY, Family
from .descent import Landscape, Minimum, descend
from .market import Market, size_of, sizes_of

_SURVEYED_QUOTES = 150
_STARTS = 5
_ROUGH, _FINE = 1e-4, 1e-8
_MOST_STEPS = 150
_NEARLY_NORMAL = math.log(30)  # both tails are within this of the steepest
_FLAT = 1e-6  # a limit that is this little worse, relatively, cannot be told from the minimum


class Found(NamedTuple):
    point: Floats
    misfit: float
    converged: bool
    limits: tuple[str, ...]


def search(market: Market, family: Family) -> Found:
    """For a family with n and c fixed."""
    sample = market.thinned(_SURVEYED_QUOTES)
    whole, rough = landscape(market, family), landscape(market, family, sample)
    minima = [descend(rough, start, tolerance=_ROUGH, steps=25) for start in _starts(rough, market, family)]
    if sample is not market:
        minima = [descend(whole, found.point, tolerance=_ROUGH, steps=25) for found in _leaders(minima, 1.3)]
    polished = [_polish(whole, found.point, 0.25) for found in _leaders(minima, 1.02)]
    return _at_limits(whole, family, min(polished, key=lambda found: found.misfit))


def release(market: Market, family: Family, start: Floats) -> Found:
    """From a point of the grid, for a family with n or c free."""
    whole = landscape(market, family)
    return _at_limits(whole, family, descend(whole, start, tolerance=100 * _FINE, steps=_MOST_STEPS))


def landscape(market: Market, family: Family, sample: Market | None = None) -> Landscape:
    quotes = sample or market

    def residuals(point: Floats) -> Floats:
        try:
            values, error = quotes.model_values(family.model(point))
        except (ValueError, ArithmeticError):  # parameters beyond the range of doubles
            error = math.inf
        if not error < 1e-7:
            return np.full(quotes.price.size, math.inf)
        return quotes.residuals(values, quotes.objective)

    unit = {"mape": 100.0, "rmse": float(market.terms.asset.max()) / 100, "iv-rmse": 1.0}[market.objective]
    low, high = family.box(market.typical_volatility, market.typical_deviation)
    return Landscape(residuals, market.objective, low, high, 1e-13 * unit)


def _starts(ground: Landscape, market: Market, family: Family) -> list[Floats]:
    """The local minima of a survey of both tails, and then its other lowest points."""
    lefts, rights = family.survey(market.typical_deviation)
    level = math.log(market.typical_volatility)
    surveyed = [_levelled(ground, np.array([level, left, right])) for left in lefts for right in rights]
    misfits = np.array([misfit for misfit, _ in surveyed]).reshape(lefts.size, rights.size)
    is_valley = misfits == minimum_filter(
        misfits, footprint=[[0, 1, 0], [1, 1, 1], [0, 1, 0]], mode="nearest"
    )
    order = np.argsort(np.where(is_valley, misfits / 2, misfits), axis=None, kind="stable")
    return [surveyed[place][1] for place in order[:_STARTS]]


def _levelled(ground: Landscape, point: Floats) -> tuple[float, Floats]:
    """The point moved to about its best volatility, and the misfit there."""
    move = np.eye(point.size)[VOLATILITY]
    here, there = ground.residuals(point), ground.residuals(point + 0.2 * move)
    if not np.isfinite([here, there]).all():
        return math.inf, point
    shifts = np.linspace(-0.8, 1.0, 37)
    lines = here + np.outer(np.expm1(shifts) / math.expm1(0.2), there - here)
    moved = point + shifts[np.argmin(sizes_of(lines, ground.objective))] * move
    return min(
        (ground.misfit(moved), moved), (size_of(here, ground.objective), point), key=lambda pair: pair[0]
    )


def _leaders(minima: list[Minimum], within: float) -> list[Minimum]:
    """The distinct minima whose misfit is at most `within` times the least."""
    leaders: list[Minimum] = []
    for found in sorted(minima, key=lambda found: found.misfit):
        is_new = all(np.abs(found.point - other.point).max() > 0.05 for other in leaders)
        if not leaders or (is_new and found.misfit <= within * leaders[0].misfit):
            leaders.append(found)
    return leaders[:3]


def _polish(ground: Landscape, start: Floats, radius: float) -> Minimum:
    return descend(ground, start, tolerance=_FINE, steps=_MOST_STEPS, radius=radius)


def _at_limits(ground: Landscape, family: Family, found: Minimum) -> Found:
    """Towards a limit of a tail the misfit flattens out, so that a descent stops short of it."""
    limits = []
    for axis in (LEFT, RIGHT):
        for limit in (ground.low[axis], ground.high[axis]):
            point = found.point.copy()
            point[axis] = limit
            if limit != found.point[axis] and ground.misfit(point) < found.misfit:
                found = _polish(ground, point, 0.25)
    for place, axis in enumerate(family.axes):
        for meaning, limit in zip(LIMITS[axis], (ground.low[place], ground.high[place]), strict=True):
            point = found.point.copy()
            point[place] = limit
            is_flat = axis in (LEFT, RIGHT) and ground.misfit(point) <= found.misfit * (1 + _FLAT)
            if is_flat or abs(limit - found.point[place]) < 1e-6:
                limits.append(meaning)
    if found.point[[LEFT, RIGHT]].min() > ground.high[RIGHT] - _NEARLY_NORMAL:
        limits = ["b tends to infinity, which leaves Black's model"]
    return Found(found.point, found.misfit, found.converged, tuple(limits))
