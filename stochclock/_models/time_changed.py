"""A Levy process on a clock."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._arrays import Floats
from .._evaluators import mixtures
from .._sampling.paths import on_clock
from .._seam.marginal import Marginal
from .built_in import (
    BuiltIn,
    by_path,
    check_clock,
    check_process,
    cumulants_of,
    exponent_of,
    formulas,
    gradient_of,
)
from .leveraged_law import leveraged
from .ornstein_uhlenbeck import OrnsteinUhlenbeck
from .process import Process
from .subordinated_law import subordinated


@dataclass(frozen=True)
class TimeChanged(BuiltIn):
    """process(clock(t)), for a Levy `process` and an independent `clock`. It is a clock if `process` is one.

    On an `OrnsteinUhlenbeck` clock, `leverage` adds that multiple of driver(speed t).

    >>> import stochclock as sc
    >>> counts = sc.TimeChanged(sc.Poisson(lam=1), sc.Gamma(a=1, b=1))  # geometric
    >>> counts.at(1).pmf([0, 1, 2]).round(12)
    array([0.5  , 0.25 , 0.125])
    """

    process: Process
    clock: Any
    leverage: float = field(default=0.0, metadata={"optional": True})

    def __post_init__(self) -> None:
        check_process("process", self.process)
        check_clock("clock", self.clock)
        self._store_finite("leverage")
        self._check_size()
        if self.leverage and not isinstance(self.clock, OrnsteinUhlenbeck):
            raise ValueError(
                f"leverage needs the driver of an OrnsteinUhlenbeck clock, and the clock is {self.clock!r}"
            )
        if not self.process.is_levy:
            raise ValueError(f"only a Levy process can run on a clock, and {self.process!r} is none")

    @property
    def is_clock(self) -> bool:
        return self.process.is_clock and self.leverage >= 0

    @property
    def blumenthal_getoor(self) -> float:
        known = not math.isnan(self.process.blumenthal_getoor + self.clock.blumenthal_getoor)
        return self._marginal(1.0).index if known else math.nan

    @property
    def _parts(self) -> tuple[Process, ...]:
        return self.process, self.clock

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        inner = exponent_of(self.process, 1, back_end)
        if self.leverage:
            joint = partial(self.clock._joint, t=t, back_end=back_end)
            return formulas(back_end).leveraged_log_laplace(u, inner, joint, leverage=self.leverage)
        return formulas(back_end).time_changed_log_laplace(u, inner, exponent_of(self.clock, t, back_end))

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        inner = cumulants_of(self.process, 1, back_end)
        if self.leverage:
            joint = partial(self.clock._joint_cumulant, t=t, back_end=back_end)
            return formulas(back_end).leveraged_cumulant(m, inner, joint, leverage=self.leverage)
        return formulas(back_end).time_changed_cumulant(m, inner, cumulants_of(self.clock, t, back_end))

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        inner = gradient_of(self.process, 1)
        if isinstance(self.clock, OrnsteinUhlenbeck):
            joint = partial(self.clock._joint_gradient, t=t)
            levered = mixtures.leveraged_log_laplace_gradient(u, inner, joint, leverage=self.leverage)
            return by_path(levered, inner="process.", joint="clock.")
        found = mixtures.time_changed_log_laplace_gradient(u, inner, gradient_of(self.clock, t))
        return by_path(found, inner="process.", clock="clock.")

    def _marginal(self, t: float) -> Marginal:
        inner = self.process._at(1.0)
        return (
            leveraged(self.clock, inner, self.leverage, t)
            if self.leverage
            else subordinated(inner, self.clock._at(t))
        )

    def _dependent_paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        if self.leverage:
            ticks, moves = self.clock._increments(times, n_paths, rng)
        else:
            ticks, moves = np.maximum(np.diff(self.clock._paths(times, n_paths, rng), prepend=0), 0), 0.0
        return np.cumsum(on_clock(self.process._at(1.0), ticks, rng) + self.leverage * moves, axis=1)

    def _why_no_exponential_moment(self) -> str:
        if self.leverage and self.leverage >= (bound := -self.clock.driver.strip()[0]):
            return f"leverage = {self.leverage:.10g} must be below the driver's bound {bound:.10g}"
        if math.isinf(growth := self.process.log_laplace(-1.0)):
            return self.process._why_no_exponential_moment()
        return f"the inner process has log E[exp(X_1)] = {growth:.10g}, and {self.clock._why_no_exponential_moment()}"
