# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Logarithms of the Bessel function K, continuous in the right half-plane."""

from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from ..errors import AccuracyError
from ._elementary import expm1_over, log1p
from ._evaluator import Numeric

_HIGHEST_ORDER = 1000
_TINY_ORDER = 1e-3  # below it, x**q K is nowhere near its limit at 0 for any double x
_TERMS = 16
_NODES, _WEIGHTS = special.roots_sh_legendre(16)


def log_besselk(order: Numeric, x: Numeric) -> Numeric:
    return log_besselk_from_logarithm(order, x, np.log(x))


def log_besselk_from_logarithm(order: Numeric, x: Numeric, log_x: Numeric) -> Numeric:
    """For an x that may have underflowed."""
    q = abs(order)
    return _log_reduced(q, x, log_x) + _log_limit(q) - q * log_x


def log_power_besselk(order: Numeric, x: Numeric) -> Numeric:
    """log(x**order K) for real x >= 0. SciPy's K serves wherever it stays in range."""
    q, x = abs(order), np.asarray(x)
    log_x = np.log(x)
    values = np.asarray(np.log(special.k1e(x) if q == 1 else special.kve(q, x)) - x + order * log_x)
    if (lost := ~np.isfinite(values) & (x > 0)).any():
        values[lost] = _log_reduced(q, x[lost], log_x[lost]) + _log_limit(q) + (order - q) * log_x[lost]
    values[x == 0] = (q - 1) * np.log(2) + special.gammaln(q) if order > 0 else np.inf
    return values


def log_besselk_ratio(order: Numeric, x: Numeric, s: Numeric) -> Numeric:
    """log K(x exp(s)) - log K(x) - order s, for x > 0. At negative orders and small x those terms all but cancel."""
    q, log_x = abs(order), np.log(x)
    moved = x * np.exp(s)
    reduced = _log_reduced(q, moved, log_x + s)
    if np.iscomplexobj(reduced):
        # On the imaginary axis the phase can be far smaller than the modulus, and a Levy density rests on it.
        faint = (s.imag == np.pi / 2) & (np.abs(moved) < q + 1)
        height = np.abs(moved[faint])
        reduced.imag[faint] = -np.arctan2(special.jv(q, height), -special.yv(q, height))
    return reduced - _log_reduced(q, x, log_x) - (q + order) * s


def _log_limit(q: float) -> float:
    """Of x**q K at x = 0."""
    return 0 if q < _TINY_ORDER else (q - 1) * np.log(2) + special.gammaln(q)


def _log_reduced(q: float, x: Numeric, log_x: Numeric) -> np.ndarray:
    """log(x**q K) less its limit at 0."""
    if q > _HIGHEST_ORDER:
        raise AccuracyError(f"the order of a Bessel function must be at most {_HIGHEST_ORDER} in size")
    x, log_x = np.asarray(x), np.asarray(log_x)
    near = (np.abs(x) ** 2 <= max(q, 1)) & (q >= _TINY_ORDER)
    values = np.empty_like(x)
    values[near] = _by_series(q, 2 * (log_x[near] - np.log(2)))
    values[~near] = _by_recurrence(q, x[~near], log_x[~near])
    return values


def _scaled(order: float, x: np.ndarray) -> np.ndarray:
    """K exp(x). SciPy gives up at 1e9, where two terms of the asymptotic series are exact."""
    far = np.sqrt(np.pi / (2 * x)) * (1 + (order**2 - 0.25) / (2 * x))
    return np.where(np.abs(x) > 1e8, far, special.kve(order, x))


def _by_recurrence(q: float, x: np.ndarray, log_x: np.ndarray) -> np.ndarray:
    """Each step up in order multiplies by a factor with a positive real part, so no logarithm crosses its cut."""
    steps = max(int(q - 0.5), 0)
    low = q - steps
    value = _scaled(low, x)
    total = np.log(value) + low * log_x - _log_limit(low)
    below = _scaled(low - 1, x) / value if steps else 0
    for order in low + np.arange(steps):
        total += log1p(x * below / (2 * order))
        below = 1 / (below + 2 * order / x)
    return total - x


def _mean_digamma(start: np.ndarray, length: float) -> np.ndarray:
    return np.asarray(special.digamma(start[:, None] + length * _NODES) @ _WEIGHTS)


@lru_cache(maxsize=64)
def _series(q: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Coefficients in y = x**2 / 4: those that stand alone, and two rows for those that pair up.

    Near a whole order, the term in y**(whole + k) and that in y**(q + k) are huge and opposite. Their ratio is
    -exp((q - whole) (log y + shift)), which lets them be summed without loss.
    """
    whole = round(q)
    j, k = np.arange(1, whole + _TERMS), np.arange(_TERMS)
    terms = np.cumprod(np.append(1, 1 / (j * np.where(j == whole, 1, j - q))))
    shift = -_mean_digamma(k + 1, whole - q) - _mean_digamma(whole + k + 1, q - whole)
    paired = terms[whole:] * (1 if whole else -q)
    alone = np.append(0, terms[1 : min(whole, _TERMS)])
    return alone, paired * np.exp((q - whole) * shift), paired * expm1_over(q - whole, shift)


def _by_series(q: float, log_y: np.ndarray) -> np.ndarray:
    whole, y = round(q), np.exp(log_y)
    alone, varying, steady = _series(q)
    if whole > 2 * _TERMS:  # the pairs are negligible, and their powers of y would overflow
        return np.asarray(log1p(polyval(y, alone)))
    lead = np.exp(min(q, whole) * log_y) * expm1_over(abs(q - whole), log_y)
    paired = lead * polyval(y, varying) + y**whole * polyval(y, steady)
    if whole:
        return np.asarray(log1p(polyval(y, alone) + paired))
    # Here the leading 1 is itself one of a pair.
    rest = y * (lead * polyval(y, varying[1:]) + polyval(y, steady[1:]))
    power = q * log_y + np.log(varying[0] / -q)
    return np.where(power.real < -1, log1p(rest - np.exp(power)), np.log(paired))
