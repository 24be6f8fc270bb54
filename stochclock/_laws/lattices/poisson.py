"""Sums over the number of jumps of an unregulated Poisson clock."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._arrays import EPSILON, Floats, Indices
from ..numerics.estimates import Estimate, Quantity
from ..numerics.integrals import sum_estimates
from .counts import log_mass, log_tail

Summand = Callable[[Indices, Floats], Estimate]

LARGEST_MEAN = 1e9
_NEGLIGIBLE = 42.0
_MOST_TERMS = 2_000_000
_BATCH = 200_000
_GRID = np.linspace(0, 1, 33)


def expectation(summand: Summand, count: int, mean: float, outline: Summand | None = None) -> Estimate:
    """E[exp(summand(point, N))] for `count` points and a Poisson count N.

    The terms that matter are located on `outline`, by default the summand itself.
    """
    low, high = _windows(outline or summand, count, mean)
    result = Estimate.unknown(count)
    complete = high - low < _MOST_TERMS
    lengths = np.where(complete, high - low + 1, 33).astype(int)
    for points in np.split(np.arange(count), np.flatnonzero(np.diff(np.cumsum(lengths) // _BATCH)) + 1):
        owners = np.repeat(np.arange(points.size), lengths[points])
        steps = np.arange(owners.size) - (np.cumsum(lengths[points]) - lengths[points])[owners]
        spacing = np.where(complete[points], 1, (high - low)[points] / 32)
        k = np.round(low[points][owners] + steps * spacing[owners])
        terms = summand(points[owners], k)
        total = sum_estimates(Estimate(terms.log + log_mass(k, mean), terms.error), owners, points.size)
        # A sample of the terms is enough only where the logarithm is so large that a factor is lost in it.
        result.put(points, Estimate(total.log + np.log(spacing), total.error + np.log(spacing)))
    return Estimate(result.log, result.error + 8 * EPSILON * math.sqrt(mean))


def _windows(summand: Summand, count: int, mean: float) -> tuple[Floats, Floats]:
    low, high = np.zeros(count), np.full(count, max(32.0, math.ceil(mean + 12 * math.sqrt(mean))))
    points = np.arange(count)
    for _ in range(400):
        k = np.round(low[points, None] + (high - low)[points, None] * _GRID)
        terms = summand(np.repeat(points, _GRID.size), k.ravel()).log.reshape(k.shape) + log_mass(k, mean)
        peak = terms.max(axis=1, keepdims=True)
        matters = terms >= peak - _NEGLIGIBLE - 1e-14 * np.abs(peak)
        first = np.maximum(np.argmax(matters, axis=1) - 1, 0)
        last = np.minimum(_GRID.size - np.argmax(matters[:, ::-1], axis=1), _GRID.size - 1)
        rows = np.arange(points.size)
        grow = matters[:, -1] & (k[:, -1] < 1e300) & (np.ptp(k, axis=1) > 1e-12 * k[:, -1])
        low[points] = k[rows, first]
        high[points] = np.where(grow, k[:, -1] + 8 * np.ptp(k, axis=1), k[rows, last])
        points = points[grow | ((last - first < 16) & ((high - low)[points] > 32))]
        if not points.size:
            break
    return low, high


@dataclass(frozen=True)
class Lattice:
    """A sum of one or two Poisson counts, each with a signed jump size and a mean; two have opposite signs.

    A point within rounding of an atom counts as that atom. `shift` is the drift that was taken off it.
    """

    counts: tuple[tuple[float, float], ...]
    shift: float = 0.0

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        """For a tail, its probability; for `DENSITY`, the mass of the atom at each point."""
        if len(self.counts) == 1:
            return self._of_first(quantity, y, np.zeros(y.size))
        size, mean = self.counts[1]

        def summand(points: Indices, k: Floats, matching: bool = True) -> Estimate:
            return self._of_first(quantity, y[points], size * k, matching)

        return expectation(summand, y.size, mean, lambda points, k: summand(points, k, False))

    @property
    def spacing(self) -> float:
        """The distance between neighbouring atoms; 0 for jumps of two sizes."""
        sizes = {abs(size) for size, _ in self.counts}
        return sizes.pop() if len(sizes) == 1 else 0.0

    @property
    def noise(self) -> float:
        """The error of a logarithm that comes of summing over the counts."""
        return sum(8 * EPSILON * math.sqrt(mean) for _, mean in self.counts)

    def snap(self, y: Floats) -> Floats:
        """The atoms that the points `y` stand for: within half the `spacing`, or else within rounding."""
        if self.spacing:
            return np.round(y / self.spacing) * self.spacing + 0.0
        (first, _), (second, mean) = self.counts
        atoms, back = np.unique(y, return_inverse=True)

        def outline(points: Indices, k: Floats) -> Estimate:
            return self._of_first(Quantity.DENSITY, atoms[points], second * k, False)

        for place, (low, high) in enumerate(zip(*_windows(outline, atoms.size, mean), strict=True)):
            others = second * np.arange(low, high + 1)
            near = others + first * np.maximum(np.round((atoms[place] - others) / first), 0)
            reach = 2 * self.rounding(atoms[place], others)
            atoms[place] = next(iter(near[np.abs(near - atoms[place]) <= reach]), atoms[place])
        return atoms[back]

    def rounding(self, y: Floats | float, other: Floats | float) -> Floats:
        """How far `y` may lie from an atom to which the second count contributes `other`."""
        return 4 * EPSILON * (np.abs(y) + np.abs(other) + abs(self.shift) + abs(self.counts[0][0]))

    def _of_first(self, quantity: Quantity, y: Floats, other: Floats, matching: bool = True) -> Estimate:
        size, mean = self.counts[0]
        position = (y - other) / size
        nearest = np.round(position)
        on_atom = np.abs(position - nearest) <= self.rounding(y, other) / abs(size)
        if quantity is Quantity.DENSITY:
            log = np.where(on_atom | (not matching), log_mass(nearest, mean), -np.inf)
        elif size > 0:
            log = log_tail(quantity, np.where(on_atom, nearest, np.floor(position)), mean)
        else:
            log = log_tail(
                Quantity(-quantity.value), np.where(on_atom, nearest - 1, np.floor(position)), mean
            )
        return Estimate(log, np.full(y.size, 8 * EPSILON * math.sqrt(mean)))
