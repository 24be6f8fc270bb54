"""The exponential part of a pFp or a G function at large arguments."""

from collections.abc import Iterable

import numpy as np

from ._estimates import ROUNDING, Estimate

_TERMS = 120
_UNIT = 64  # of x, which keeps the coefficients within the range of doubles


def exponential_series(
    ratios: Iterable[tuple[float, float]], shift: float, x: np.ndarray, log_x: np.ndarray
) -> Estimate:
    """The sum over k of x**k / Gamma(k + shift) times Gamma(k + a) / Gamma(k + b) for each of `ratios`.

    Gauss's sum turns each ratio into a series of 1 / Gamma(k + shift + j), and each of those sums to
    exp(x) x**(1 - shift - j). `log_x` says which branch of that power is meant.
    """
    j = np.arange(_TERMS)
    lag = j - j[:, None]
    coefficients = (j == 0).astype(float)
    for a, b in ratios:
        steps = (b - a + lag - 1) * (shift - a + j - 1) / (np.maximum(lag, 1) * _UNIT)
        weights = np.cumprod(np.where(lag > 0, steps, 1), axis=1)
        coefficients = np.where(lag >= 0, coefficients[:, None] * weights, 0).sum(axis=0)
        shift += b - a
    total, power, inverse = np.zeros_like(x), np.ones_like(x), _UNIT / x
    magnitude, before = np.zeros(x.shape), np.ones(x.shape)
    best = Estimate(total.copy(), np.full(x.shape, np.inf))
    for coefficient in coefficients:
        term = coefficient * power
        size = np.abs(term)
        total, magnitude, power = total + term, magnitude + size, power * inverse
        errors = 4 * (size + before + ROUNDING * magnitude)
        better = errors < best.errors
        best.values[better], best.errors[better] = total[better], errors[better]
        if not (size + before > ROUNDING * magnitude / 8).any():
            break
        before = size
    half, exponent = np.exp(x / 2), (1 - shift) * log_x  # exp(x) alone may overflow
    return best.times(np.exp(exponent) * half, 2 + 2 * np.abs(exponent)).times(half)
