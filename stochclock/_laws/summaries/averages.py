"""What the sums and the integrals behind `expect` and `entropy` share."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, SupportsFloat

import numpy as np

from ..._arrays import Floats

# Real or complex values at points less the drift, given the logarithm of the density or the mass at each.
Function = Callable[[Floats, Floats], Any]

DEEPEST = 700.0  # e-folds below the probability of the whole range, to which a tail is followed


class Average(NamedTuple):
    """The integral of a function over a range, in some unit of probability."""

    value: Any = 0.0
    error: Any = 0.0
    size: Any = 0.0  # the integral of the modulus
    mass: Any = 0.0  # and that of 1

    @property
    def relative_error(self) -> float:
        return float(np.nan_to_num(self.error and self.error / self.size, nan=math.inf, posinf=math.inf))


def total(*parts: Average) -> Average:
    """The sum of `parts`, whose fields may be arrays."""
    return Average(*(sum(map(np.sum, field)) for field in zip(Average(), *parts, strict=True)))


def of_points(func: Callable[[Any], Any], shift: float) -> Function:
    """A caller's function of x, which may take arrays or only single numbers."""

    def one(x: float) -> Any:
        try:
            return func(x)
        except OverflowError:
            return math.inf

    def values(y: Floats, _: Floats) -> Any:
        x = y + shift
        # Much of a law can lie within rounding of mu t, and each point must keep its side.
        x = np.where((x == shift) & (y != 0), np.nextafter(shift, np.copysign(np.inf, y)), x)
        try:
            found = np.asarray(func(x.copy())) if x.size > 1 else None
        except Exception:  # a true fault shows again below
            found = None
        if found is None or found.shape != x.shape:
            found = np.array([one(point) for point in x])
        if found.dtype.kind == "O" and all(isinstance(item, SupportsFloat) for item in found.flat):
            found = found.astype(float)
        if found.shape != x.shape or found.dtype.kind not in "biufc":
            raise ValueError(f"func must give one number for each point, not {found[0]!r:.60}")
        return found.astype(complex if found.dtype.kind == "c" else float)

    return values


def surprise(_: Floats, log: Floats) -> Floats:
    """The function whose mean is the entropy."""
    return np.where(log == -np.inf, 0, -log)
