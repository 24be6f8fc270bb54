"""Elementary functions that keep their relative accuracy at small complex arguments, and guards of range."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import AccuracyError
from ._evaluator import Numeric

_SAFE = 1e300


def as_complex(real: Numeric, imag: Numeric) -> np.ndarray:
    """real + i imag, keeping infinities and the sign of zero."""
    result = np.empty(np.shape(real), complex)
    result.real, result.imag = real, imag
    return result


def exact_sum(x: Numeric, y: Numeric) -> tuple[Numeric, Numeric]:
    """The rounded sum, and what the rounding has lost (Knuth)."""
    total = x + y
    part = total - x
    return total, (x - (total - part)) + (y - part)


def exact_product(x: Numeric, y: Numeric) -> tuple[Numeric, Numeric]:
    """The rounded product, and what the rounding has lost (Dekker)."""

    def halves(value: Numeric) -> tuple[Numeric, Numeric]:
        spread = value * (2.0**27 + 1)
        upper = spread - (spread - value)
        return upper, value - upper

    (a, b), (c, d), rounded = halves(x), halves(y), x * y
    return rounded, ((a * c - rounded) + a * d + b * c) + b * d


def log1p(z: Numeric, one_plus: Numeric = None) -> Numeric:
    """log(1 + z). Near z = -1, a caller that knows 1 + z better than that sum does passes it too."""
    if not np.iscomplexobj(z):
        return np.log1p(z)
    x, y = np.array(z.real), np.array(z.imag)  # contiguous copies, which vectorise
    across, up = (1 + x, y) if one_plus is None else (one_plus.real, one_plus.imag)
    excess = x * (2 + x) + y * y  # |1 + z|**2 - 1
    real = np.log1p(np.maximum(excess, -0.75)) / 2
    awkward = ~((excess > -0.75) & (excess < 1e300))
    if awkward.any():
        real = np.where(awkward, np.log(np.abs(as_complex(across, up))), real)
    return as_complex(real, np.arctan2(up, across))


def expm1(z: Numeric) -> Numeric:
    """exp(z) - 1, from real functions that NumPy vectorises."""
    if not np.iscomplexobj(z):
        return np.expm1(z)
    x, tangent = np.array(z.real), np.tan(z.imag / 2)
    sine = 2 * tangent / (1 + tangent * tangent)
    imag = np.exp(x) * sine
    return as_complex(np.expm1(x) - imag * tangent, imag)


def expm1_over(c: Numeric, w: Numeric) -> Numeric:
    """(exp(c w) - 1) / c, which is w at c = 0."""
    if abs(c) < 1e-30:
        return w
    return expm1(c * w) * (1 / c)


def exprel(z: Numeric) -> Numeric:
    """(exp(z) - 1) / z, which is 1 at z = 0."""
    return np.where(np.abs(z) < 1e-20, 1.0, expm1(z) / z)


def log_ratio(excess: Numeric, ratio: Numeric) -> Numeric:
    """log(ratio), where ratio = 1 + excess."""
    return np.where(np.abs(excess) < 0.5, log1p(excess), np.log(ratio))


def log_mixture(share: Numeric, w: Numeric) -> Numeric:
    """log(1 - share + share exp(w))."""
    return w if share == 1 else log1p(share * expm1(w))


def sign(x: Numeric) -> Numeric:
    return np.sign(x).astype(int) if isinstance(x, np.ndarray) else int(np.sign(x))


def product(factors: Sequence[Numeric], logarithm: Callable[[], Numeric]) -> Numeric:
    """A positive product; by its logarithm if a step would leave the range of doubles."""
    total, safe = np.float64(1), np.True_
    for factor in factors:
        total = total * factor
        for size in (abs(factor), abs(total)):
            safe = safe & (size > 1 / _SAFE) & (size < _SAFE)
    return total if _all(safe) else np.where(safe, total, np.exp(logarithm()))[()]


def _all(flags: Numeric) -> bool:
    """For one flag, far faster than NumPy's."""
    return bool(flags.all() if isinstance(flags, np.ndarray) else flags)


def representable(x: Numeric) -> Numeric:
    """A number that further steps divide by, so that it may not have underflowed."""
    if not _all(abs(x) > 1 / _SAFE):
        raise AccuracyError("a moment of the multiplier underflows in doubles; use the mpmath back end")
    return x


def binomial(n: int, k: int) -> float:
    return float(math.comb(n, k))


def supported(v: Numeric, low: Numeric, high: Numeric, density: Callable[[Numeric], Numeric]) -> Numeric:
    """`density` on (low, high], and zero elsewhere."""
    result = np.where(np.isnan(v), np.nan, 0.0)
    inside = (v > low) & (v <= high)
    result[inside] = density(v[inside])
    return result


def constant(value: Numeric, like: Numeric) -> Numeric:
    return np.where(np.isnan(like), np.nan, value)
