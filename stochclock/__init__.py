"""Regulated stochastic clocks, and the time-changed Levy models built on them.

>>> import stochclock as sc
>>> clock = sc.TemperedStable(a=30, b=21, c=0.25).regulate(kind="II", n=3)
>>> print(f"{sc.GaussianMixture(clock, mu=3.8, theta=-5.1).at(1 / 366).cdf(-0.1):.4f}")
0.0212
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import plots as plots
    from ._calibration.calibrate import calibrate as calibrate
    from ._checking import check_formula as check_formula
    from ._evaluators import AccuracyError as AccuracyError
    from ._evaluators import AccuracyWarning as AccuracyWarning
    from ._evaluators import NoSolutionError as NoSolutionError
    from ._fitting.fit import fit as fit
    from ._fitting.joint.fit import fit_joint as fit_joint
    from ._laws.law import Law as Law
    from ._models.clocks import Clock as Clock
    from ._models.clocks import CompoundExponential as CompoundExponential
    from ._models.clocks import CustomClock as CustomClock
    from ._models.clocks import Gamma as Gamma
    from ._models.clocks import InverseGaussian as InverseGaussian
    from ._models.clocks import Poisson as Poisson
    from ._models.clocks import TemperedStable as TemperedStable
    from ._models.mixtures import ConstantMixture as ConstantMixture
    from ._models.mixtures import GaussianMixture as GaussianMixture
    from ._models.mixtures import JumpDiffusion as JumpDiffusion
    from ._models.mixtures import Model as Model
    from ._models.multivariate import MultivariateMixture as MultivariateMixture
    from ._models.neutral import MeanCorrected as MeanCorrected
    from ._models.neutral import risk_neutral as risk_neutral
    from ._models.ornstein_uhlenbeck import OrnsteinUhlenbeck as OrnsteinUhlenbeck
    from ._models.process import Process as Process
    from ._models.sato import Sato as Sato
    from ._models.scaled import Scaled as Scaled
    from ._models.storage import load as load
    from ._models.sums import Sum as Sum
    from ._models.time_changed import TimeChanged as TimeChanged
    from ._pricing.black import implied_volatility as implied_volatility
    from ._pricing.prices import greeks as greeks
    from ._pricing.prices import price as price
    from ._pricing.prices import sensitivities as sensitivities
    from ._reading.quotes import read_quotes as read_quotes
    from ._reading.returns import read_returns as read_returns

__version__ = "0.1.0"

# Names load on first use, so that the command line starts at once and can rebuild a deleted `generated`.
_HOMES = {
    "calibrate": "._calibration.calibrate",
    "check_formula": "._checking",
    "AccuracyError": "._evaluators",
    "AccuracyWarning": "._evaluators",
    "NoSolutionError": "._evaluators",
    "fit": "._fitting.fit",
    "Law": "._laws.law",
    "Clock": "._models.clocks",
    "CompoundExponential": "._models.clocks",
    "CustomClock": "._models.clocks",
    "Gamma": "._models.clocks",
    "InverseGaussian": "._models.clocks",
    "Poisson": "._models.clocks",
    "TemperedStable": "._models.clocks",
    "ConstantMixture": "._models.mixtures",
    "GaussianMixture": "._models.mixtures",
    "JumpDiffusion": "._models.mixtures",
    "Model": "._models.mixtures",
    "Process": "._models.process",
    "Sum": "._models.sums",
    "TimeChanged": "._models.time_changed",
    "MeanCorrected": "._models.neutral",
    "Sato": "._models.sato",
    "OrnsteinUhlenbeck": "._models.ornstein_uhlenbeck",
    "MultivariateMixture": "._models.multivariate",
    "Scaled": "._models.scaled",
    "fit_joint": "._fitting.joint.fit",
    "load": "._models.storage",
    "implied_volatility": "._pricing.black",
    "greeks": "._pricing.prices",
    "price": "._pricing.prices",
    "sensitivities": "._pricing.prices",
    "risk_neutral": "._models.neutral",
    "read_quotes": "._reading.quotes",
    "read_returns": "._reading.returns",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'stochclock' has no attribute {name!r}")
    value = getattr(import_module(_HOMES[name], __name__), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, "plots"]
