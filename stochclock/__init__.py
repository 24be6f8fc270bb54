"""Regulated stochastic clocks, and the time-changed Levy models built on them."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Names load on first use, so that the command line starts at once and can rebuild a deleted `generated`.
_HOMES: dict[str, str] = {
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
    "Law": "._laws.law",
    "calibrate": "._calibration.calibrate",
    "fit": "._fitting.fit",
    "load": "._models.storage",
    "greeks": "._pricing.prices",
    "implied_volatility": "._pricing.black",
    "price": "._pricing.prices",
    "risk_neutral": "._pricing.prices",
    "read_quotes": "._reading.quotes",
    "read_returns": "._reading.returns",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'stochclock' has no attribute {name!r}")
    value = getattr(import_module(_HOMES[name], __name__), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return __all__
