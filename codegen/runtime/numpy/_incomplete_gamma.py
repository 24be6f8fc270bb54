"""The regularised incomplete gamma functions at exp(r), continued to complex r."""

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, gammaln, roots_legendre

from ._evaluator import Numeric

_NODES, _WEIGHTS = roots_legendre(18)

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
