"""The law at one time under the mean-correcting measure. That at time 1 serves all maturities of a Levy process."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from .._arrays import EPSILON, Complexes
from .._evaluators import EXPONENT_NOISE
from .._precision import working
from .._seam.marginal import Marginal
from .estimates import GROWTH

# Derivatives of K along a first axis, which make the columns from GROWTH on.
Derivatives = Callable[[Complexes], Complexes]

PROBES = np.array([1, 1 - 2.0**-51, 0.5])  # K(1), how much rounding moves it, and the foot of the usual line


class Horizon:
    """`correction` is K(1), or infinite. Without `derivatives`, the derivative in time is K itself."""

    def __init__(self, law: Marginal, derivatives: Derivatives | None = None) -> None:
        self.law, self.derivatives, self.noise = law, derivatives, max(law.noise, EXPONENT_NOISE)
        with np.errstate(all="ignore"):
            self.correction, beside, self.at_half = law.cgf(PROBES).tolist()
            size = abs(self.correction)
            if len(law.summands) > 1:  # they may cancel
                size += sum(abs(float(part.cgf(np.array([weight]))[0])) for weight, part in law.summands)
        self.correction_error = self.noise * size + abs(self.correction - beside) if size else 0.0

    def sharpen(self) -> None:
        """Take `correction` from mpmath: doubles lose its digits near the exponential moment's bound."""
        law = self.law
        assert law.precise
        with working(30) as mp, suppress(ArithmeticError):
            value = law.precise.log_laplace(-1) - law.drift
            if mp.isfinite(value) and not value.imag:
                self.correction = float(value)
                self.correction_error = EPSILON * (
                    abs(self.correction) + abs(law.drift - law.precise.mu * law.t)
                )

    @cached_property
    def derivatives_at_one(self) -> Complexes:
        assert self.derivatives
        return self.derivatives(np.ones(1, complex))[:, 0]

    def columns(self, greeks: bool) -> int:
        return GROWTH + (self.derivatives_at_one.size if self.derivatives else 1) if greeks else 1

    @cached_property
    def poisson(self) -> list[tuple[float, Marginal]]:
        """The weighted Poisson clocks among the summands."""
        return [(weight, part) for weight, part in self.law.summands if part.is_poisson]

    @cached_property
    def settled(self) -> float:
        """A height below which the transform may rise again after it has fallen, as a lattice's does."""
        return max((_settled(part) / abs(weight) for weight, part in self.law.summands), default=0.0)

    def reach(self, side: int) -> float:
        """How far from 0 a line may lie on one side before an entire transform nears overflow."""
        reaches = (_reach(part, side * weight) / abs(weight) for weight, part in self.law.summands)
        return min([2.0**40, *reaches])


def _settled(law: Marginal) -> float:
    if not law.mixing:
        edges = [2 * abs(edge) for edge in (law.low, law.high) if math.isfinite(edge)]
        return max([0.0, *edges, *(1024 / wave for wave in (law.waves(0.5) if law.waves else ()) if wave)])
    if waves := law.mixing.clock.waves:
        return 32 / math.sqrt(min(waves(0.0)))
    return 2 * math.sqrt(-law.low * law.high)


def _reach(law: Marginal, side: float) -> float:
    clock = law.mixing.clock if law.mixing else law
    if not (law.waves and law.size) or side * law.sign < 0:
        return math.inf
    scale = clock.size / (100 if all(part.is_poisson for _, part in clock.summands) else 15)
    return 1 / (abs(law.mixing.theta) * scale + math.sqrt(scale) if law.mixing else scale)
