"""The jumps of a regulated clock, through the functions that were emitted for it."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from .._packages import package_module
from .._precision import in_private_context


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
        """Likewise the closed form that a function has at n = 0; None at other degrees too."""
        parameters = dict(self.parameters)
        if self.family == "tempered_stable" and parameters["c"] == 0.5:
            name, _ = f"inverse_gaussian_{name}", parameters.pop("c")
        found = None if self.n else self._find(f"{name}_n0", back_end)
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
