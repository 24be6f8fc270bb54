"""The joint paths of a driver, and of the integral of the rate that its jumps raise and that decays between them."""

import math
from collections.abc import Iterator

import numpy as np

from .._arrays import Floats, Indices
from .._seam.marginal import Marginal
from . import exact
from .paths import levy_increments

_BLOCK = 1 << 21
_BIAS = 1e-6
_MOST_EVENTS = 5e7  # on one path

# For each jump: its cell in an array of paths by steps, its size, and its age at the end of its step.
Events = Iterator[tuple[Indices, Floats, Floats]]


def is_exact(driver: Marginal) -> bool:
    return driver.jumps is not None and driver.jumps.family in exact.COMPOUND


def decay_increments(
    driver: Marginal, speed: float, steps: Floats, n_paths: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Of the integral and of the driver over successive `steps`, from the rate 0 and without the driver's drift."""
    totals = np.zeros((3, n_paths * steps.size))
    for cells, sizes, ages in (_jumps if is_exact(driver) else _pieces)(driver, speed, steps, n_paths, rng):
        np.add.at(totals[0], cells, sizes * -np.expm1(-speed * ages) / speed)
        np.add.at(totals[1], cells, sizes * np.exp(-speed * ages))
        np.add.at(totals[2], cells, sizes)
    integral, raised, moves = totals.reshape(3, n_paths, steps.size)
    rate = np.zeros(n_paths)
    for place, step in enumerate(steps):
        integral[:, place] += rate * -math.expm1(-speed * step) / speed
        rate = rate * math.exp(-speed * step) + raised[:, place]
    return integral, moves


def _jumps(driver: Marginal, speed: float, steps: Floats, n_paths: int, rng: np.random.Generator) -> Events:
    """Each one by itself."""
    assert driver.jumps
    _require_few(driver.count * speed * steps.sum())
    ends = np.cumsum(rng.poisson(driver.count * speed * steps, (n_paths, steps.size)))
    total = int(ends[-1]) if ends.size else 0
    for first in range(0, total, _BLOCK):
        cells = np.searchsorted(ends, np.arange(first, min(first + _BLOCK, total)), side="right")
        sizes = exact.jump_sizes(driver.jumps, cells.size, rng, total) / driver.jumps.parameters["b"]
        yield cells, sizes, steps[cells % steps.size] * rng.random(cells.size)


def _pieces(driver: Marginal, speed: float, steps: Floats, n_paths: int, rng: np.random.Generator) -> Events:
    """The driver's move over each short piece of a step, as one jump at a uniform time.

    Means are exact. Covariances are off by about `crowding` speed h (h / memory)**2 / 4, for pieces of length h.
    """
    assert driver.at
    mean, variance = driver.cumulant(1), driver.cumulant(2)
    crowding = max(mean * mean / variance, 1.0) if math.isfinite(variance) else 1.0
    memory = np.maximum(np.minimum(steps, 1 / speed), 1e-100)
    counts = np.ceil(steps / np.cbrt(4 * _BIAS * memory**2 / (crowding * speed)))
    _require_few(counts.sum())
    owners = np.repeat(np.arange(steps.size), counts.astype(int))
    lengths = steps[owners] / counts[owners]
    later = np.cumsum(counts)[owners] - 1 - np.arange(owners.size)  # pieces, within the step
    rows = max(1, _BLOCK // max(owners.size, 1))
    for first in range(0, n_paths, rows):
        paths = np.arange(first, min(first + rows, n_paths))
        sizes = levy_increments(driver.at, speed * lengths, paths.size, rng)
        ages = lengths * (later + rng.random(sizes.shape))
        yield (paths[:, None] * steps.size + owners).ravel(), sizes.ravel(), ages.ravel()


def _require_few(count: float) -> None:
    if not count <= _MOST_EVENTS:
        raise ValueError(
            f"a path may take {_MOST_EVENTS:g} moves of the driver, and this one would take {count:.3g}"
        )
