"""Models on an Ornstein-Uhlenbeck clock whose driver has exponential jumps: the variance jumps, then decays.

With s the market's volatility and t the middle maturity, let the variance jump by j on average, at the
intensity nu. The coordinates of the clock are

    log(speed t), log(nu t), log(nu j / (speed + 1/t) / s**2), asinh(2 leverage j sqrt(2 nu) / s)

The third is the variance that the jumps sustain, and the last the volatility that they give the price. So
each limit, such as no decay or ever more and smaller jumps, is that of one coordinate. For a regulated
driver, nu and j are those of the exponential jumps with the same first two cumulants.
"""

import math
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._arrays import Complexes, Floats
from ..._grid import Point
from ..._models.clocks import CompoundExponential
from ..._models.mixtures import GaussianMixture
from ..._models.ornstein_uhlenbeck import OrnsteinUhlenbeck
from ..._models.process import Process
from ..._models.time_changed import TimeChanged
from .base import Axis, Family, Place, Survey
from .levy import AT_ONE_AND_HALF, Levy
from .multipliers import multipliers
from .rates import Rates, along, within

_WIDE = math.log(1e4)
_AXES = {
    "speed": Axis("the speed", -_WIDE, _WIDE, "speed tends to 0", "speed tends to infinity"),
    "intensity": Axis(
        "the driver's intensity",
        -_WIDE,
        _WIDE,
        "the driver's jumps tend to be ever rarer and larger",
        "the driver's jumps tend to be ever more and smaller",
    ),
    "level": Axis(
        "the size of the driver's jumps",
        -_WIDE,
        _WIDE,
        "rate_of_jumps tends to infinity, so that the driver moves the price alone",
        "rate_of_jumps tends to 0",
    ),
    "leverage": Axis(
        "the leverage",
        -5,
        5,
        "the driver's jumps take the price ever further down",
        "the driver's jumps take the price ever further up",
    ),
}
# Few large jumps, many small ones, and jumps that hardly move the price.
_REGIMES: list[Survey] = [
    {"speed": [-1, 1.5], "intensity": [-1], "level": [-1], "leverage": [-1, 1]},
    {"speed": [-1, 1.5], "intensity": [3], "level": [0], "leverage": [-1, 1]},
    {"speed": [-1, 1.5], "intensity": [1], "level": [-0.5], "leverage": [0]},
]


class _Driver(NamedTuple):
    lam: float
    rate: float
    speed: float
    leverage: float
    leverage_slope: float  # in the hyperbolic sine of its coordinate


class _Driven(Family):
    HAS_DRIVER = True
    HAS_TERM_STRUCTURE = True
    OBJECTIVE = "iv-rmse"
    STARTS = 1

    def simpler(self) -> Family | None:
        """The unregulated driver has a closed form."""
        assert self.choice.driver
        plain = self.choice._replace(driver=Point("I", 0.0, None))
        return replace(self, choice=plain) if self.choice.driver.n else None

    def _driven_clock(
        self, at: Place, start: float, unit: float
    ) -> tuple[OrnsteinUhlenbeck, float, tuple[float, ...]]:
        """The clock, the leverage, and lam, rate_of_jumps and speed. The variance is `unit` times its rate."""
        lam, rate, speed, leverage, _ = self._driver(at, unit)
        kind, n, package = self._regulation
        driver = CompoundExponential(lam, rate, kind=kind, n=n, package=package)
        return OrnsteinUhlenbeck(driver, speed, start), leverage, (lam, rate, speed)

    def _driver(self, at: Place, unit: float) -> _Driver:
        largest, mean, shrinkage = multipliers(*self._regulation)
        volatility, t = self.scales.volatility, self.scales.middle
        speed, intensity = math.exp(at["speed"]) / t, math.exp(at["intensity"]) / t
        jump = math.exp(at["level"]) * volatility**2 * (speed + 1 / t) / intensity / unit
        lam, rate = intensity * shrinkage / mean / speed, largest * shrinkage / jump
        # The price's usual jump; upwards it must stay below the shrinkage, or E[exp(X)] is infinite.
        size = volatility / 2 / math.sqrt(2 * intensity)
        move = math.sinh(at["leverage"]) * size
        squeeze = math.hypot(1, max(move, 0) / (0.999 * shrinkage))
        return _Driver(lam, rate, speed, move / squeeze / jump, size / squeeze**3 / jump)

    def _driver_rates(self, at: Place, unit: float, log_rate_of_unit: Floats | float) -> Rates:
        driver, (speed, intensity, level, leverage) = self._driver(at, unit), map(self.unit, _AXES)
        of_jump = level + speed / (1 + math.exp(-at["speed"])) - intensity - log_rate_of_unit
        of_move = math.cosh(at["leverage"]) * leverage - math.sinh(at["leverage"]) / 2 * intensity
        return {
            "clock.speed": driver.speed * speed,
            "clock.driver.lam": driver.lam * (intensity - speed),
            "clock.driver.b": -driver.rate * of_jump,
            "leverage": driver.leverage_slope * of_move - driver.leverage * of_jump,
        }

    @property
    def _regulation(self) -> tuple[str, float, Path | None]:
        assert self.choice.driver
        kind, n, _ = self.choice.driver
        return kind, n, self.package if n else None


