"""The global search for one family: survey it, descend from each valley, and try the limits.

It runs on the quick pricing rule, and turns to the checked pricer as far as the two disagree at its result.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import generate_binary_structure, minimum_filter

from .._arrays import Floats
from .descent import FINE, MOST_STEPS, ROUGH, Minimum, descend, polish
from .families.base import Family, Place
from .landscape import Landscape, Trial
from .limits import at_limits
from .market import Market, size_of, sizes_of
from .quick import QuickRule

_SURVEYED_QUOTES = 150
_ROUGH_STEPS = 25
# The gap between the two pricers, over the misfit, that leaves a minimum as it is. It moves a root mean
# square only in the second order.
_HARMLESS_GAP = {"mape": 1e-5, "rmse": 1e-3, "iv-rmse": 1e-3}
_MISLEADING_GAP = 0.03  # over the misfit: the search may have chosen the wrong valley
_GOOD_FIT = 1e-3  # over the size of the quotes: a fit this close is in the right valley

# For some quotes and a family, the landscape that serves near a point, or anywhere.
Grounds = Callable[[Market, Family, Floats | None], Landscape]


class Found(NamedTuple):
    minimum: Minimum
    limits: tuple[str, ...]


def search(market: Market, family: Family) -> Found:
    """For a family with n and c fixed."""

    def run(grounds: Grounds) -> Minimum:
        def from_each(starts: list[Floats], quotes: Market) -> list[Minimum]:
            return [_roughly(grounds(quotes, family, start), start) for start in starts]

        sample, simpler = market.thinned(_SURVEYED_QUOTES), family.simpler()
        rough = grounds(sample, simpler or family, None)
        minima: list[Minimum] = []
        for start in _starts(rough):
            # The kinks of the MAPE may part minima that are close together.
            minima.append(_roughly(rough, start, () if market.objective == "mape" else minima))
        if simpler and sample is not market:
            minima = from_each(_leaders(minima, 1.3), sample)
        minima = from_each(_leaders(minima, 1.3), market)
        ends = (polish(grounds(market, family, start), start) for start in _leaders(minima, 1.02))
        return min(ends, key=lambda end: end.misfit)

    return _checked(market, family, run)


def release(market: Market, family: Family, start: Place) -> Found:
    """From a point of the grid, for a family with n or c free."""

    def run(grounds: Grounds) -> Minimum:
        point = family.point(start)
        return descend(grounds(market, family, point), point, tolerance=100 * FINE, steps=MOST_STEPS)

    return _checked(market, family, run)


def _checked(market: Market, family: Family, run: Callable[[Grounds], Minimum]) -> Found:
    """The result of `run`, which is a minimum of the checked pricer's misfit too."""
    exact, objective = _exact(market, family), market.objective
    if QuickRule.suits(market) and math.isfinite((found := run(_quick)).misfit):
        quick = _quick(market, family, found.point)
        found, limits = at_limits(quick, found._replace(trial=quick.at(found.point)))
        trial = exact.at(found.point)
        if math.isfinite(trial.misfit + found.misfit):
            gap = size_of(trial.residuals - found.trial.residuals, objective)
            if gap <= _HARMLESS_GAP[objective] * trial.misfit:
                return Found(Minimum(trial, found.converged), limits)
            if gap <= _MISLEADING_GAP * max(trial.misfit, _GOOD_FIT * market.unit):
                guided = replace(exact, guide=_quick(market, family, found.point).guide)
                return Found(*at_limits(guided, polish(guided, found.point)))
    return Found(*at_limits(exact, run(_exact)))


def _quick(market: Market, family: Family, near: Floats | None) -> Landscape:
    try:
        rule = QuickRule(market, None if near is None else family.build(family.place(near))[0])
    except (ValueError, ArithmeticError):  # as in a trial there, which reports it
        rule = QuickRule(market)
    return Landscape.of(market, family, rule, guide=rule)


def _exact(market: Market, family: Family, _: Floats | None = None) -> Landscape:
    return Landscape.of(market, family, market.trial_values)


def _roughly(ground: Landscape, start: Floats, known: Sequence[Minimum] = ()) -> Minimum:
    return descend(ground, start, tolerance=ROUGH, steps=_ROUGH_STEPS, known=known)


def _starts(ground: Landscape) -> list[Floats]:
    """Of each of the family's surveys, the local minima and then the other lowest points."""
    family, starts = ground.family, []
    for survey in family.surveys():
        values = {"volatility": [math.log(family.scales.volatility)], **survey}
        places = (dict(zip(values, place, strict=True)) for place in itertools.product(*values.values()))
        surveyed = [_levelled(ground, family.point(place)) for place in places]
        shape = [len(own) for own in values.values() if len(own) > 1] or [1]
        misfits = np.reshape([trial.misfit for trial in surveyed], shape)
        neighbours = generate_binary_structure(misfits.ndim, 1)
        is_valley = misfits == minimum_filter(misfits, footprint=neighbours, mode="nearest")
        order = np.argsort(np.where(is_valley, misfits / 2, misfits), axis=None, kind="stable")
        starts += [surveyed[place].point for place in order[: family.STARTS]]
    return starts


def _levelled(ground: Landscape, point: Floats) -> Trial:
    """At about the best volatility for the point's other coordinates."""
    move = np.eye(point.size)[0]
    here, there = ground.at(point), ground.at(point + 0.2 * move)
    if math.isinf(here.misfit + there.misfit):
        return here._replace(misfit=math.inf)
    shifts = np.linspace(-0.8, 1.0, 37)
    lines = here.residuals + np.outer(np.expm1(shifts) / math.expm1(0.2), there.residuals - here.residuals)
    moved = ground.at(point + shifts[np.argmin(sizes_of(lines, ground.market.objective))] * move)
    return min(moved, here, key=lambda trial: trial.misfit)


def _leaders(minima: list[Minimum], within: float) -> list[Floats]:
    """The distinct minima whose misfit is at most `within` times the least."""
    leaders: list[Minimum] = []
    for found in sorted(minima, key=lambda found: found.misfit):
        is_new = all(np.abs(found.point - other.point).max() > 0.05 for other in leaders)
        if not leaders or (is_new and found.misfit <= within * leaders[0].misfit):
            leaders.append(found)
    return [found.point for found in leaders[:3]]
