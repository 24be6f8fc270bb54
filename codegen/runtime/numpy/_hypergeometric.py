"""The hypergeometric function pFq for p <= q + 1, on arrays."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from ._asymptotic import exponential_series
from ._barnes import GammaRatio, Strip, inverse_mellin
from ._estimates import ROUNDING, Estimate, Method, best_of, polynomial, vouched
from ._evaluator import Numeric
from ._long_series import long_series

Parameters = Sequence[float]

_MOST_TERMS = 300
_NARROWEST_STRIP = 0.3
_BEND = math.tan(math.pi / 6)


def hyper(upper: Parameters, lower: Parameters, x: Numeric) -> Numeric:
    """pFq(upper; lower; x)."""
    return vouched(partial(_whole, upper, lower), x)


def hyperm1(upper: Parameters, lower: Parameters, x: Numeric) -> Numeric:
    """pFq(upper; lower; x) - 1."""
    return vouched(partial(_less_one, upper, lower), x)


def _less_one(upper: Parameters, lower: Parameters, x: np.ndarray) -> Estimate:
    first = x * (np.prod(upper, dtype=float) / np.prod(lower, dtype=float))
    if 0 in upper:
        return Estimate(first, np.zeros(x.shape))
    return _whole([1, *(a + 1 for a in upper)], [2, *(b + 1 for b in lower)], x).times(first, 4)


def _whole(upper: Parameters, lower: Parameters, x: np.ndarray) -> Estimate:
    above, below = Counter(map(float, upper)), Counter(map(float, lower))
    upper, lower = sorted((above - below).elements()), sorted((below - above).elements())
    if upper and -_MOST_TERMS < upper[0] < _NARROWEST_STRIP:
        return _less_one(upper, lower, x).plus(Estimate(np.ones(1), np.full(1, ROUNDING)))
    size, radius = np.abs(x), 0.5 if len(upper) > len(lower) else 4
    methods: list[tuple[Numeric, Method]] = [(size <= radius, partial(_series, upper, lower, radius))]
    if len(upper) > len(lower):
        # Towards x = 1 the cells shrink without end.
        continued = (size > 0) & (size < np.inf) & (np.abs(x - 1) > 1e-4)
        methods += [
            (continued & (side * (size - 1) >= 0), partial(_continued, upper, lower, side))
            for side in (-1, 1)
        ]
    else:
        if len(upper) == len(lower):
            methods.append(((size > 32) & (size < np.inf), partial(_far_out, upper, lower)))
        methods += [
            ((size <= most) & (size > most / 2 * (most > 8)), partial(long_series, upper, lower, most))
            for most in (8, 16, 32, 64, 128)
        ]
    return best_of(x, methods)


def _series(upper: Parameters, lower: Parameters, radius: float, x: np.ndarray) -> Estimate:
    k = np.arange(float(_MOST_TERMS))
    steps = radius / (k + 1)
    for a, b in zip(upper, lower, strict=False):  # in pairs, as either product alone may overflow
        steps *= (a + k) / (b + k)
    steps *= math.prod(a + k for a in upper[len(lower) :]) / math.prod(b + k for b in lower[len(upper) :])
    coefficients = np.cumprod(np.append(1, steps))
    matter = np.flatnonzero(~(np.abs(coefficients) < 1e-18))
    if matter[-1] == _MOST_TERMS:
        return Estimate(x * np.nan, np.full(x.shape, np.inf))
    return polynomial(coefficients[: matter[-1] + 1], x / radius)


def _barnes_integral(
    upper: Parameters, lower: Parameters, log_x: np.ndarray, reach: np.ndarray, strip: Strip
) -> Estimate:
    """At -x."""
    above, below = [(a, -1) for a in upper], [(b, -1) for b in lower]
    log_norm, noise = GammaRatio(above, below).log(0)
    integral = inverse_mellin(GammaRatio([(0, 1), *above], below), log_x, reach, strip)
    return integral.times(np.exp(-log_norm), noise)


def _continued(upper: Parameters, lower: Parameters, side: int, x: np.ndarray) -> Estimate:
    """For p = q + 1, inside (`side` = -1) or outside the unit circle."""
    log_x = np.log(-x)
    to_branch_point = np.hypot(log_x.real, np.pi - np.abs(log_x.imag))
    strip = Strip(0, min(upper[0], 20), side * _BEND)
    return _barnes_integral(upper, lower, log_x, np.minimum(to_branch_point, 2), strip)


def _far_out(upper: Parameters, lower: Parameters, x: np.ndarray) -> Estimate:
    """For p = q: an exponential part, and an algebraic one from a contour that hugs the poles on the right."""
    log_norm, noise = GammaRatio([(a, 1) for a in upper], [(b, 1) for b in lower]).log(0)
    exponential = exponential_series(zip(upper, lower, strict=True), 1, x, np.log(x))
    exponential = exponential.times(np.exp(-log_norm), noise)
    if not upper:
        return exponential
    # A pole of high order needs a wide berth.
    strip = Strip(0, min(upper[0], 20), bend=5, least_width=0.35 * (len(upper) + 1), asymptotic=True)
    return exponential.plus(_barnes_integral(upper, lower, np.log(-x), np.minimum(np.abs(x) / 100, 2), strip))
