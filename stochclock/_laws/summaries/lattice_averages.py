"""Means of functions under a law on a lattice, as sums over its atoms."""

import math

import numpy as np

from ..._arrays import Floats
from ..._evaluators import errors
from ..lattices.counts import log_mass
from ..lattices.poisson import Lattice
from .averages import DEEPEST, Average, Function

_MOST_ATOMS = 10_000_000
_FIRST_DEPTH = 36.0
_SETTLED = 1e-13


def lattice_average(
    lattice: Lattice, function: Function, low: float, high: float, log_unit: float
) -> Average:
    """Over the atoms from `low` to `high`, in units of exp(`log_unit`), taking in rarer ones until it settles."""
    best, depth = Average(error=math.inf), _FIRST_DEPTH
    while depth < 1.5 * DEEPEST:
        counts = [_likely_counts(mean, min(depth, DEEPEST) - log_unit) for _, mean in lattice.counts]
        if math.prod(map(len, counts)) > _MOST_ATOMS:
            if depth <= 1.5 * _FIRST_DEPTH:
                raise errors.AccuracyError(f"the sum would need over {_MOST_ATOMS:,} atoms of the lattice")
            break
        y, logs = _atoms(lattice, counts, low, high)
        masses = np.exp(logs - log_unit)
        terms = masses * function(y, logs) if y.size else masses
        size = np.abs(terms).sum()
        if not np.isfinite(size):
            # Among the likely atoms that is the answer; far out, the function has overflowed.
            return best if best.mass else Average(terms.sum(), 0.0, size, masses.sum())
        error = abs(size - best.size) + size * lattice.noise if depth > _FIRST_DEPTH else math.inf
        settled = size and abs(size - best.size) <= _SETTLED * size
        best, depth = Average(terms.sum(), error, size, masses.sum()), 1.5 * depth
        if settled:
            break
    return best


def _likely_counts(mean: float, depth: float) -> range:
    """Those whose probability is above exp(-`depth`), and one more each way."""
    ends = []
    for side in (-1, 1):
        distances = np.floor(1.02 ** np.arange(1800))
        rare = log_mass(math.floor(mean) + side * distances, mean) < -depth
        ends.append(math.floor(mean) + side * int(distances[np.argmax(rare) if rare.any() else -1]))
    return range(max(ends[0], 0), ends[1] + 1)


def _atoms(lattice: Lattice, counts: list[range], low: float, high: float) -> tuple[Floats, Floats]:
    """The distinct atoms from `low` to `high` that these counts reach, with the logarithms of their masses."""
    y, logs, other = np.zeros(1), np.zeros(1), 0.0
    for (size, mean), likely in zip(lattice.counts, counts, strict=True):
        k = np.arange(likely.start, likely.stop, dtype=float)
        y, logs = np.add.outer(y, size * k).ravel(), np.add.outer(logs, log_mass(k, mean)).ravel()
    if len(counts) > 1:
        other = lattice.counts[1][0] * counts[1][-1]
    order = np.argsort(y)
    y, logs = y[order], logs[order]
    rounding = lattice.rounding(y, other)
    starts = np.flatnonzero(np.diff(y, prepend=-np.inf) > rounding)
    atoms = lattice.snap(y[starts]) if lattice.spacing else y[starts]
    atoms[np.abs(atoms) <= rounding[starts]] = 0
    inside = (atoms >= low - rounding[starts]) & (atoms <= high + rounding[starts])
    return atoms[inside], np.logaddexp.reduceat(logs, starts)[inside]
