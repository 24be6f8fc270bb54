# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Special functions that SciPy lacks or has to fewer digits, at one point. NaN means: not within 1e-13 here."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import exp1

from ._barnes import GammaRatio, inverse_mellin
from ._evaluator import Numeric

_MOST_CANCELLATION = 30
_MOST_TERMS = 300


def _series_less_one(upper: Sequence[float], lower: Sequence[float], x: complex) -> complex:
    if abs(x) > (0.6 if len(upper) > len(lower) else 50):
        return complex(np.nan)
    k = np.arange(_MOST_TERMS)
    with np.errstate(under="ignore"):
        ratios = x / (k + 1) * math.prod(a + k * 1.0 for a in upper) / math.prod(b + k * 1.0 for b in lower)
        terms = np.cumprod(ratios)
        total, size = terms.sum(), np.abs(terms).sum()
    return total if abs(terms[-1]) <= 1e-18 * size <= 1e-18 * _MOST_CANCELLATION * abs(total) else np.nan


def hyperm1(upper: Sequence[float], lower: Sequence[float], x: Numeric) -> Numeric:
    """pFq(upper; lower; x) - 1."""
    total = _series_less_one(upper, lower, x)
    if not np.isnan(total):
        return total
    first = x * math.prod(map(float, upper)) / math.prod(map(float, lower))
    return first * hyper([1, *(a + 1 for a in upper)], [2, *(b + 1 for b in lower)], x)


def hyper(upper: Sequence[float], lower: Sequence[float], x: Numeric) -> Numeric:
    """pFq(upper; lower; x), for p <= q + 1."""
    positive = min(upper, default=1) > 0
    tail = _series_less_one(upper, lower, x) if positive else hyperm1(upper, lower, x)
    if abs(tail) < 3 * abs(1 + tail):
        return 1 + tail
    if not positive or not upper or len(upper) < len(lower):
        return np.nan
    above, below = [(a, -1) for a in upper], [(b, -1) for b in lower]
    side = 0 if len(upper) == len(lower) else 1 if abs(x) > 1 else -1
    integral = inverse_mellin(GammaRatio([(0, 1), *above], below), -x, 0, min(upper), side)
    return integral * np.exp(-GammaRatio(above, below).log(0))


def meijer_g(upper: Sequence[float], lower: Sequence[float], x: Numeric) -> Numeric:
    """Meijer's G with m = q = p + 1 and n = 0, for x > 0."""
    if abs(x) > 1000:  # it falls like exp(-x)
        return 0.0
    ratio = GammaRatio([(b, 1) for b in lower], [(a, 1) for a in upper])
    low = -min(lower)
    return inverse_mellin(ratio, x, low, low + 2 * abs(x) + 2 * len(lower), -1)


def polylog(order: int, x: Numeric) -> Numeric:
    return x * hyper([1] * (order + 1), [2] * order, x)


def expint(order: Numeric, x: Numeric) -> Numeric:
    """The generalised exponential integral, x**(order - 1) Gamma(1 - order, x)."""
    return exp1(x) if order == 1 else meijer_g([order], [order - 1, 0], x)
