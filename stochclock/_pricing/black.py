"""Black's implied volatility."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, log_ndtr, ndtr, ndtri_exp

from .._arrays import EPSILON, Floats, real_array
from .contracts import MOST_OPTIONS, Contracts, checked

_ROOT_2, _ROOT_2PI = math.sqrt(2), math.sqrt(2 * math.pi)


def implied_volatility(
    price: ArrayLike,
    *,
    spot: ArrayLike | None = None,
    strike: ArrayLike,
    maturity: ArrayLike,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    option: ArrayLike = "call",
    forward: ArrayLike | None = None,
) -> Any:
    """The volatility at which Black's formula gives `price`. The other arguments are those of `price`.

    It is 0 at the lower no-arbitrage bound and infinite at the upper, and so within rounding of them.
    Outside the bounds it is NaN, with a warning; at maturity 0 or strike 0 it is NaN. Deep in the money,
    rounding leaves a price few digits of time value: `greeks` gives a model's volatility without that loss.

    >>> import stochclock as sc
    >>> print(f"{sc.implied_volatility(10.450583572, spot=100, strike=100, maturity=1, rate=0.05):.9f}")
    0.200000000
    """
    prices = real_array("price", price, MOST_OPTIONS)
    terms = checked(spot, strike, maturity, rate, dividend, option, forward=forward, price_shape=prices.shape)
    prices = np.broadcast_to(prices, terms.shape).ravel()
    terms = terms._replace(precision=max(map(_precision, (price, spot, forward))))
    outside = terms.is_too_low(prices) | (prices > terms.ceiling + terms.rounding)
    if outside.any():
        message = f"{outside.sum():,} of {outside.size:,} prices lie outside the no-arbitrage bounds"
        warnings.warn(f"{message} and have no implied volatility", stacklevel=2)
    return terms.shaped(quoted_volatility(np.where(outside, np.nan, prices), terms))


def quoted_volatility(prices: Floats, terms: Contracts) -> Floats:
    """Of prices within the bounds. A distance from a bound that is mere rounding counts as none."""
    value = (prices - terms.intrinsic) * terms.has_time_value(prices) / terms.asset
    value[prices >= terms.ceiling - terms.rounding] = np.inf
    return volatility(value, terms.moneyness, terms.maturity)


def _precision(values: ArrayLike | None) -> float:
    """Single-precision numbers carry their own, coarser rounding into doubles."""
    return float(np.finfo(np.float32).eps) if np.asarray(values).dtype == np.float32 else EPSILON


def volatility(value: Floats, k: Floats, t: Floats) -> Floats:
    """From the `value`, over the discounted forward, of the option that is out of the money."""
    with np.errstate(all="ignore"):
        target = np.log(value) - np.minimum(k, 0)  # a put at k is exp(k) calls at -k
        deviation = np.where(target >= 0, np.inf, np.where(target == -np.inf, 0, np.nan))
        inside = np.isfinite(target) & (target < 0) & np.isfinite(k)
        deviation[inside] = _solve(target[inside], np.abs(k[inside]))
        return np.where((t > 0) & np.isfinite(k), deviation / np.sqrt(t), np.nan)


def _solve(target: Floats, k: Floats) -> Floats:
    """The logarithm of a call is concave in the deviation, so Newton's method climbs to the root."""
    d = ndtri_exp(target)
    root = np.sqrt(d * d + 2 * k)
    s = np.maximum(np.where(d < 0, 2 * k / (root - d), d + root), _ROOT_2PI * np.exp(target))
    for _ in range(60):
        d1 = s / 2 - k / s
        log_value = _log_call(k, s, d1)
        step = (target - log_value) * _ROOT_2PI * np.exp(log_value + d1 * d1 / 2)
        s = s + np.where(np.isfinite(step), step, 0)
        if not (np.abs(step) > 1e-9 * s).any():
            break
    return s


def _log_call(k: Floats, s: Floats, d1: Floats) -> Floats:
    d2, h = d1 - s, k / s
    mills = erfcx(h / _ROOT_2) * (_ROOT_2PI / 2)
    first = 1 - h * mills
    # The difference of two Mills ratios, by its Taylor series where it would cancel.
    series = s * (first + s * s / 24 * ((h * h + 3) * first - 1)) / _ROOT_2PI
    difference = np.where(s < 2e-3, series, (erfcx(-d1 / _ROOT_2) - erfcx(-d2 / _ROOT_2)) / 2)
    near_ceiling = np.log1p(-ndtr(-d1) - np.exp(k + log_ndtr(d2)))
    return np.where(d1 > 0.5, near_ceiling, np.log(difference) - d1 * d1 / 2)
