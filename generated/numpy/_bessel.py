# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The logarithm of the Bessel function K, continuous in the right half-plane."""

import numpy as np
from scipy.special import kve

from ._evaluator import Numeric


def _scaled(order: float, x: Numeric) -> Numeric:
    """K exp(x). SciPy gives up at 1e9, where two terms of the asymptotic series are exact."""
    return np.where(
        np.abs(x) > 1e8, np.sqrt(np.pi / (2 * x)) * (1 + (order**2 - 0.25) / (2 * x)), kve(order, x)
    )


def log_besselk(order: Numeric, x: Numeric) -> Numeric:
    """Each step up in order multiplies by a ratio with a positive real part, so no logarithm crosses its cut."""
    steps, low = divmod(abs(order), 1)
    value = _scaled(low, x)
    total = np.log(value) - x
    if steps:
        ratio = value / _scaled(1 - low, x)
        for step in range(int(steps)):
            ratio = 1 / ratio + 2 * (low + step) / x
            total = total + np.log(ratio)
    return total
