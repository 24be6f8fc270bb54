"""A Levy process on a clock."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from .._seam.marginal import Marginal
from .built_in import BuiltIn, check_clock, check_process, cumulants_of, exponent_of, formulas
from .process import Process
from .subordinated_law import subordinated


@dataclass(frozen=True)
class TimeChanged(BuiltIn):
    """process(clock(t)), for a Levy `process` and an independent `clock`. It is a clock if `process` is one.

    >>> import stochclock as sc
    >>> counts = sc.TimeChanged(sc.Poisson(lam=1), sc.Gamma(a=1, b=1))  # geometric
    >>> counts.at(1).pmf([0, 1, 2]).round(12)
    array([0.5  , 0.25 , 0.125])
    """

    process: Process
    clock: Process

    def __post_init__(self) -> None:
        check_process("process", self.process)
        check_clock("clock", self.clock)
        self._check_size()
        if not self.process.is_levy:
            raise ValueError(f"only a Levy process can run on a clock, and {self.process!r} is none")

    @property
    def is_clock(self) -> bool:
        return self.process.is_clock

    @property
    def blumenthal_getoor(self) -> float:
        known = not math.isnan(self.process.blumenthal_getoor + self.clock.blumenthal_getoor)
        return self._marginal(1.0).index if known else math.nan

    @property
    def _parts(self) -> tuple[Process, ...]:
        return self.process, self.clock

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        inner, clock = exponent_of(self.process, 1, back_end), exponent_of(self.clock, t, back_end)
        return formulas(back_end).time_changed_log_laplace(u, inner, clock)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        inner, clock = cumulants_of(self.process, 1, back_end), cumulants_of(self.clock, t, back_end)
        return formulas(back_end).time_changed_cumulant(m, inner, clock)

    def _marginal(self, t: float) -> Marginal:
        return subordinated(self.process._at(1.0), self.clock._at(t))

    def _why_no_exponential_moment(self) -> str:
        if math.isinf(growth := self.process.log_laplace(-1.0)):
            return self.process._why_no_exponential_moment()
        return f"the inner process has log E[exp(X_1)] = {growth:.10g}, and {self.clock._why_no_exponential_moment()}"
