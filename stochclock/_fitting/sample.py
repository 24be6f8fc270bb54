"""A checked sample of log-returns, and its first four moments."""

import math
import os
import warnings
from typing import Any, NamedTuple

import numpy as np

from .. import _checks as checks
from .._arrays import Floats, real_array
from .._reading.series.return_kinds import FEWEST_RETURNS, look_like_prices

_MOST_RETURNS = 500_000_000
_SMALLEST, _LARGEST = 1e-50, 1e50  # of the standard deviation, whose powers the estimators take
_ROUNDING = 1e-12
_SUSPECT_DT = 12  # years; from here on it is likelier the number of periods in a year


class Moments(NamedTuple):
    """The variance is divided by N - 1; skewness and excess kurtosis are plain ratios of central moments."""

    mean: float
    variance: float
    skewness: float
    excess_kurtosis: float


def is_read(returns: Any) -> bool:
    """Whether it is what `read_returns` gave. A frame offers its columns as attributes."""
    return (
        hasattr(returns, "per_year")
        and hasattr(returns, "returns")
        and not hasattr(type(returns), "__array__")
    )


def checked_dt(dt: float | None) -> float:
    if dt is None:
        raise ValueError("dt is needed: the length of one period in years, such as 1 / 252")
    if (dt := checks.positive("dt", dt)) >= _SUSPECT_DT:
        message = f"dt is the length of a period in years; for {dt:g} periods a year, pass dt=1 / {dt:g}"
        warnings.warn(message, stacklevel=4)
    return dt


def checked_returns(returns: Any) -> Floats:
    """A read-only copy of a list, an array, a Series or a table of one column."""
    if isinstance(returns, str | os.PathLike) or callable(getattr(returns, "read", None)):
        raise ValueError("returns must be numbers, not a file: fit one with fit(read_returns(file))")
    values = real_array("returns", returns, _MOST_RETURNS)
    if values.size != max(values.shape, default=1):
        raise ValueError(
            f"returns must be one series of numbers, not an array of shape {values.shape}; fit_joint takes several"
        )
    values = values.flatten()
    if values.size < FEWEST_RETURNS:
        raise ValueError(f"returns must hold at least {FEWEST_RETURNS} values, not {values.size}")
    if (bad := np.flatnonzero(~np.isfinite(values))).size:
        raise ValueError(
            f"returns must be finite, but {bad.size:,} of them are missing or infinite, the first at "
            f"position {bad[0]}; drop them, as with Series.dropna()"
        )
    if (size := np.abs(values).max()) > _LARGEST:
        raise ValueError(f"returns must be at most {_LARGEST:g} in size, not {size:g}")
    if values.std() <= max(_SMALLEST, _ROUNDING * size):
        raise ValueError("returns are constant, so no model can be fitted to them")
    if look_like_prices(values):
        message = "all the returns are positive and large; if they are prices, pass np.diff(np.log(prices))"
        warnings.warn(message, stacklevel=4)
    values.flags.writeable = False
    return values


def sample_moments(returns: Floats) -> Moments:
    """The moments by the paper's conventions. A constant resample has the variance 0."""
    mean = float(returns.mean())
    deviations = returns - mean
    squares = deviations * deviations
    if not (second := float(squares.mean())):
        return Moments(mean, 0.0, 0.0, 0.0)
    return Moments(
        mean=mean,
        variance=second * returns.size / (returns.size - 1),
        skewness=_third_moment(squares * deviations, mean, second) / second**1.5,
        excess_kurtosis=float((squares * squares).mean()) / second**2 - 3,
    )


def checked_moments(given: Any) -> Moments:
    """From four numbers in the order of `Moments`, or a mapping or a Series with its names."""
    try:
        is_named = hasattr(given, "keys") and any(isinstance(key, str) for key in given.keys())  # noqa: SIM118
        moments = Moments(**given) if is_named else Moments(*given[:5])
    except (TypeError, KeyError, IndexError):
        raise ValueError(f"moments must be the four numbers {', '.join(Moments._fields)}") from None
    moments = Moments(*map(checks.finite, Moments._fields, moments))
    if not _SMALLEST**2 <= moments.variance <= _LARGEST**2:
        raise ValueError(
            f"variance must lie in [{_SMALLEST**2:g}, {_LARGEST**2:g}], not {moments.variance:g}"
        )
    return moments


def _third_moment(cubes: Floats, mean: float, second: float) -> float:
    """0 where it is mere rounding, whose sign would choose the direction of the jumps."""
    third = float(cubes.mean())
    noise = 8 * math.ulp(1.0) * (float(np.abs(cubes).mean()) + abs(mean) * second)
    return third if abs(third) > noise else 0.0
