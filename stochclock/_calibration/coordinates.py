"""Coordinates in which the admissible models fill a box, and in which the misfit is well conditioned.

The mixture's density falls like exp(-left |x|) and exp(-right x), where left right / 2 is b over the largest
multiplier and (left - right) / 2 is theta. The mean-correcting measure exists where right > 1. A point is

    log(volatility), log(left), log(right - 1), log(1 + n), 10 c

where the volatility is that of the Black model with the same E[sqrt(S)], which fixes a. Regulation shrinks
the usual jump beside the largest; `left` is taken relative to that shrinkage, so that n can move alone.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from .._arrays import Floats
from .._grid import HIGHEST_DEGREE
from .._models.clocks import TemperedStable
from .._models.mixtures import GaussianMixture

VOLATILITY, LEFT, RIGHT, DEGREE, INDEX = range(5)
HIGHEST_INDEX = 0.99

# What it means to end at the lower and at the upper limit of each coordinate.
LIMITS = {
    VOLATILITY: ("a tends to 0", "a tends to infinity"),
    LEFT: ("b tends to 0", "theta and b tend to infinity, which leaves no downward jumps"),
    RIGHT: ("E[exp(X)] is at its bound", "-theta and b tend to infinity, which leaves no upward jumps"),
    DEGREE: ("n is 0", f"n is at its limit of {HIGHEST_DEGREE:g}"),
    INDEX: ("c is 0", f"c is at its limit of {HIGHEST_INDEX:g}"),
}


@dataclass(frozen=True)
class Family:
    """The models of one kind. `n` and `c` are None where they are free."""

    kind: str
    n: float | None
    c: float | None
    package: Path | None

    @property
    def axes(self) -> list[int]:
        return [VOLATILITY, LEFT, RIGHT] + [DEGREE] * (self.n is None) + [INDEX] * (self.c is None)

    def widened(self, point: Floats, n: float, c: float) -> Floats:
        """A point of the family with this n and c, as one of this family."""
        return np.append(point, [math.log1p(n), 10 * c])[self.axes]

    def place(self, point: Floats) -> tuple[float, float]:
        """n and c."""
        n = min(math.expm1(point[DEGREE]), HIGHEST_DEGREE) if self.n is None else self.n
        return n, float(point[-1]) / 10 if self.c is None else self.c

    def model(self, point: Floats) -> GaussianMixture:
        n, c = self.place(point)
        largest, shrinkage = multipliers(self.kind, n, self.package)
        left, right = math.exp(point[LEFT]) * shrinkage, 1 + math.exp(point[RIGHT])
        b, theta = largest * left * right / 2, (left - right) / 2

        def with_shape(a: float) -> GaussianMixture:
            return GaussianMixture(
                TemperedStable(a, b, c, kind=self.kind, n=n, package=self.package), theta=theta
            )

        whole, half = with_shape(1.0).log_laplace(np.array([-1.0, -0.5]))
        return with_shape(math.exp(2 * point[VOLATILITY]) / float(4 * whole - 8 * half))

    def box(self, volatility: float, deviation: float) -> tuple[Floats, Floats]:
        """Limits so wide that prices hardly change beyond them, for quotes of this size."""
        steepest = math.log(1e4 / min(deviation, 1))
        shrinkage = multipliers(self.kind, self.n or 0.0, self.package)[1]
        low = [math.log(volatility / 100), math.log(1e-10), math.log(1e-7), 0, 0]
        high = [
            math.log(volatility * 100),
            steepest - math.log(shrinkage),
            steepest,
            math.log1p(HIGHEST_DEGREE),
            10 * HIGHEST_INDEX,
        ]
        return np.array(low)[self.axes], np.array(high)[self.axes]

    def survey(self, deviation: float) -> tuple[Floats, Floats]:
        """Values of the second and the third coordinate, from very heavy tails to nearly normal ones."""
        steep = math.log(30 / min(deviation, 1))
        shrinkage = multipliers(self.kind, self.n or 0.0, self.package)[1]
        count = min(4, 1 - round(math.log(shrinkage) / 2))
        beyond = np.linspace(steep, steep - math.log(shrinkage), count)[1:]
        return np.append(np.linspace(math.log(0.01), steep, 8), beyond), np.linspace(math.log(0.03), steep, 7)


@lru_cache(maxsize=64)
def multipliers(kind: str, n: float, package: Path | None) -> tuple[float, float]:
    """The largest multiplier, and the size-weighted mean of V over it."""
    kernels = TemperedStable(1, 1, 0, kind=kind, n=n, package=package)._kernels
    largest = float(kernels.largest_multiplier(n, kind))
    first, second = kernels.average(lambda v: (v / largest) ** np.array([[1], [2]]), n, kind)
    return largest, float(second / first)
