"""Means of functions under a law on a lattice, as sums over its atoms."""

import math

import numpy as np

from ..._evaluators import errors
from ..lattices.lattice import MOST_ATOMS, Lattice
from .averages import DEEPEST, Average, Function

_FIRST_DEPTH = 36.0
_SETTLED = 1e-13


def lattice_average(
    lattice: Lattice, function: Function, low: float, high: float, log_unit: float
) -> Average:
    """Over the atoms from `low` to `high`, in units of exp(`log_unit`), taking in rarer ones until it settles."""
    best, depth = Average(error=math.inf), _FIRST_DEPTH
    while depth < 1.5 * DEEPEST:
        if (atoms := lattice.atoms(min(depth, DEEPEST) - log_unit, low, high)) is None:
            if depth <= 1.5 * _FIRST_DEPTH:
                raise errors.AccuracyError(f"the sum would need over {MOST_ATOMS:,} atoms of the lattice")
            break
        y, logs = atoms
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
