"""The derived side of each comparison: an emitted package's evaluators, and laws inverted from them."""

from collections.abc import Callable, Mapping
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from ..loading import module_of

Parameters = Mapping[str, Any]
Function = Callable[[Any], Any]

_STEP = 1 / 80
_RADII = np.exp(np.arange(-34, 12, _STEP))
_BEND = np.pi / 8


class Derived:
    def __init__(self, package: ModuleType) -> None:
        self.exact = module_of(package, "exact", "exact")
        self.kernels = module_of(package, "numpy", "kernels")
        self.poisson = module_of(package, "numpy", "poisson")
        self.tempered_stable = module_of(package, "numpy", "tempered_stable")
        self.mixtures = module_of(package, "numpy", "mixtures")
        self.estimators = module_of(package, "numpy", "estimators")

    def exponent(self, clock: Parameters, t: float = 1) -> Function:
        """The log-Laplace transform. A clock with "lam" is Poisson, any other tempered stable."""
        return partial(self._module(clock).log_laplace, **clock, t=t)

    def cumulant(self, clock: Parameters, t: float = 1) -> Function:
        return partial(self._module(clock).cumulant, **clock, t=t)

    def levy_density(self, clock: Parameters) -> Function:
        return partial(self._module(clock).levy_density, **clock)

    def _module(self, clock: Parameters) -> ModuleType:
        return self.poisson if "lam" in clock else self.tempered_stable

    def gaussian_exponent(self, clock: Parameters, mu: float, theta: float, t: float = 1) -> Function:
        exponent = self.exponent(clock, t)
        return partial(self.mixtures.gaussian_log_laplace, exponent=exponent, mu=mu, theta=theta, t=t)

    def gaussian_cumulant(self, clock: Parameters, mu: float, theta: float, t: float = 1) -> Function:
        cumulant = self.cumulant(clock, t)
        return partial(self.mixtures.gaussian_cumulant, cumulant=cumulant, mu=mu, theta=theta, t=t)

    def constant_exponent(self, clock: Parameters, t: float = 1, **mixture: float) -> Function:
        side = self.exponent(clock, t)
        return partial(self.mixtures.constant_log_laplace, up=side, down=side, t=t, **mixture)

    def constant_cumulant(self, clock: Parameters, t: float = 1, **mixture: float) -> Function:
        side = self.cumulant(clock, t)
        return partial(self.mixtures.constant_cumulant, up=side, down=side, t=t, **mixture)

    def gaussian_density(self, x: float, clock: Parameters, mu: float, theta: float, t: float) -> float:
        return invert(self.gaussian_exponent(clock, 0, theta, t), x - mu * t)

    def call(
        self, clock: Parameters, theta: float, *, spot: float, strike: float, r: float, q: float, t: float
    ) -> float:
        """The discounted mean of (S - K)+, where S is exp of a Gaussian mixture, scaled to the forward."""
        exponent = self.gaussian_exponent(clock, 0, theta, t)
        distance = np.log(strike / spot) - (r - q) * t + exponent(-1.0)
        payoff = invert(lambda u: exponent(u) - np.log(u * (u + 1)), distance, start=-1.5)
        return float(np.exp(-r * t) * strike * payoff)


def invert(exponent: Function, x: float, *, start: float = 0, bend: float = _BEND) -> float:
    """The inverse Laplace transform of exp(exponent) at x.

    Bromwich's line is bent at `start` to the side where exp(u x) decays, and each half is summed by the
    trapezoid rule in the logarithm of the distance. The printed formulas use other contours.
    """
    steps = _RADII * np.exp(1j * (np.pi / 2 + np.sign(x) * bend))
    terms = np.exp(exponent(start + steps) + (start + steps) * x) * steps
    if abs(terms[-1]) > 1e-14 * np.abs(terms).max():
        raise ArithmeticError(f"the inversion at {x} does not converge")
    return float(terms.sum().imag * _STEP / np.pi)


def skewness(cumulant: Function) -> float:
    return float(cumulant(3) / cumulant(2) ** 1.5)


def excess_kurtosis(cumulant: Function) -> float:
    return float(cumulant(4) / cumulant(2) ** 2)


def statistics(cumulant: Function) -> dict[str, float]:
    return {
        "mean": cumulant(1),
        "variance": cumulant(2),
        "skewness": skewness(cumulant),
        "excess_kurtosis": excess_kurtosis(cumulant),
    }
