"""Sums of independent processes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np

from .._arrays import Floats
from .._evaluators import mixtures
from .._seam.marginal import Marginal
from .._seam.sums import independent
from .built_in import BuiltIn, by_path, check_process, cumulants_of, exponent_of, formulas, gradient_of
from .process import Process


@dataclass(frozen=True, init=False, repr=False)
class Sum(BuiltIn):
    """The sum of independent `parts`. A part that is given twice counts as two independent copies.

    It is a clock if all its parts are.

    >>> import stochclock as sc
    >>> clock = sc.Sum(sc.Gamma(a=2, b=4), sc.Poisson(lam=3))
    >>> round(sc.GaussianMixture(clock).cumulant(2), 12)
    3.5
    """

    parts: tuple[Process, ...]

    def __init__(self, *parts: Process) -> None:
        if not parts:
            raise ValueError("a Sum needs at least one part")
        for part in parts:
            check_process("each part of a Sum", part)
        self._store(parts=parts)
        self._check_size()

    def __repr__(self) -> str:
        return f"Sum({', '.join(map(repr, self.parts))})"

    @property
    def is_clock(self) -> bool:
        return all(part.is_clock for part in self.parts)

    @property
    def blumenthal_getoor(self) -> float:
        return float(np.max([part.blumenthal_getoor for part in self.parts]))

    @property
    def self_decomposable(self) -> bool | None:
        return all(part.self_decomposable for part in self.parts) or super().self_decomposable

    @property
    def _parts(self) -> tuple[Process, ...]:
        return self.parts

    @classmethod
    def _from_fields(cls, **values: Any) -> Self:
        return cls(*values["parts"]) if isinstance(values["parts"], tuple) else cls(values["parts"])

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        return _added(
            formulas(back_end).sum_log_laplace, u, [exponent_of(part, t, back_end) for part in self.parts]
        )

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        return _added(
            formulas(back_end).sum_cumulant, m, [cumulants_of(part, t, back_end) for part in self.parts]
        )

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        found = {"value": 0, "u": 0}
        for place, part in enumerate(self.parts):
            both = mixtures.sum_log_laplace_gradient(u, partial(_constant, found), gradient_of(part, t))
            found = by_path(both, first="", second=f"parts[{place}].")
        return found

    def _marginal(self, t: float) -> Marginal:
        return independent((1.0, part._at(t)) for part in self.parts)

    def _dependent_paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        return np.sum([part._paths(times, n_paths, rng) for part in self.parts], axis=0)

    def _why_no_exponential_moment(self) -> str:
        return max(self.parts, key=lambda part: part.strip()[0])._why_no_exponential_moment()


def _added(formula: Any, argument: Any, functions: list[Any]) -> Any:
    """By a `formula` for two, on the halves."""
    if len(functions) == 1:
        return functions[0](argument)
    halves = functions[::2], functions[1::2]
    return formula(argument, *(lambda x, half=half: _added(formula, x, half) for half in halves))


def _constant(value: Any, _: Any) -> Any:
    return value
