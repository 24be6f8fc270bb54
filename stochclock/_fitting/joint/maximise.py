"""The top of a smooth function of one number, in few values.

SciPy's searches stop at a width in x and begin with golden sections, which takes about twice as many.
"""

import math
from collections.abc import Callable

import numpy as np

_MOST_VALUES = 40
_NEAR = 1000  # times `enough`: a place that is lower by no more tells the slope at the best one


def maximise(
    function: Callable[[float], float], start: float, step: float, limits: tuple[float, float], enough: float
) -> float:
    """Outwards until it falls, then by parabolas, until a step gains or promises less than `enough`."""
    known = {start: function(start)}
    for _ in range(_MOST_VALUES):
        places, best = sorted(known), max(known, key=known.__getitem__)
        at = places.index(best)
        if 0 < at < len(places) - 1:
            trial = _vertex(known, best, places[at - 1], places[at + 1], enough)
        else:
            trial = _beyond(known, best, step, limits, enough)
        if trial in known:
            break
        known[trial] = function(trial)
    return max(known, key=known.__getitem__)


def _beyond(
    known: dict[float, float], best: float, step: float, limits: tuple[float, float], enough: float
) -> float:
    if len(known) == 1:
        return best + step if best + step <= limits[1] else best - step
    nearest = min(known.keys() - {best}, key=lambda place: abs(place - best))
    if len(known) > 2 and known[best] - known[nearest] < enough:
        return best
    if best in limits and abs(best - nearest) > step / 8:  # the top may yet lie just within
        return (3 * best + nearest) / 4
    return float(np.clip(best + np.clip(1.5 * (best - nearest), -4 * step, 4 * step), *limits))


def _vertex(known: dict[float, float], best: float, left: float, right: float, enough: float) -> float:
    """Of the parabola through the three places nearest to `best`; else the middle of the wider side."""
    near = sorted(known, key=lambda place: abs(place - best))[:3]
    bend, slope, _ = np.polyfit(np.subtract(near, best), [known[place] - known[best] for place in near], 2)
    if bend < 0:
        step = -slope / (2 * bend)
        if -bend * step * step < enough:
            if known[best] - known[near[1]] < _NEAR * enough:
                return best
            # A parabola through distant places only confirms its own vertex.
            step = math.copysign(math.sqrt(_NEAR / 10 * enough / -bend), step)
        if left < best + step < right:
            return float(best + step)
    if known[best] - min(known[left], known[right]) < enough:
        return best
    return (best + (left if best - left > right - best else right)) / 2
