"""The three averaging recipes, applied as they are defined to simulated Poisson paths. No kernel is used."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid

_GRID_STEPS = 128
_CELLS = 1000


@dataclass(frozen=True)
class Paths:
    """`count` step paths on [0, t], as the times of their unit jumps and the path that each belongs to."""

    t: float
    count: int
    owners: np.ndarray
    times: np.ndarray

    def on_grid(self) -> tuple[np.ndarray, np.ndarray]:
        """The grid, and a row of values for each path."""
        grid = np.linspace(0, self.t, _GRID_STEPS + 1)
        increments = np.zeros((self.count, len(grid)))
        np.add.at(increments, (self.owners, np.searchsorted(grid, self.times)), 1)
        return grid, increments.cumsum(axis=1)


def poisson_paths(rng: np.random.Generator, lam: float, t: float, count: int) -> Paths:
    owners = np.repeat(np.arange(count), rng.poisson(lam * t, count))
    return Paths(t, count, owners, rng.uniform(0, t, len(owners)))


def running_average(paths: Paths, n: int) -> np.ndarray:
    """(2.1.1): replace the path by its running average, n times over."""
    grid, values = paths.on_grid()
    for _ in range(n):
        values[:, 1:] = cumulative_trapezoid(values, grid) / grid[1:]
    return values[:, -1]


def induced_average(paths: Paths, n: int) -> np.ndarray:
    """(2.1.3): average, induce the Levy process with that law, and average again.

    The piece of a Levy path in a short cell is a path of its own, independent of the other pieces. So the
    averages of the pieces are the increments of the induced process. Each round has cells 1000 times longer
    than the last, and the last round has the one cell [0, t].
    """
    times, sizes = paths.times, np.ones(len(paths.times))
    for rounds_left in reversed(range(n)):
        width = paths.t / _CELLS**rounds_left
        cell_ends = (np.floor(times / width) + 1) * width
        sizes = sizes * (cell_ends - times) / width  # the area under a step, over the cell's width
        times = cell_ends - width / 2
    return np.bincount(paths.owners, sizes, paths.count)


def quasi_average(paths: Paths, n: int) -> np.ndarray:
    """(2.1.4): integrate n times, then divide by t**n."""
    grid, values = paths.on_grid()
    for _ in range(n):
        values = cumulative_trapezoid(values, grid, initial=0)
    return values[:, -1] / paths.t**n
