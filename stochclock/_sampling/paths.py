"""Paths, as sums of independent increments."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import EPSILON, Floats, Indices
from .._seam.marginal import Marginal
from .draws import binary_parts, draw, draw_many, needs_tables

_MOST_LENGTHS = 64
_BLOCK = 1 << 18


def levy_paths(
    at: Callable[[float], Marginal], times: Floats, n_paths: int, rng: np.random.Generator
) -> Floats:
    """Of the Levy process whose law at each time is `at` it."""
    values = levy_increments(at, np.diff(times, prepend=0), n_paths, rng)
    np.cumsum(values, axis=1, out=values)
    values += at(1.0).drift * times
    return values


def levy_increments(
    at: Callable[[float], Marginal], steps: Floats, n_paths: int, rng: np.random.Generator
) -> Floats:
    """Over successive `steps`, without the drift."""
    values = np.zeros((n_paths, steps.size))
    lengths = list(_equal_steps(steps))
    if len(lengths) > _MOST_LENGTHS and needs_tables(at(1.0)):
        lengths = list(binary_parts(steps))
    for length, places in lengths:
        law, rows = at(length), max(1, (1 << 22) // places.size)
        for first in range(0, n_paths, rows):
            block = values[first : first + rows]
            block[:, places] += draw_many(law, len(block) * places.size, rng).reshape(len(block), -1)
    return values


def on_clock(inner: Marginal, ticks: Floats, rng: np.random.Generator) -> Floats:
    """The increments of a Levy process, whose law at time 1 is `inner`, over the increments of its clock."""
    blocks = np.array_split(ticks.ravel(), 1 + ticks.size // _BLOCK)
    moves = [draw(inner, block.size, rng, ticks.size, block) if block.size else block for block in blocks]
    return np.concatenate(moves).reshape(ticks.shape) + inner.drift * ticks


def checked_times(times: ArrayLike) -> Floats:
    grid = checks.reals("times", times)
    if grid.ndim != 1 or not np.isfinite(grid).all() or (np.diff(grid, prepend=0) < 0).any():
        raise ValueError(
            "times must be a one-dimensional array of finite numbers from 0 up, in non-decreasing order"
        )
    return grid


def _equal_steps(lengths: Floats) -> Iterator[tuple[float, Indices]]:
    """Each length of step, with the steps that have it but for the rounding of the times."""
    times = np.cumsum(lengths)
    order = np.argsort(lengths, kind="stable")
    order = order[lengths[order] > 0]
    rounding = np.minimum(4 * EPSILON * times[order], 1e-8 * lengths[order])
    apart = np.diff(lengths[order]) > np.maximum(rounding[1:], rounding[:-1])
    for steps in np.split(order, np.flatnonzero(apart) + 1) if order.size else ():
        yield float(lengths[steps].mean()), np.sort(steps)
