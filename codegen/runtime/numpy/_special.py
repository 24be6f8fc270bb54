"""Meijer's G and the exponential integrals, on arrays."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.special import exp1

from ._asymptotic import exponential_series
from ._barnes import GammaRatio, Strip, inverse_mellin
from ._estimates import ROUNDING, Estimate, Method, best_of, vouched
from ._evaluator import Numeric
from ._hypergeometric import hyper, hyperm1
from ._polylog import polylog

__all__ = ["expint", "hyper", "hyperm1", "meijer_g", "polylog"]


def meijer_g(upper: Sequence[float], lower: Sequence[float], x: Numeric) -> Numeric:
    """Meijer's G with m = q = p + 1 and n = 0."""
    return vouched(partial(_meijer_g, sorted(upper), sorted(lower)), x)


def _meijer_g(upper: Sequence[float], lower: Sequence[float], x: np.ndarray) -> Estimate:
    ratio, size = GammaRatio([(b, 1) for b in lower], [(a, 1) for a in upper]), np.abs(x)

    def far_out(x: np.ndarray) -> Estimate:
        """Reflection takes the gamma functions to those of a pFp."""
        ratios = [(1 - a, 1 - b) for a, b in zip(upper, lower[1:], strict=True)]
        return exponential_series(ratios, 1 - lower[0], -x, np.log(x))

    def by_contour(most: float, x: np.ndarray) -> Estimate:
        strip = Strip(-lower[0], -lower[0] + 2 * most + 2 * len(lower), -math.tan(math.pi / 6))
        return inverse_mellin(ratio, np.log(x), 1 / np.sqrt(np.abs(x) + 1), strip)

    methods: list[tuple[Numeric, Method]] = [(size > 32, far_out)]
    methods += [
        ((size > least) & (size <= most), partial(by_contour, most))
        for least, most in ((0, 2), (2, 32), (32, 128), (128, 512))
    ]
    return best_of(x, methods)


def expint(order: Numeric, x: Numeric) -> Numeric:
    """The generalised exponential integral, x**(order - 1) Gamma(1 - order, x)."""
    return vouched(_first_expint, x) if order == 1 else meijer_g([order], [order - 1, 0], x)


def _first_expint(x: np.ndarray) -> Estimate:
    positive, size = (x.imag == 0) & (x.real > 0), np.abs(x)
    values = np.empty_like(x)
    values[positive], values[~positive] = exp1(x.real[positive]), exp1(x[~positive])
    # For complex arguments SciPy sums the series near 0 and beside the negative axis, where it may cancel.
    by_series = ~positive & ((size < 5) | ((size < 40) & (x.real < -2 * np.abs(x.imag))))
    largest_term = np.where(by_series, np.exp(size) / (1 + size), 0)
    return Estimate(values, ROUNDING * (20 * np.abs(values) + 8 * largest_term))
