"""Paths, as sums of independent increments."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import EPSILON, Floats, Indices
from .._seam.marginal import Marginal
from .draws import binary_parts, draw_many, needs_tables

_MOST_LENGTHS = 64


def levy_paths(
    at: Callable[[float], Marginal], times: Floats, n_paths: int, rng: np.random.Generator
) -> Floats:
    """Of the Levy process whose law at each time is `at` it."""
    values, unit = np.zeros((n_paths, times.size)), at(1.0)
    lengths = list(_equal_steps(times))
    if len(lengths) > _MOST_LENGTHS and needs_tables(unit):
        lengths = list(binary_parts(np.diff(times, prepend=0)))
    for length, steps in lengths:
        law, rows = at(length), max(1, (1 << 22) // steps.size)
        for first in range(0, n_paths, rows):
            block = values[first : first + rows]
            block[:, steps] += draw_many(law, len(block) * steps.size, rng).reshape(len(block), -1)
    np.cumsum(values, axis=1, out=values)
    values += unit.drift * times
    return values


def checked_times(times: ArrayLike) -> Floats:
    grid = checks.reals("times", times)
    if grid.ndim != 1 or not np.isfinite(grid).all() or (np.diff(grid, prepend=0) < 0).any():
        raise ValueError(
            "times must be a one-dimensional array of finite numbers from 0 up, in non-decreasing order"
        )
    return grid


def _equal_steps(times: Floats) -> Iterator[tuple[float, Indices]]:
    """Each length of step, with the steps that have it but for the rounding of the times."""
    lengths = np.diff(times, prepend=0)
    order = np.argsort(lengths, kind="stable")
    order = order[lengths[order] > 0]
    rounding = np.minimum(4 * EPSILON * times[order], 1e-8 * lengths[order])
    apart = np.diff(lengths[order]) > np.maximum(rounding[1:], rounding[:-1])
    for steps in np.split(order, np.flatnonzero(apart) + 1) if order.size else ():
        yield float(lengths[steps].mean()), np.sort(steps)
