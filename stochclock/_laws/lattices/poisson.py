"""Sums over the number of jumps of an unregulated Poisson clock."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._arrays import EPSILON, Floats, Indices
from ..numerics.estimates import Estimate, Quantity
from ..numerics.integrals import sum_estimates
from .counts import log_mass, log_tail
from .lattice import MOST_ATOMS

Summand = Callable[[Indices, Floats], Estimate]

LARGEST_MEAN = 1e9
_NEGLIGIBLE = 42.0
_MOST_TERMS = 2_000_000
_BATCH = 200_000
_GRID = np.linspace(0, 1, 33)


def checked_mean(mean: float) -> float:
    if not mean <= LARGEST_MEAN:
        raise ValueError(
            f"lam * t must be at most {LARGEST_MEAN:g} for an unregulated Poisson clock, not {mean:g}"
        )
    return mean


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


def _likely_counts(mean: float, depth: float) -> range:
    """Those whose probability is above exp(-`depth`), and one more each way."""
    ends = []
    for side in (-1, 1):
        distances = np.floor(1.02 ** np.arange(1800))
        rare = log_mass(math.floor(mean) + side * distances, mean) < -depth
        ends.append(math.floor(mean) + side * int(distances[np.argmax(rare) if rare.any() else -1]))
    return range(max(ends[0], 0), ends[1] + 1)


@dataclass(frozen=True)
class PoissonLattice:
    """The `Lattice` of one or two Poisson counts, each with a signed jump size and a mean.

    `shift` is the drift that was taken off the points.
    """

    counts: tuple[tuple[float, float], ...]
    shift: float = 0.0

    def __post_init__(self) -> None:
        for _, mean in self.counts:
            checked_mean(mean)

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        if len(self.counts) == 1:
            return self._of_first(quantity, y, np.zeros(y.size))
        size, mean = self.counts[1]

        def summand(points: Indices, k: Floats, matching: bool = True) -> Estimate:
            return self._of_first(quantity, y[points], size * k, matching)

        return expectation(summand, y.size, mean, lambda points, k: summand(points, k, False))

    @property
    def sizes(self) -> list[float]:
        return [abs(size) for size, _ in self.counts]

    @property
    def spacing(self) -> float:
        return self.sizes[0] if len(set(self.sizes)) == 1 else 0.0

    @property
    def noise(self) -> float:
        return sum(8 * EPSILON * math.sqrt(mean) for _, mean in self.counts)

    def atoms(self, depth: float, low: float, high: float) -> tuple[Floats, Floats] | None:
        counts = [_likely_counts(mean, depth) for _, mean in self.counts]
        if math.prod(map(len, counts)) > MOST_ATOMS:
            return None
        y, logs = np.zeros(1), np.zeros(1)
        for (size, mean), likely in zip(self.counts, counts, strict=True):
            k = np.arange(likely.start, likely.stop, dtype=float)
            y, logs = np.add.outer(y, size * k).ravel(), np.add.outer(logs, log_mass(k, mean)).ravel()
        order = np.argsort(y)
        y, logs = y[order], logs[order]
        rounding = self.rounding(y, self.counts[1][0] * counts[1][-1] if len(counts) > 1 else 0.0)
        starts = np.flatnonzero(np.diff(y, prepend=-np.inf) > rounding)
        atoms = self.snap(y[starts]) if self.spacing else y[starts]
        atoms[np.abs(atoms) <= rounding[starts]] = 0
        inside = (atoms >= low - rounding[starts]) & (atoms <= high + rounding[starts])
        return atoms[inside], np.logaddexp.reduceat(logs, starts)[inside]

    def snap(self, y: Floats) -> Floats:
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
