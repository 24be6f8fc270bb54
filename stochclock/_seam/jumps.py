"""The jumps of a regulated clock, through the functions that were emitted for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from .._packages import package_module
from .._precision import in_private_context

_SPECIAL_CASES = {0.0: "gamma", 0.5: "inverse_gaussian"}  # of the tempered stable clock, by its c


@dataclass(frozen=True)
class Jumps:
    package: Path | None
    family: str
    values: tuple[tuple[str, float], ...]
    kind: str
    n: float

    @cached_property
    def parameters(self) -> dict[str, float]:
        return dict(self.values)

    @cached_property
    def module(self) -> ModuleType:
        return package_module(self.package, f"numpy.{self.family}")

    @property
    def kernels(self) -> ModuleType:
        return package_module(self.package, "numpy.kernels")

    def function(self, name: str, back_end: str = "numpy") -> Any:
        """The emitted function with the clock's arguments filled in; None if the package has no such."""
        found = self._find(name, back_end)
        return found and partial(found, **self.parameters, n=self.n, kind=self.kind)

    def unregulated(self, name: str, back_end: str = "numpy") -> Any:
        """Likewise a closed form that holds at n = 0; None at other degrees too."""
        if self.n:
            return None
        general = self._find(name, back_end)
        return self.special_case(name, back_end) or (general and partial(general, **self.parameters))

    def special_case(self, name: str, back_end: str = "numpy") -> Any:
        """The function of this name for a gamma or an inverse Gaussian clock, with a and b filled in; or None."""
        parameters = dict(self.parameters)
        case = self.family == "tempered_stable" and _SPECIAL_CASES.get(parameters.pop("c"))
        found = self._find(f"{case}_{name}", back_end) if case else None
        return found and partial(found, **parameters)

    def _find(self, name: str, back_end: str) -> Any:
        if back_end == "numpy":
            return getattr(self.module, name, None)
        return getattr(
            in_private_context(package_module(self.package, f"{back_end}.{self.family}")), name, None
        )

    @property
    def poisson(self) -> bool:
        return self.family == "poisson"

    @cached_property
    def exponent(self) -> Any:
        """The log-Laplace transform without the drift."""
        return self.function("jump_log_laplace") or self.function("log_laplace")

    @cached_property
    def drift(self) -> float:
        return float(drift()) if (drift := self.function("drift")) else 0.0

    @cached_property
    def opening(self) -> float:
        """The largest |arg(u - abscissa)| at which the exponent is served."""
        if opening := self.function("opening"):
            return float(opening())
        return math.pi if getattr(self.module, "REGION", "plane") == "plane" else math.pi / 2

    @cached_property
    def step(self) -> float:
        """Of the lattice that holds the jumps before regulation; 0 if there is none."""
        if self.poisson:
            return 1 / self.parameters["b"]
        return float(step(**self.parameters)) if (step := getattr(self.module, "lattice_step", None)) else 0.0

    @cached_property
    def rate(self) -> float:
        return float(self.module.jump_rate(**self.parameters))

    @cached_property
    def index(self) -> float:
        return float(self.module.blumenthal_getoor(**self.parameters))

    @cached_property
    def abscissa(self) -> float:
        return float(self.function("abscissa")())

    @cached_property
    def largest_multiplier(self) -> float:
        return float(self.kernels.largest_multiplier(self.n, self.kind))

    @cached_property
    def size(self) -> float:
        """That of the large jumps; for a Poisson clock, of the largest."""
        if self.poisson:
            return self.largest_multiplier / self.parameters["b"]
        if largest := self.function("largest_jump"):
            return float(largest())
        if not self.abscissa:
            return 1 / (first_fall(lambda z: self.exponent(-z), min(0.5, self.rate / 2)) or 1.0)
        if math.isfinite(self.abscissa):
            return -1 / self.abscissa
        cumulant = self.function("cumulant")
        return float(cumulant(3) / cumulant(2))

    @cached_property
    def least(self) -> float:
        """The smallest jump of a Poisson clock, above 0 if its multiplier stays away from 0."""
        if not self.poisson:
            return 0.0
        return float(self.kernels.multiplier_quantile(0.0, self.n, self.kind)) / self.parameters["b"]


def first_fall(cgf: Callable[[Any], Any], depth: float) -> float:
    """A power of 2 near the least height at which Re K(i height) is below -`depth`; 0 if none is in range."""
    middle = 0
    while abs(middle) < 440:
        heights = 2.0 ** np.arange(middle - 8, middle + 9)
        fallen = cgf(1j * heights).real < -depth
        if fallen.any() and not fallen[0]:
            return float(heights[np.argmax(fallen)])
        middle += -16 if fallen[0] else 16
    return 0.0
