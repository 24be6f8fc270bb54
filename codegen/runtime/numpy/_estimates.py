"""Values with their errors, as the special functions work them out and the closed forms weigh them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from ._evaluator import Numeric

ROUNDING = 2.0**-53
MOST_ERROR = 6e-13  # relative; the estimates are some times too high

_reported: ContextVar[list[np.ndarray] | None] = ContextVar("reported", default=None)


class Estimate(NamedTuple):
    values: np.ndarray
    errors: np.ndarray  # absolute

    def times(self, factor: Numeric, roundings: Numeric = 2) -> "Estimate":
        values = self.values * factor
        return Estimate(values, self.errors * np.abs(factor) + roundings * ROUNDING * np.abs(values))

    def plus(self, other: "Estimate") -> "Estimate":
        return Estimate(self.values + other.values, self.errors + other.errors)

    def relative_errors(self) -> np.ndarray:
        """Infinite where there is no value."""
        relative = np.where(self.errors == 0, 0, self.errors / np.abs(self.values))
        return np.where(np.isfinite(self.values) & ~np.isnan(relative), relative, np.inf)


Method = Callable[[np.ndarray], Estimate]


def best_of(x: np.ndarray, methods: Iterable[tuple[Numeric, Method]], enough: float = 5e-14) -> Estimate:
    """Each method takes those of its points at which the ones before it have not done well `enough`."""
    best = Estimate(np.full(x.shape, np.nan, complex), np.full(x.shape, np.inf))
    relative = np.full(x.shape, np.inf)
    for suits, method in methods:
        places = np.flatnonzero(suits & (relative > enough))
        if places.size:
            found = method(x[places])
            errors = found.relative_errors()
            better = errors < relative[places]
            places = places[better]
            best.values[places], best.errors[places] = found.values[better], found.errors[better]
            relative[places] = errors[better]
    return best


def polynomial(coefficients: np.ndarray, x: np.ndarray) -> Estimate:
    """Lowest coefficient first."""
    values = np.full(x.shape, coefficients[-1], complex)
    for coefficient in coefficients[-2::-1]:
        values *= x
        values += coefficient
    weights = np.abs(coefficients) * (2 + np.arange(len(coefficients)))
    return Estimate(values, ROUNDING * polyval(np.abs(x), weights))


def vouched(method: Method, x: Numeric) -> Numeric:
    """The values of a special function, NaN where they are unsound. A closed form also learns their errors."""
    found = method(np.asarray(x, complex).reshape(-1))
    errors = found.relative_errors().reshape(np.shape(x))
    values = found.values.reshape(np.shape(x))
    if (reported := _reported.get()) is None:
        values = np.where(errors <= MOST_ERROR, values, np.nan)
    else:
        reported.append(errors)
    return values if np.iscomplexobj(x) else values.real


@contextmanager
def reported_errors() -> Iterator[list[np.ndarray]]:
    """Collects the relative errors of the special functions that are called within, whose values then all pass."""
    reported: list[np.ndarray] = []
    token = _reported.set(reported)
    try:
        yield reported
    finally:
        _reported.reset(token)
