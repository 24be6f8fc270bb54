"""The families of models that can be fitted: their parameters, and a model from values of them."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Self

from .._models.base_clock import package_module
from .._models.clocks import Clock, CompoundExponential, CustomClock, Poisson, TemperedStable
from .._models.mixtures import GaussianMixture, JumpDiffusion, Model
from .._packages import BUILT_IN

TEMPERED_STABLE = "tempered-stable"
GAUSSIAN_MIXTURE = "gaussian-mixture"  # on any other clock
JUMP_DIFFUSION = "jump-diffusion"
CONTRAST = "exponential-jump-diffusion"
CONTRAST_KIND = "exponential"  # what the contrast model's row has in place of a kind

USUAL_CLOCKS = {
    TEMPERED_STABLE: "tempered_stable",
    JUMP_DIFFUSION: "poisson",
    CONTRAST: "compound_exponential",
}
BUILT_IN_CLOCKS: dict[str, Any] = {
    "tempered_stable": TemperedStable,
    "poisson": Poisson,
    "compound_exponential": CompoundExponential,
}
_COLUMNS = ("family", "clock", "rank", "loglik", "aic", "bic", "status", "note")  # beside the parameters

Params = dict[str, float]


class Domain(NamedTuple):
    low: float
    high: float
    ends: str = "()"

    def holds(self, x: float) -> bool:
        at_closed_end = (x == self.low and self.ends[0] == "[") or (x == self.high and self.ends[1] == "]")
        return self.low < x < self.high or at_closed_end

    def __str__(self) -> str:
        return f"{self.ends[0]}{self.low:g}, {self.high:g}{self.ends[1]}"


_REAL = Domain(-math.inf, math.inf)


def declared_domains(evaluator: Callable[..., Any]) -> Mapping[str, Any]:
    """Of an emitted function's arguments. In a package of release 0.1.0 only its wrapper holds them."""
    return getattr(evaluator, "domains", None) or inspect.getclosurevars(evaluator).nonlocals["domains"]


@dataclass(frozen=True)
class Candidate:
    """A model but for the parameters that are estimated. `clock` is None for the family's usual one."""

    family: str
    kind: str
    n: float
    c: float | None
    package: Path | None = None
    clock: str | None = None
    fixed: tuple[tuple[str, float], ...] = ()

    @property
    def is_mixture(self) -> bool:
        return self.family in (TEMPERED_STABLE, GAUSSIAN_MIXTURE)

    @property
    def clock_name(self) -> str:
        return self.clock or USUAL_CLOCKS[self.family]

    @cached_property
    def clock_parameters(self) -> dict[str, str]:
        """The clock's name for each of its parameters, by ours. They differ where the model has that name too."""
        taken = (*self._own_domains, *_COLUMNS, *(() if self.is_mixture else ("direction",)))
        names = self.evaluator.PARAMETERS
        return {f"clock_{name}" if name in taken else name: name for name in names}

    @cached_property
    def domains(self) -> dict[str, Domain]:
        """Of the real parameters, fixed or not, but for a `c` that the grid gives."""
        declared = declared_domains(self.evaluator.log_laplace)
        of_clock = {
            ours: Domain(declared[name].low, declared[name].high, declared[name].ends)
            for ours, name in self.clock_parameters.items()
            if name != "c" or self.c is None
        }
        return of_clock | self._own_domains

    @cached_property
    def free(self) -> list[str]:
        return [name for name in self.domains if name not in dict(self.fixed)]

    def holding(self, values: Mapping[str, float]) -> Self:
        return replace(self, fixed=tuple((dict(self.fixed) | dict(values)).items()))

    def clock_arguments(self, params: Mapping[str, float]) -> Params:
        given = params if self.c is None else {**params, "c": self.c}
        return {name: given[ours] for ours, name in self.clock_parameters.items()}

    def model(self, params: Mapping[str, float]) -> Model:
        arguments: dict[str, Any] = {**self.clock_arguments(params), **self.regulation}
        clock: Clock
        if self.clock_name in BUILT_IN_CLOCKS:
            clock = BUILT_IN_CLOCKS[self.clock_name](**arguments, package=self._home)
        else:
            clock = CustomClock(self._home or BUILT_IN, self.clock_name, **arguments)
        if self.is_mixture:
            return GaussianMixture(clock, mu=params["mu"], theta=params["theta"])
        return JumpDiffusion(
            clock, mu=params["mu"], sigma=params["sigma"], direction=int(params["direction"])
        )

    def module(self, name: str) -> ModuleType:
        return package_module(self._home, name)

    @property
    def evaluator(self) -> ModuleType:
        return self.module(f"numpy.{self.clock_name}")

    @property
    def regulation(self) -> dict[str, Any]:
        return {"kind": "I" if self.family == CONTRAST else self.kind, "n": self.n}

    @property
    def _own_domains(self) -> dict[str, Domain]:
        return {"mu": _REAL} | ({"theta": _REAL} if self.is_mixture else {"sigma": Domain(0, math.inf)})

    @cached_property
    def _home(self) -> Path | None:
        """What is built in stays with the built-in package, so that its saved model needs no other."""
        known = self.regulation["kind"] in package_module(None, "numpy.kernels").KINDS
        return None if known and self.clock_name in BUILT_IN_CLOCKS else self.package
