"""Taylor coefficients by Cauchy's integral, for clocks whose formulas do not give them."""

from collections.abc import Callable
from functools import lru_cache, wraps

import numpy as np
from scipy.special import gammaln

from ._elementary import log1p
from ._evaluator import Numeric
from ._exponent import Shape
from ._kernel import warn_unless
from ._stieltjes import cumulant_from_cut

_SWITCH = 0.5
_TERMS = 30


def _around(radius: float, count: int) -> np.ndarray:
    return radius * np.exp(2j * np.pi * np.arange(count) / count)


def with_series(shape: Callable[..., Numeric]) -> Callable[..., Numeric]:
    """For a shape whose terms cancel at 0, where it vanishes: its Taylor polynomial takes over there."""

    @lru_cache(maxsize=64)
    def coefficients(*parameters: float) -> np.ndarray:
        return np.append(0, np.fft.fft(shape(_around(1, 64), *parameters)).real[1:_TERMS] / 64)

    @wraps(shape)
    def switched(x: np.ndarray, *parameters: float) -> np.ndarray:
        small = np.abs(x) < _SWITCH
        values = np.empty_like(x)
        values[small] = np.polynomial.polynomial.polyval(x[small], coefficients(*parameters))
        values[~small] = shape(x[~small], *parameters)
        return values

    return switched


def base_cumulant(shape: Shape, m: int, scale: Numeric, branched: bool, clean_cut: bool = False) -> Numeric:
    """The unregulated cumulant over the amplitude, from the circle on which rounding weighs least."""
    if clean_cut:
        return cumulant_from_cut(shape, m, scale)
    count = 8192
    best = np.inf, np.nan, 1.0
    for radius in (0.5, 0.8, 0.9, 0.97, 0.995) if branched else 2.0 ** np.arange(-4, 10):
        x = _around(radius, count if radius > 0.8 or m > 60 else 512)
        values = shape(log1p(x) if branched else x)
        coefficient = (-1) ** m * np.fft.fft(values)[m].real / len(x)
        best = min(
            best, (np.nan_to_num(np.abs(values).mean() / abs(coefficient), nan=np.inf), coefficient, radius)
        )
    loss, coefficient, radius = best
    warn_unless(loss < 3000, "the cumulant")
    return coefficient * np.exp(gammaln(m + 1) - m * np.log(radius * scale))
