"""Searches in a few coordinates that take few values: up a log-likelihood, and down to a zero of residuals.

SciPy's optimisers take no information matrix to start from, and so need several times as many. Its
`least_squares` also steps to the edge of its region whenever there are fewer equations than unknowns.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arrays import Floats

STEP = 1e-6  # of a forward difference
_MOST_STEPS = 60
_CRAWL = 10, 1e-3  # so many steps that gain so little together follow a ridge that leads nowhere
_WIDEST = 4.0  # radius of a step up, so that no trial is an absurd model
_SECANTS, _SHORT = 4, 0.3  # over the latest so many steps this short, the gradient corrects the information


class Slope(NamedTuple):
    """A log-likelihood at `point`. `information` sums the outer products of each return's gradient."""

    point: Floats
    height: float
    gradient: Floats
    information: Floats


SlopeAt = Callable[[Floats, float], Slope | None]  # None unless the height is above the second argument
Residuals = Callable[[Floats], Floats]


def climb(slope_at: SlopeAt, here: Slope, limits: Floats, tolerance: float) -> Slope:
    """The method of scoring in a trust region, until a step promises less than `tolerance`."""
    radius = 1.0
    secants: list[tuple[Floats, Floats]] = []
    heights = deque[float](maxlen=_CRAWL[0])
    for _ in range(_MOST_STEPS):
        if len(heights) == heights.maxlen and here.height - heights[0] < _CRAWL[1]:
            break
        heights.append(here.height)
        curvature = here.information
        for move, fall in secants[-_SECANTS:]:
            curvature = _corrected(curvature, move, fall)
        step = newton_step(here, curvature, limits, radius)
        promised = step @ here.gradient - step @ curvature @ step / 2
        if not promised > tolerance:
            break
        there = slope_at(np.clip(here.point + step, *limits.T), here.height)
        length = float(np.linalg.norm(step))
        if there is None or there.height - here.height < promised / 4:
            radius = length / 3
        elif there.height - here.height > promised * 0.7:
            radius = min(max(radius, 2 * length), _WIDEST)
        if there is not None:
            if length < _SHORT:
                secants.append((there.point - here.point, here.gradient - there.gradient))
            here = there
    return here


def newton_step(here: Slope, curvature: Floats, limits: Floats, radius: float) -> Floats:
    """In those coordinates that do not press against their limits."""
    free = np.where(here.gradient > 0, here.point < limits[:, 1], here.point > limits[:, 0])
    curvatures, directions = np.linalg.eigh(curvature[np.ix_(free, free)])
    step = np.zeros(free.size)
    step[free] = directions @ _damped(here.gradient[free] @ directions, np.abs(curvatures), radius)
    return step


def least_squares(
    residuals: Residuals, point: Floats, limits: Floats, enough: float, progress: float
) -> tuple[Floats, float]:
    """The point that Levenberg and Marquardt's method leads to, and the size of its residuals.

    It ends at the size `enough`, or once three steps running have each gained less than the share `progress`.
    """
    now, radius, slow = residuals(point), 2.0, 0
    for _ in range(_MOST_STEPS):
        size = float(np.linalg.norm(now))
        if not (enough < size < np.inf and point.size and slow < 3):
            break
        if not np.isfinite(slopes := jacobian(residuals, point, now)).all():
            break
        left, values, right = np.linalg.svd(slopes, full_matrices=False)
        for _ in range(8):
            step = _damped(-values * (now @ left), values**2, radius) @ right
            then = residuals(trial := np.clip(point + step, *limits.T))
            if np.linalg.norm(then) < size:
                break
            radius = float(np.linalg.norm(step)) / 4
        else:
            break
        slow = slow + 1 if np.linalg.norm(then) > (1 - progress) * size else 0
        point, now, radius = trial, then, max(radius, 2 * float(np.linalg.norm(step)))
    return point, float(np.nan_to_num(np.linalg.norm(now), nan=np.inf, posinf=np.inf))


def jacobian(function: Residuals, point: Floats, value: Floats) -> Floats:
    return np.column_stack([(function(point + STEP * axis) - value) / STEP for axis in np.eye(point.size)])


def _damped(slopes: Floats, curvatures: Floats, radius: float) -> Floats:
    """Newton's step along each principal direction, with about the least damping that keeps it in `radius`."""
    dampings = np.linalg.norm(slopes) / radius * 1.5 ** np.arange(-70.0, 2)
    steps = slopes / (curvatures + dampings[:, None] + 1e-300)
    return np.asarray(steps[np.argmax(np.linalg.norm(steps, axis=1) <= radius)])


def _corrected(curvature: Floats, move: Floats, fall: Floats) -> Floats:
    """The update of Broyden, Fletcher, Goldfarb and Shanno, unless it would leave the matrix nearly singular."""
    expected = curvature @ move
    along, seen = move @ expected, move @ fall
    if not seen > along / 5 > 0:
        return curvature
    return np.asarray(curvature - np.outer(expected, expected) / along + np.outer(fall, fall) / seen)
