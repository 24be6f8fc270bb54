"""A multiple of a process."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Floats
from .._seam.marginal import Marginal
from .._seam.sums import independent
from .built_in import BuiltIn, check_process, cumulants_of, exponent_of, formulas
from .clocks import CompoundExponential, Gamma, InverseGaussian, Poisson, TemperedStable
from .process import Process


@dataclass(frozen=True)
class Scaled(BuiltIn):
    """`factor` times `process`, for a real `factor` other than 0. A positive multiple of a clock is a clock.

    >>> import stochclock as sc
    >>> round(sc.Scaled(sc.Gamma(a=2, b=4), -3).cumulant(1), 12)
    -1.5
    """

    process: Process
    factor: float

    def __post_init__(self) -> None:
        check_process("process", self.process)
        self._store_finite("factor")
        if not self.factor:
            raise ValueError("factor must not be 0")
        self._check_size()

    @property
    def is_clock(self) -> bool:
        return self.process.is_clock and self.factor > 0

    @property
    def blumenthal_getoor(self) -> float:
        return self.process.blumenthal_getoor

    @property
    def self_decomposable(self) -> bool | None:
        return self.process.self_decomposable

    @property
    def _parts(self) -> tuple[Process, ...]:
        return (self.process,)

    @property
    def _weights(self) -> dict[str, float]:
        """It is a constant mixture with one side."""
        return {"mu": 0.0, "kappa1": max(self.factor, 0.0), "kappa2": max(-self.factor, 0.0)}

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        exponent = exponent_of(self.process, t, back_end)
        return formulas(back_end).constant_log_laplace(u, exponent, exponent, **self._weights, t=t)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        cumulants = cumulants_of(self.process, t, back_end)
        return formulas(back_end).constant_cumulant(m, cumulants, cumulants, **self._weights, t=t)

    def _marginal(self, t: float) -> Marginal:
        return independent([(self.factor, self.process._at(t))])

    def _paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        return self.factor * self.process._paths(times, n_paths, rng)


def scaled(process: Process, factor: float) -> Any:
    """As `Scaled`, but a built-in clock stays in its family, whose closed forms then serve."""
    if factor <= 0 or not isinstance(
        process, TemperedStable | Gamma | InverseGaussian | Poisson | CompoundExponential
    ):
        return Scaled(process, factor)
    given = process._base_arguments
    stretched = {"b": given["b"] / factor} | (
        {"a": given["a"] * factor ** given["c"]} if "c" in given else {}
    )
    return process._with_parameters(given | stretched)
