"""Whether a fit has run off to a limit.

Towards a limit the misfit flattens out, often along a valley in which several coordinates move together, so
that a descent stops short of it. A coordinate that the quotes hold loosely is therefore led to each of its
limits, while the others keep the misfit low.
"""

import math

import numpy as np

from .._arrays import Floats
from .descent import ROUGH, Minimum, condensed, descend, polish
from .landscape import Landscape, Trial

_FLAT = 1e-4  # a limit that is this little worse, relatively, cannot be told from the minimum
_LOOSE = 1e-3  # the most that a step towards a limit may seem to cost, relatively, for it to be tried
_STEPS = 12  # of each descent on the way


def at_limits(ground: Landscape, found: Minimum) -> tuple[Minimum, tuple[str, ...]]:
    """The minimum, which may have moved to a limit, and the meanings of the limits that fit as well."""
    if math.isinf(found.misfit):
        return found, ()
    axes = list(ground.family.axes.values())
    ends = [
        (place, end)
        for place, axis in enumerate(axes)
        for end in (axis.low, axis.high)
        if axis.low < axis.high
    ]
    for place, end in ends:
        if axes[place].is_tail and end != found.point[place]:
            trial = ground.at(_moved(found.point, place, end))
            found = polish(ground, trial.point) if trial.misfit < found.misfit else found

    reached, valleys = set(), _valleys(ground, found.trial)
    for place, end in ends:
        distance = abs(end - found.point[place])
        stiffness, direction = valleys[place]
        if distance < 1e-6:
            reached.add((place, end))
        elif stiffness * min(distance, 1) ** 2 < _LOOSE:
            last, has_arrived = _followed(ground, found.trial, place, end, direction)
            if has_arrived:
                reached.add((place, end))
            if last.misfit < found.misfit * (1 - _FLAT / 100):
                found = polish(ground, last.point)
                valleys = _valleys(ground, found.trial)

    meanings = []
    for place, axis in enumerate(axes):
        own = [
            meaning
            for end, meaning in ((axis.low, axis.at_low), (axis.high, axis.at_high))
            if (place, end) in reached or ((place, end) in ends and abs(end - found.point[place]) < 1e-6)
        ]
        meanings += own if len(own) < 2 else [axis.undetermined]
    return found, tuple(ground.family.limits(ground.family.place(found.point), meanings))


def _moved(point: Floats, place: int, value: float) -> Floats:
    moved = point.copy()
    moved[place] = value
    return moved


def _valleys(ground: Landscape, trial: Trial) -> list[tuple[float, Floats]]:
    """For a unit step of each coordinate: the relative rise of the squares, and the move that keeps it least."""
    size, moving = trial.point.size, ground.high > ground.low
    jacobian = np.zeros((trial.residuals.size, size))
    jacobian[:, moving] = np.nan_to_num(ground.jacobian(trial), posinf=0, neginf=0)
    jacobian = condensed(jacobian)
    squares = max(float(np.square(trial.residuals).sum()), trial.residuals.size * ground.market.floor**2)
    is_inside = (trial.point > ground.low) & (trial.point < ground.high)
    valleys = []
    for place in range(size):
        others, direction = is_inside & (np.arange(size) != place), np.eye(size)[place]
        direction[others] = np.linalg.lstsq(jacobian[:, others], -jacobian[:, place], rcond=1e-5)[0]
        valleys.append((float(np.square(np.vecdot(jacobian, direction)).sum()) / squares / 2, direction))
    return valleys


def _followed(
    ground: Landscape, start: Trial, place: int, end: float, direction: Floats
) -> tuple[Trial, bool]:
    """The lowest point of the valley from `start` towards a limit, and whether it stays low all the way."""
    here, lowest, stride = start, start, 1.0

    def is_low(trial: Trial) -> bool:
        return trial.misfit <= lowest.misfit * (1 + _FLAT) + ground.market.floor

    while here.point[place] != end:
        value = float(np.clip(end, here.point[place] - stride, here.point[place] + stride))
        held, step = ground.holding(place, value), value - here.point[place]
        guesses = (held.at(here.point + step * direction), held.at(here.point))
        there = min(guesses, key=lambda trial: trial.misfit)
        if not is_low(there):
            there = descend(held, there.point, tolerance=ROUGH / 10, steps=_STEPS, radius=0.5).trial
        if not is_low(there):
            return lowest, False
        here, direction, stride = there, (there.point - here.point) / step, 3 * stride
        lowest = min(lowest, here, key=lambda trial: trial.misfit)
    return lowest, True
