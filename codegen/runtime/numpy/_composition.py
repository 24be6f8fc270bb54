"""What the transforms and cumulants of composed processes need. A transform is +inf where it diverges."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ._evaluator import Numeric

_NO_EXPONENT = -(2**24)  # of a zero


def unless_divergent(transform: Callable[..., Numeric], point: Numeric, *more: Numeric) -> Numeric:
    """A clock's transform, which is +inf at -inf and NaN at NaN without being asked."""
    if np.isfinite(point).all():
        return transform(point, *more)
    diverges = point == -np.inf
    settled = diverges | np.isnan(point)
    values = transform(*(np.where(settled, 0, each) for each in (point, *more)))
    return np.where(settled, np.where(diverges, np.inf, np.nan), values)


def require_ordered(s: Numeric, t: Numeric) -> None:
    if np.any(late := s > t):
        first, last = (np.broadcast_to(each, np.shape(late))[late].flat[0] for each in (s, t))
        raise ValueError(f"s must be at most t, but s is {first:g} and t is {last:g}")


def increment(transform: Callable[[Numeric], Numeric], s: Numeric, t: Numeric) -> Numeric:
    """transform(t) - transform(s), for a transform that is 0 at time 0 and diverges at t if it does at s."""
    require_ordered(s, t)
    later = transform(t)
    if not np.any(s):
        return later + s if np.ndim(s) else later
    change = np.where(later == np.inf, later, later - transform(s))
    return np.where((s == t) & (later == np.inf), 0, change)


def times_power(value: Numeric, base: Numeric, power: Numeric) -> Numeric:
    """value * base**power for base >= 0, also where the power alone would leave the range of doubles."""
    half = base ** (power / 2)
    return value * half * half


def times_power_increment(value: Numeric, power: Numeric, s: Numeric, t: Numeric) -> Numeric:
    """value * (t**power - s**power), without cancellation."""
    require_ordered(s, t)
    logarithm = np.where(2 * s > t, np.log1p((s - t) / t), np.log(s / t))
    return np.where(s == t, 0.0, times_power(value * -np.expm1(power * logarithm), t, power))


@cache
def _binomials(n: int) -> np.ndarray:
    return np.array([float(math.comb(n, i)) for i in range(n + 1)])


class BellPolynomials:
    """B(n, k) in cumulant(1), cumulant(2) and so on, for k <= n <= order.

    Each is kept as a mantissa and a binary exponent, since B(n, n) = cumulant(1)**n may underflow and yet matter.
    """

    def __init__(self, cumulant: Callable[[int], Numeric], order: int) -> None:
        values = np.array(np.broadcast_arrays(*map(cumulant, range(1, order + 1))), float)
        sizes, scales = np.frexp(np.moveaxis(values, 0, -1)[..., None])
        self._mantissas = np.zeros((*values.shape[1:], order + 1, order + 1))
        self._exponents = np.zeros(self._mantissas.shape, np.int32)
        self._mantissas[..., 0, 0] = 1
        for n in range(1, order + 1):
            # B(n, k) is the sum over i of binomial(n - 1, i - 1) cumulant(i) B(n - i, k - 1).
            earlier = (..., slice(n - 1, None, -1), slice(n))
            weights, more = np.frexp(_binomials(n - 1)[:, None])
            before = self._mantissas[earlier]
            terms = np.where(before == 0, 0, weights * sizes[..., :n, :] * before)
            exponents = more + scales[..., :n, :] + self._exponents[earlier]
            top = np.where(terms == 0, _NO_EXPONENT, exponents).max(axis=-2)
            mantissas, extra = np.frexp(np.ldexp(terms, exponents - top[..., None, :]).sum(axis=-2))
            self._mantissas[..., n, 1 : n + 1] = mantissas
            self._exponents[..., n, 1 : n + 1] = np.where(mantissas == 0, 0, top + extra)

    def __call__(self, n: int, k: int, factor: Numeric) -> Numeric:
        """factor * B(n, k)."""
        mantissa = self._mantissas[..., n, k]
        return np.ldexp(np.where(mantissa == 0, 0, mantissa * factor), self._exponents[..., n, k])
