"""The families of models that can be fitted: their moment estimates, and a model from its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from .._models.clocks import CompoundExponential, Poisson, TemperedStable
from .._models.mixtures import GaussianMixture, JumpDiffusion, Model
from .._packages import BUILT_IN, import_from
from .sample import Moments

TEMPERED_STABLE = "tempered-stable"
JUMP_DIFFUSION = "jump-diffusion"
CONTRAST = "exponential-jump-diffusion"
CONTRAST_KIND = "exponential"  # what the contrast model's row has in place of a kind

Params = dict[str, float]


@dataclass(frozen=True)
class Candidate:
    """A model but for the four parameters that are estimated."""

    family: str
    kind: str
    n: float
    c: float | None
    package: Path | None = None

    def estimate(self, moments: Moments, dt: float) -> Params:
        """Propositions 3 and 4. Raises ValueError or ArithmeticError where there is no estimate."""
        estimator = getattr(self.module("numpy.estimators"), self.family.replace("-", "_"))
        index = {} if self.c is None else {"c": self.c}
        params = estimator(*moments, dt=dt, **index, **self._regulation)._asdict()
        if "direction" in params:
            params["direction"] = int(params["direction"])
        return params

    def model(self, params: Mapping[str, float]) -> Model:
        settings = {**self._regulation, "package": self._home}
        if self.c is not None:
            clock = TemperedStable(params["a"], params["b"], self.c, **settings)
            return GaussianMixture(clock, mu=params["mu"], theta=params["theta"])
        jumps = (CompoundExponential if self.family == CONTRAST else Poisson)(
            params["lam"], params["b"], **settings
        )
        return JumpDiffusion(
            jumps, mu=params["mu"], sigma=params["sigma"], direction=int(params["direction"])
        )

    def module(self, name: str) -> ModuleType:
        return import_from(self._home or BUILT_IN, name)

    @property
    def _regulation(self) -> dict[str, Any]:
        return {} if self.family == CONTRAST else {"kind": self.kind, "n": self.n}

    @property
    def _home(self) -> Path | None:
        """A built-in kind stays with the built-in package, so that its saved model needs no other."""
        built_in = self.family == CONTRAST or self.kind in import_from(BUILT_IN, "numpy.kernels").KINDS
        return None if built_in else self.package
