"""Paths, as sums of independent increments."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import EPSILON, Floats, Indices
from .._models.process import Process, Seed
from .draws import draw_increments, generator, needs_inversion

_MOST_LENGTHS = 64
_BITS = 44


def draw_paths(process: Process, times: ArrayLike, n_paths: int, seed: Seed) -> Floats:
    grid = _checked_times(times)
    n_paths = checks.whole("n_paths", n_paths, 0, checks.MOST_VALUES // max(grid.size, 1))
    rng = generator(seed, "rng")
    values = np.zeros((n_paths, grid.size))
    lengths = list(_equal_steps(grid))
    if len(lengths) > _MOST_LENGTHS and needs_inversion(process):
        lengths = list(_binary_parts(np.diff(grid, prepend=0)))
    for length, steps in lengths:
        rows = max(1, (1 << 22) // steps.size)
        for first in range(0, n_paths, rows):
            block = values[first : first + rows]
            block[:, steps] += draw_increments(process, length, len(block) * steps.size, rng).reshape(
                len(block), -1
            )
    np.cumsum(values, axis=1, out=values)
    values += process._drift * grid
    return values


def _checked_times(times: ArrayLike) -> Floats:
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


def _binary_parts(lengths: Floats) -> Iterator[tuple[float, Indices]]:
    """Powers of two, with the steps that hold each: uneven steps then share a few dozen tables."""
    rest, least = lengths.copy(), lengths * 2.0**-_BITS
    while (wanted := rest > least).any():
        part = 2.0 ** (math.frexp(rest[wanted].max())[1] - 1)
        steps = np.flatnonzero(wanted & (rest >= part))
        rest[steps] -= part
        yield part, steps