class BarndorffNielsenShephard(_Driven):
    """Brownian motion on the clock, which is then the integrated variance."""

    TITLE = "Barndorff-Nielsen and Shephard"
    PARAMETERS = ("lam", "rate_of_jumps", "speed", "start", "leverage")
    HAS_CLOCK = False

    def coordinates(self) -> dict[str, Axis]:
        level = math.log(self.scales.volatility)
        start = Axis(
            "start",
            level - math.log(30),
            level + math.log(100),
            "start tends to 0",
            "start tends to infinity",
        )
        return {"volatility": start, **_AXES}

    def surveys(self) -> list[Survey]:
        return _REGIMES

    def build(self, at: Place) -> tuple[Process, tuple[float, ...]]:
        start = math.exp(2 * at["volatility"])
        clock, leverage, parameters = self._driven_clock(at, start, 1.0)
        return GaussianMixture(clock, theta=-0.5, leverage=leverage), (*parameters, start, leverage)

    def slopes(self, at: Place, u: Complexes, t: Floats) -> tuple[Complexes, Complexes]:
        of_start = 2 * math.exp(2 * at["volatility"]) * self.unit("volatility")
        gradient = self.build(at)[0]._gradient(u, t[:, None])
        return gradient["value"], along(gradient, self._driver_rates(at, 1.0, 0) | {"clock.start": of_start})


class TimeChangedMixture(_Driven, Levy):
    """The tempered stable Gaussian mixture, with the drift of a martingale, on a clock that starts at rate 1."""

    TITLE = "Ornstein-Uhlenbeck"
    PARAMETERS = (*Levy.PARAMETERS, "lam", "rate_of_jumps", "speed", "leverage")
    DEGREES = (0, 2)
    NORMAL_LIMIT = "the bns model"

    def coordinates(self) -> dict[str, Axis]:
        return super().coordinates() | _AXES

    def surveys(self) -> list[Survey]:
        """Either the driver gives the smile and the mixture is nearly normal, or the mixture's tails give it."""
        light, heavy = (
            {"left": [self._steepness(left)], "right": [self._steepness(right)]}
            for left, right in ((2, 4), (0.2, 1))
        )
        few, many, neutral = _REGIMES
        # With many small jumps the misfit ripples along the intensity, so that is approached from both sides.
        more = many | {"intensity": [4.5]}
        return [light | few, light | many, light | neutral, heavy | few, heavy | more, heavy | neutral]

    def build(self, at: Place) -> tuple[Process, tuple[float, ...]]:
        mixture, own = self._mixture(at, is_martingale=True)
        clock, leverage, parameters = self._driven_clock(at, 1.0, math.exp(2 * at["volatility"]))
        return TimeChanged(mixture, clock, leverage), (*own, *parameters, leverage)

    def slopes(self, at: Place, u: Complexes, t: Floats) -> tuple[Complexes, Complexes]:
        at = self._regulated(at)
        (model, (a, *_)), own = self.build(at), self._mixture_rates(at)
        assert isinstance(model, TimeChanged)
        inner = model.process._gradient(AT_ONE_AND_HALF, 1.0)
        own["clock.a"] = a * self._log_rate_of_a(inner["value"], along(inner, own))
        own["mu"] = -along(inner, own)[:, 0].real
        rates = self._driver_rates(at, math.exp(2 * at["volatility"]), 2 * self.unit("volatility"))
        gradient = model._gradient(u, t[:, None])
        return gradient["value"], along(gradient, rates | within("process", own))
