"""The cumulant generating function K(z) = log E[exp(z Y)] of a law, with the scales that inversions need."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Complexes, Floats
from .._seam.jumps import first_fall
from .._seam.marginal import Marginal
from .numerics.estimates import Quantity
from .numerics.long_lines import exponent_on_line


class Transform:
    def __init__(self, law: Marginal) -> None:
        self.law, self.low, self.high = law, law.low, law.high
        self.mean, self.deviation = _place(law) if law.has_heavy_tail else _moments(law)
        self.scale = min(filter(None, (1 / max(self.deviation, law.size), -self.low, self.high)))
        self.reach = (1e295 if law.jumps else 1e145) * min(1.0, self.scale)  # others may square z
        self._last_line: tuple[tuple[float, float, int], tuple[Complexes, Floats]] | None = None

    def __call__(self, z: Any) -> Any:
        return self.with_noise(z)[0]

    def with_noise(self, z: Complexes) -> tuple[Complexes, Floats]:
        """K and its absolute error."""
        exponent = self.law.cgf(z)
        return exponent, self.law.noise * np.abs(exponent)

    def on_line(self, z: float, step: float, count: int) -> tuple[Complexes, Floats]:
        """`with_noise` at `count` heights above z. The last line is kept, since a search for a root repeats it."""
        last = self._last_line
        if last is None or last[0] != (z, step, count):
            heights = np.arange(count, dtype=np.float64) * step
            values = exponent_on_line(self.law.cgf, z, heights, self._frequencies)
            last = self._last_line = (z, step, count), values
        return last[1]

    @cached_property
    def _frequencies(self) -> list[float]:
        poisson = [
            (weight, part.jumps) for weight, part in self.law.summands if part.jumps and part.is_poisson
        ]
        return sorted(
            {weight * end for weight, jumps in poisson for end in (jumps.size, jumps.least)} - {0.0}
        )

    def interval(self, quantity: Quantity) -> tuple[float, float]:
        """Where a contour may cross the real axis: the transform of a tail has a pole at 0."""
        return (
            0.0 if quantity is Quantity.UPPER else self.low,
            0.0 if quantity is Quantity.LOWER else self.high,
        )


def _moments(law: Marginal) -> tuple[float, float]:
    mean, variance = law.cumulant(1), law.cumulant(2)
    if not (math.isfinite(mean) and 1e-290 < variance < 1e290):
        raise ValueError(f"the variance at t = {law.t} must lie between 1e-290 and 1e290, not {variance:.3g}")
    return mean, math.sqrt(variance)


def _place(law: Marginal) -> tuple[float, float]:
    """What stands for the mean and the deviation, which may be infinite or say nothing of the bulk."""
    height = first_fall(law.cgf, min(0.5, -law.log_atom / 2))
    if not height:
        raise ValueError(f"the width of {law!r} must lie between 1e-130 and 1e130")
    return float(law.cgf(np.array([1j * height]))[0].imag) / height, 1 / height
