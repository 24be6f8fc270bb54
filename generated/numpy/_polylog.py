# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The polylogarithm of a whole order, on arrays."""

from functools import lru_cache, partial

import numpy as np
from scipy.special import factorial, zeta

from ._elementary import log1p
from ._estimates import ROUNDING, Estimate, best_of, polynomial, vouched
from ._evaluator import Numeric

_TERMS = 60


def polylog(order: int, x: Numeric) -> Numeric:
    """The sum over k >= 1 of x**k / k**order, continued to the plane cut along x > 1."""
    return vouched(partial(_anywhere, order), x)


def _anywhere(order: int, x: np.ndarray) -> Estimate:
    if order == 1:
        values = -log1p(-x)
        return Estimate(values, 3 * ROUNDING * np.abs(values))
    size = np.abs(x)
    regions = (
        (size <= 0.5, _near_zero),
        (size >= 2, _inverted),
        (x.real < 0, _near_minus_one),
        (True, _near_one),
    )
    return best_of(x, [(inside, partial(method, order)) for inside, method in regions], enough=1)


def _eta(orders: np.ndarray) -> np.ndarray:
    """-polylog at -1."""
    return np.where(orders == 1, np.log(2), (1 - 2.0 ** (1 - orders)) * zeta(orders))


@lru_cache(maxsize=256)
def _tables(order: int) -> dict[str, np.ndarray]:
    k = np.arange(float(max(_TERMS, order + 1)))
    plain = np.append(0, k[1:] ** -order)
    return {
        "zero": plain[plain * 0.5**k >= 1e-18 * (k > 0)],
        "one": np.where(k == order - 1, np.sum(1 / k[1:order]), zeta(order - k)) / factorial(k),
        "minus one": -_eta(order - k) / factorial(k),
        "infinity": (-2 * ((order - k) % 2 == 0) * _eta(order - k) / factorial(k))[: order + 1],
    }


def _near_zero(order: int, x: np.ndarray) -> Estimate:
    return polynomial(_tables(order)["zero"], x)


def _inverted(order: int, x: np.ndarray) -> Estimate:
    mirror = _near_zero(order, 1 / x).times((-1) ** (order + 1))
    return polynomial(_tables(order)["infinity"], np.log(-x)).plus(mirror)


def _near_minus_one(order: int, x: np.ndarray) -> Estimate:
    return polynomial(_tables(order)["minus one"], np.log(-x))


def _near_one(order: int, x: np.ndarray) -> Estimate:
    log_x = np.log(x)
    singular = np.where(x == 1, 0, -np.log(-log_x) * log_x ** (order - 1) / factorial(order - 1))
    return polynomial(_tables(order)["one"], log_x).plus(
        Estimate(singular, order * ROUNDING * np.abs(singular))
    )
