"""The regularised incomplete gamma functions at exp(r), continued to complex r."""

import numpy as np
from scipy.special import digamma, gammainc, gammaincc, gammainccinv, gammaincinv, gammaln, roots_legendre

from ._evaluator import Numeric

_NODES, _WEIGHTS = roots_legendre(18)
# The trapezoid rule on (0, oo) for an integrand that decays exponentially.
_STEPS = np.arange(-38, 44) / 10
_BEYOND = np.exp(_STEPS - np.exp(-_STEPS))
_BEYOND_WEIGHTS = _BEYOND * (1 + np.exp(-_STEPS)) / 10

gamma_p = gammainc
gamma_q = gammaincc
inverse_gamma_p = gammaincinv
inverse_gamma_q = gammainccinv


def _change(a: Numeric, r: np.ndarray) -> Numeric:
    """What P gains from Re r to r. SciPy has it for real arguments only, but its derivative is elementary."""
    if not np.iscomplexobj(r):
        return 0
    angles = r.imag[..., None] * ((_NODES + 1) / 2)
    tangent = np.tan(angles / 2)
    sine = 2 * tangent / (1 + tangent * tangent)
    x = np.exp(r.real)[..., None]
    size = np.exp(a * r.real[..., None] - x - gammaln(a) + x * sine * tangent)
    tangent = np.tan((a * angles - x * sine) / 2)
    size /= 1 + tangent * tangent
    change = (1j * (size * (1 - tangent * tangent) @ _WEIGHTS) - 2 * (size * tangent @ _WEIGHTS)) * r.imag / 2
    return np.where(r.imag == 0, 0, change)


def gamma_p_at_exp(a: Numeric, r: np.ndarray) -> Numeric:
    return gammainc(a, np.exp(r.real)) + _change(a, r)


def gamma_q_at_exp(a: Numeric, r: np.ndarray) -> Numeric:
    return gammaincc(a, np.exp(r.real)) - _change(a, r)


def _fall(a: Numeric, r: np.ndarray) -> np.ndarray:
    """At real r. The density of r has the slope (r - digamma(a)) times itself in a: integrate over the shorter tail."""
    middle, log_gamma = digamma(a), gammaln(a)
    x = np.exp(r)
    # Below, P is the sum of x**(a + k) exp(-x) / Gamma(a + k + 1), whose slopes have one sign for x <= a + 1/2.
    below = x < a + 0.5
    orders = a + np.arange(1, 40 + 10 * np.sqrt(a))
    ratios = np.cumprod(np.where(below, x, 0)[..., None] / orders, axis=-1)
    series = digamma(a + 1) - r + (ratios * (digamma(orders + 1) - r[..., None])).sum(axis=-1)
    result = np.asarray(np.exp(a * r - x - gammaln(a + 1)) * series)
    far, beyond = x[~below][:, None], _BEYOND * (1 + np.sqrt(a))
    rise = np.log1p(beyond / far)
    density = np.exp((a - 1) * rise - beyond) * (r[~below][:, None] + rise - middle)
    tail = (density * _BEYOND_WEIGHTS).sum(axis=1) * (1 + np.sqrt(a))
    result[~below] = np.where(far[:, 0] < 2000, np.exp((a - 1) * r[~below] - far[:, 0] - log_gamma) * tail, 0)
    return result


def gamma_p_fall_at_exp(a: Numeric, r: np.ndarray) -> Numeric:
    """Minus the derivative of P(a, exp(r)) in a."""
    if not np.iscomplexobj(r):
        return _fall(a, r)
    path = r.real[..., None] + 1j * r.imag[..., None] * ((_NODES + 1) / 2)
    slopes = np.exp(a * path - np.exp(path) - gammaln(a)) * (path - digamma(a))
    return _fall(a, r.real) - np.where(r.imag == 0, 0, 0.5j * r.imag * (slopes * _WEIGHTS).sum(axis=-1))
