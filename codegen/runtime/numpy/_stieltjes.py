"""The Levy density and the cumulants of a clock that is known by its exponent alone.

The base density is the Laplace transform of the exponent's imaginary part along the cut. On a clean cut that
part has its own digits; on any other, only those of the whole exponent.
"""

from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from ._elementary import as_complex
from ._evaluator import Numeric
from ._exponent import Shape
from ._interpolation import spread_density
from ._kernel import warn_unless
from ._quadrature import integrate

_STEPS = (1 / 8, 1 / 32, 1 / 128)
_LOG_DEPTHS = np.concatenate([[-80, -48, -32], np.arange(-24, 32, 2), np.geomspace(32, 700, 16)])


def density_from_cut(shape: Shape, z: np.ndarray, scale: Numeric, clean_cut: bool = False) -> np.ndarray:
    """The regulated density over the amplitude."""

    def at(sizes: np.ndarray) -> np.ndarray:
        values = [np.nan if np.isnan(size) else _density(shape, size, clean_cut) for size in sizes.flat]
        return np.reshape(values, sizes.shape)

    return np.asarray(scale * spread_density(at, z * scale, shape.n))


def _density(shape: Shape, size: float, clean_cut: bool) -> Numeric:
    for step in _STEPS:
        fine, coarse, rounding = _trapezoid_sums(shape, size, clean_cut, step)
        if settled := abs(fine - coarse) <= 5e-13 * fine + 1e-15 * rounding:
            break
    warn_unless(settled and rounding <= 3000 * fine, "the Levy density")
    return fine


def _trapezoid_sums(shape: Shape, size: float, clean_cut: bool, step: float) -> Numeric:
    """The density, the same with every other node, and what rounding can do to it."""
    log_depths = np.arange(-48, max(np.log(750 * shape.kernel.scale(shape.n) / size), 0), step)
    depths, on_cut = np.exp(log_depths), shape(as_complex(log_depths, np.pi))
    rounding = np.abs(on_cut.imag) if clean_cut else np.abs(on_cut) + 1
    rows = np.array([-on_cut.imag, -on_cut.imag * np.resize([2, 0], len(depths)), rounding])
    rows *= step / np.pi * depths

    def base(v: np.ndarray) -> Numeric:
        return rows @ np.exp(-np.outer(depths, size / v)) * np.exp(-size / v) / v

    return shape.kernel.average(base, shape.n)


@lru_cache(maxsize=256)
def _log_moment_of_cut(shape: Shape, m: int) -> tuple[float, bool]:
    def log_integrand(log_depths: np.ndarray) -> Numeric:
        height = np.abs(shape(as_complex(log_depths, np.pi)).imag)
        return np.log(height) + log_depths - (m + 1) * np.logaddexp(0, log_depths)

    peak = log_integrand(_LOG_DEPTHS).max()
    integral = integrate(lambda log_depths: np.exp(log_integrand(log_depths) - peak)[None], _LOG_DEPTHS)
    return peak + np.log(integral.values[0] / np.pi), bool(integral.reliable[0])


def cumulant_from_cut(shape: Shape, m: int, scale: Numeric) -> Numeric:
    """The unregulated cumulant over the amplitude, for a clean cut: an integral in which nothing cancels."""
    logarithm, reliable = _log_moment_of_cut(shape, m)
    warn_unless(reliable, "the cumulant")
    return np.exp(logarithm + gammaln(m + 1) - m * np.log(scale))
