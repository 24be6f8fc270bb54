"""What rounding does to an exponent's formula, measured by running it again with its sums disturbed."""

from collections.abc import Callable
from itertools import count

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from ._elementary import log1p
from ._evaluator import Numeric

_DISTURBANCE = 2.0**-36
_ROUNDING = 2.0**-53
_STIRLING = special.bernoulli(16)[2::2] / (np.arange(2, 17, 2) * np.arange(1, 16, 2))
_STEPS = 18  # of the recurrence, to where Stirling's series is exact


class Rounding:
    """A formula adds through this. Each term is moved by its own multiple of `size`."""

    def __init__(self, size: float = 0, pattern: float = 0) -> None:
        self._factors = (1 + size * (-1) ** i * (1 + i * pattern % 1) for i in count())
        self._size = size

    def add(self, *terms: Numeric) -> Numeric:
        return sum(term * next(self._factors) for term in terms) if self._size else sum(terms)

    def log1p(self, x: Numeric) -> Numeric:
        return log1p(self.add(x))


def with_error(
    formula: Callable[[np.ndarray, Rounding], Numeric], x: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The values, and an estimate of their relative errors. Two patterns do not both cancel by chance."""
    values, moves = formula(x, Rounding()), []
    for pattern in (0.618034, 0.414214):
        rounding = Rounding(_DISTURBANCE, pattern)
        moves.append(np.abs(formula(rounding.add(x) if pattern < 0.5 else x, rounding) - values))
    return values, np.maximum(*moves) * (_ROUNDING / _DISTURBANCE) / np.abs(values)


def log_gamma_ratio(x: np.ndarray, shift: Numeric) -> np.ndarray:
    """loggamma(x + shift) - loggamma(x); NaN beside the far negative axis, where Stirling's series fails."""
    x = np.asarray(x, complex)
    least = np.minimum(x.real, x.real + shift)
    steps = np.where((least < 12) & (np.abs(x.imag) < 12), _STEPS, 0)
    far = x + steps

    def series(y: np.ndarray) -> np.ndarray:
        return polyval(1 / (y * y), _STIRLING) / y

    total = (
        (far - 0.5) * log1p(shift / far)
        - shift
        + shift * np.log(far + shift)
        + series(far + shift)
        - series(far)
    )
    near = steps > 0
    total[near] -= log1p(shift / (x[near, None] + np.arange(_STEPS))).sum(axis=-1)
    return np.where(near & (least < 10 - _STEPS), np.nan, total)
