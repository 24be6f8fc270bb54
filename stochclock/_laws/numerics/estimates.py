"""Logarithms that carry their estimated errors, and the accuracy that is asked of them."""

from collections.abc import Callable, Container, Iterable
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Complexes, Floats, Indices

PROMISED = 1e-9
AIM = 1e-10  # a method that does this well ends the search
UNDERFLOW = 745.0


class Quantity(Enum):
    """What is computed at y. The value of a tail is its direction."""

    LOWER = -1  # P(Y <= y)
    DENSITY = 0
    UPPER = 1  # P(Y > y)


class Estimate(NamedTuple):
    """A logarithm and its absolute error. A NaN with an infinite error means that nothing is known."""

    log: Floats
    error: Floats

    @classmethod
    def unknown(cls, shape: int | tuple[int, ...]) -> "Estimate":
        return cls(np.full(shape, np.nan), np.full(shape, np.inf))

    @classmethod
    def exact(cls, log: Floats) -> "Estimate":
        return cls(log, np.zeros(log.shape))

    def put(self, where: NDArray[np.bool_] | Indices | slice, part: "Estimate") -> None:
        self.log[where], self.error[where] = part

    def improve(self, where: Indices, part: "Estimate") -> None:
        """Take the values of `part` that are better than the present ones."""
        better = ~np.isnan(part.log) & ((part.error < self.error[where]) | np.isnan(self.log[where]))
        self.put(where[better], Estimate(part.log[better], part.error[better]))

    def misses(self, tolerance: float) -> NDArray[np.bool_]:
        if self.error.max(initial=0) <= tolerance:
            return np.zeros(self.error.shape, bool)
        return ~(self.error <= tolerance * leeway(self.log)) | np.isinf(self.error)


Method = Callable[[Quantity, Floats], Estimate]


def leeway(log: Floats) -> Floats:
    """Errors count relative to the value, and relative to its logarithm once the value underflows."""
    size = np.abs(log)
    return np.where(size > UNDERFLOW, size, 1.0)


def first_accurate(methods: Iterable[Method], quantity: Quantity, y: Floats) -> Estimate:
    """Try the methods in turn, each on the points that those before it left inaccurate."""
    best = Estimate.unknown(y.size)
    for method in methods:
        pending = np.flatnonzero(best.misses(AIM))
        if not pending.size:
            break
        best.improve(pending, method(quantity, y[pending]))
    return best


def remembering(method: Method) -> Method:
    """`method`, with its last answers for single points kept: atoms come up again and again, and have no table."""

    @lru_cache(maxsize=1024)
    def at(quantity: Quantity, y: float) -> Estimate:
        return method(quantity, np.array([y]))

    def recalled(quantity: Quantity, y: Floats) -> Estimate:
        return Estimate(*map(np.copy, at(quantity, y.item()))) if y.size == 1 else method(quantity, y)

    return recalled


def only_beyond(radius: float, quantities: Container[Quantity], method: Method) -> Method:
    """`method`, kept from seeking these `quantities` within `radius` of 0."""

    def restricted(quantity: Quantity, y: Floats) -> Estimate:
        result = Estimate.unknown(y.size)
        if (points := (np.abs(y) > radius) | (quantity not in quantities)).any():
            result.put(points, method(quantity, y[points]))
        return result

    return restricted


def cartesian(modulus: Floats | float, phase: Floats) -> tuple[Floats, Floats]:
    """modulus times cos and sin of phase, through the half-angle tangent, which NumPy computes much faster."""
    tangent = phase * 0.5
    np.tan(tangent, out=tangent)
    twice = tangent * tangent
    twice += 1
    np.divide(modulus, twice, out=twice)
    twice *= 2
    tangent *= twice
    twice -= modulus
    return twice, tangent


def polar(modulus: Floats | float, phase: Floats) -> Complexes:
    """modulus * exp(i phase)."""
    result = np.empty(phase.shape, complex)
    result.real, result.imag = cartesian(modulus, phase)
    return result
