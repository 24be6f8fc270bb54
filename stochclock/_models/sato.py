"""Sato processes: self-similar, with independent increments."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks as checks
from .._arrays import Floats
from .._evaluators import mixtures
from .._sampling.self_similar import self_similar_paths
from .._seam.marginal import Marginal
from .._seam.sums import independent
from .built_in import BuiltIn, by_path, check_process, cumulants_of, exponent_of, formulas, gradient_of
from .process import Process


@dataclass(frozen=True)
class Sato(BuiltIn):
    """The process with independent increments whose law at t is that of t**`H` `process`(1), for `H` > 0.

    That law must be self-decomposable. The result is a clock if `process` is one.

    >>> import stochclock as sc
    >>> model = sc.Sato(sc.GaussianMixture(sc.Gamma(a=2, b=50)), H=0.75)
    >>> round(model.at(16).std(), 12)
    1.6
    """

    process: Process
    H: float

    def __post_init__(self) -> None:
        check_process("process", self.process)
        self._store(H=checks.positive("H", self.H))
        self._check_size()
        if (verdict := self.process.self_decomposable) is None:
            raise ValueError(
                f"a Sato process needs a self-decomposable law, and it could not be decided whether {self.process!r}"
                " has one"
            )
        if not verdict:
            raise ValueError(
                f"a Sato process needs a self-decomposable law, and {self.process!r} has none: |x| times its Levy"
                " density does not fall with |x|, as it never does where jumps are finitely many"
            )

    @property
    def is_clock(self) -> bool:
        return self.process.is_clock

    @property
    def is_levy(self) -> bool:
        return False

    @property
    def self_decomposable(self) -> bool:
        return True

    @property
    def blumenthal_getoor(self) -> float:
        return self.process.blumenthal_getoor

    @property
    def _parts(self) -> tuple[Process, ...]:
        return (self.process,)

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        return formulas(back_end).sato_log_laplace(u, exponent_of(self.process, 1, back_end), H=self.H, t=t)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        return formulas(back_end).sato_cumulant(m, cumulants_of(self.process, 1, back_end), H=self.H, t=t)

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        found = mixtures.sato_log_laplace_gradient(u, gradient_of(self.process, 1), H=self.H, t=t)
        return by_path(found, exponent="process.")

    def _marginal(self, t: float) -> Marginal:
        with np.errstate(over="ignore", under="ignore"):
            scale = checks.positive("t**H", np.float64(t) ** self.H)
        return independent([(scale, self.process._at(1.0))])

    def _dependent_paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        return self_similar_paths(self.process._at(1.0), self.H, times, n_paths, rng)

    def _why_no_exponential_moment(self) -> str:
        return self.process._why_no_exponential_moment()
