"""The risk-neutral model."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from .. import _checks as checks
from .._arrays import Floats
from .._pricing.measure import Measure
from .._seam.marginal import Marginal
from .built_in import BuiltIn, check_process
from .mixtures import Model
from .process import Process


@dataclass(frozen=True)
class MeanCorrected(BuiltIn):
    """process(t) + growth t - log E[exp(process(t))], whose exponential has the mean exp(growth t).

    `risk_neutral` gives one where no drift `mu` does the same.

    >>> import stochclock as sc
    >>> nig = sc.GaussianMixture.nig(alpha=15, beta=-5, delta=0.5)
    >>> print(f"{sc.MeanCorrected(sc.Sum(nig, nig), growth=0.05).log_laplace(-1, t=2):.12f}")
    0.100000000000
    """

    process: Process
    _: KW_ONLY
    growth: float = 0.0

    def __post_init__(self) -> None:
        check_process("process", self.process)
        self._store_finite("growth")
        self._check_size()
        Measure(self.process)

    @property
    def blumenthal_getoor(self) -> float:
        return self.process.blumenthal_getoor

    @property
    def self_decomposable(self) -> bool | None:
        return self.process.self_decomposable

    @property
    def _parts(self) -> tuple[Process, ...]:
        return (self.process,)

    def _shift(self, t: Any, back_end: str = "numpy") -> Any:
        correction = self.process._log_laplace(-1.0, t, back_end)
        if not np.all(correction < np.inf):
            Measure(self.process).at(float(np.max(t)))  # which words the refusal
        return self.growth * (np.asarray(t) if back_end == "numpy" else t) - correction

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        return self.process._log_laplace(u, t, back_end) - np.multiply(self._shift(t, back_end), u)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        return self.process._cumulant(m, t, back_end) + (m == 1) * self._shift(t, back_end)

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        found, at_one = self.process._gradient(u, t), self.process._gradient(-1.0, t)
        shift = self._shift(t)
        own = {"value": found.pop("value") - shift * u, "u": found.pop("u") - shift, "growth": -t * u}
        return own | {f"process.{name}": value + at_one[name] * u for name, value in found.items()}

    def _marginal(self, t: float) -> Marginal:
        law = self.process._at(t)
        return replace(law, drift=law.drift + float(self._shift(t)))

    def _paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        return self._shift(times) + self.process._paths(times, n_paths, rng)


def risk_neutral(model: Process, *, rate: float = 0.0, dividend: float = 0.0) -> Any:
    """The model with the drift that makes E[exp(X_t)] = exp((rate - dividend) t).

    This is the mean-correcting measure: `.at(T)` is the risk-neutral law of log(S_T / S_0), and `.paths`
    simulates it. A mixture on a Levy clock gets a new `mu`, and any other process is wrapped in
    `MeanCorrected`. A model with E[exp(X)] infinite raises `ValueError`.

    >>> import stochclock as sc
    >>> model = sc.risk_neutral(sc.GaussianMixture.nig(alpha=15, beta=-5, delta=0.5), rate=0.05)
    >>> print(f"{model.log_laplace(-1, t=2):.12f}")
    0.100000000000
    """
    growth = checks.finite("rate", rate) - checks.finite("dividend", dividend)
    if isinstance(model, Model) and model.is_levy:
        horizon = Measure(replace(model, mu=0.0)).at(1.0)
        return replace(model, mu=growth - horizon.correction - horizon.law.drift)
    return MeanCorrected(model.process if isinstance(model, MeanCorrected) else model, growth=growth)
