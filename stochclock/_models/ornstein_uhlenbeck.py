"""The integrated Ornstein-Uhlenbeck clock, alone and jointly with its driver."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import Floats
from .._evaluators import mixtures
from .._sampling.decay import decay_increments, is_exact
from .._seam.marginal import Cut, Marginal, Sampler
from .base_clock import Clock
from .built_in import BuiltIn, by_path, check_clock, cumulants_of, exponent_of, formulas, gradient_of
from .composed_cuts import along_decay, tabulated, with_doubt
from .process import Process

_NOISE = 1e-14  # of the integral over the driver's exponent
_OWN = ("value", "u", "v", "speed", "start", "t")  # of a gradient's fields; the others are the driver's


@dataclass(frozen=True)
class OrnsteinUhlenbeck(BuiltIn):
    """The clock that integrates the rate y, where dy = -`speed` y dt + d `driver`(`speed` t) and y(0) = `start`.

    `driver` is a Levy clock, `speed` > 0 and `start` >= 0. In the long run y has the mean of `driver`(1).

    >>> import stochclock as sc
    >>> clock = sc.OrnsteinUhlenbeck(sc.CompoundExponential(lam=2, b=50), speed=1.7, start=0.04)
    >>> round(clock.cumulant(1, t=3), 12)
    0.12
    """

    driver: Process
    speed: float
    start: float = 1.0

    def __post_init__(self) -> None:
        check_clock("driver", self.driver)
        self._store(
            speed=checks.positive("speed", self.speed), start=checks.non_negative("start", self.start)
        )
        self._check_size()
        if not self.driver.is_levy:
            raise ValueError(f"the driver must be a Levy process, and {self.driver!r} is none")

    @property
    def is_clock(self) -> bool:
        return True

    @property
    def is_levy(self) -> bool:
        return False

    @property
    def blumenthal_getoor(self) -> float:
        return self.driver.blumenthal_getoor

    def joint_log_laplace(self, u: ArrayLike, v: ArrayLike, t: ArrayLike = 1) -> Any:
        """log E[exp(-u T_t - v driver(speed t))], where T is the clock."""
        return self._joint(u, v, t, "numpy")

    @property
    def _parts(self) -> tuple[Process, ...]:
        return (self.driver,)

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        return self._joint(u, 0, t, back_end)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        return self._joint_cumulant(m, 0, t, back_end)

    def _joint(self, u: Any, v: Any, t: Any, back_end: str) -> Any:
        driver = exponent_of(self.driver, 1, back_end)
        return self._formula(driver, back_end)(u, v, speed=self.speed, start=self.start, t=t)

    def _joint_cumulant(self, m: int, k: int, t: Any, back_end: str) -> Any:
        driver = cumulants_of(self.driver, 1, back_end)
        return formulas(back_end).ou_cumulant(m, k, driver, speed=self.speed, start=self.start, t=t)

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        return {name: value for name, value in self._joint_gradient(u, 0, t).items() if name != "v"}

    def _joint_gradient(self, u: Any, v: Any, t: Any) -> dict[str, Any]:
        terms = {"speed": self.speed, "start": self.start, "t": t}
        if closed := self._closed_form("ou_log_laplace_n0_gradient"):
            found = closed(u, v, **terms)
            return by_path(found, **{name: f"driver.{name}" for name in found._fields if name not in _OWN})
        found = mixtures.ou_log_laplace_gradient(u, v, gradient_of(self.driver, 1), **terms)
        return by_path(found, driver="driver.")

    def _closed_form(self, name: str, back_end: str = "numpy") -> Any:
        return self.driver._jumps.unregulated(name, back_end) if isinstance(self.driver, Clock) else None

    def _formula(self, exponent: Callable[[Any], Any], back_end: str) -> Callable[..., Any]:
        """The driver's closed form if it has one, else the integral over its `exponent`."""
        closed = self._closed_form("ou_log_laplace_n0", back_end)
        return closed or partial(formulas(back_end).ou_log_laplace, driver=exponent)

    def _floor(self, driver: Marginal, t: Any) -> Any:
        """What the clock shows if the driver does not jump."""
        return mixtures.ou_cumulant(1, 0, lambda _: driver.drift, speed=self.speed, start=self.start, t=t)

    def _of_jumps(self, driver: Marginal, t: float) -> tuple[Callable[..., Any], Callable[[int, int], Any]]:
        """The joint transform and cumulants of what the driver's jumps add to the clock and to the driver."""
        terms = {"speed": self.speed, "start": 0.0, "t": t}
        transform = self._formula(lambda u: driver.cgf(-u), "numpy")
        return partial(transform, **terms), partial(mixtures.ou_cumulant, cumulant=driver.cumulant, **terms)

    def _memory(self, t: float) -> float:
        """What the clock gains by the time t from a unit of the rate at time 0."""
        return -math.expm1(-self.speed * t) / self.speed

    def _marginal(self, t: float) -> Marginal:
        driver, memory = self.driver._at(1.0), self._memory(t)
        joint, cumulant = self._of_jumps(driver, t)
        waves = driver.waves

        def exactly(count: int, rng: np.random.Generator, total: int, stretch: Any) -> Floats:
            return decay_increments(driver, self.speed, np.array([t]), count, rng)[0][:, 0]

        return Marginal(
            cgf=lambda z: joint(-z, 0),
            cumulant=lambda m: float(cumulant(m, 0)),
            low=-math.inf,
            high=driver.high / memory,
            noise=max(driver.noise, _NOISE),
            cone=driver.cone,
            waves=waves and (lambda z: [memory * wave for wave in waves(memory * z)]),
            dear=True,
            drift=float(self._floor(driver, t)) if driver.drift else self.start * memory,
            count=driver.count * self.speed * t,
            size=driver.size * memory,
            index=driver.index,
            sign=1,
            cut=partial(self._cut, driver, t, lambda z: (0 * z, memory * z), driver.high / memory, math.inf),
            sampler=Sampler(exactly, any_time=False) if _has_few_jumps(driver, self.speed * t) else None,
            key=(driver.key, self.speed, t),
        )

    def _cut(
        self, driver: Marginal, t: float, ends: Callable[[Any], Any], edge: float, length: float, side: int
    ) -> Cut | None:
        """Beyond the `edge`, where one of the two `ends` of the driver's argument has passed its bound."""
        cut, age = driver.cut and driver.cut(1), self.speed * t
        if not cut or math.isfinite(cut.length) or age > 500:
            return None
        own = tabulated(cut, driver.high or 1 / (driver.size or 1))

        def jump(depth: Floats) -> tuple[Floats, Floats]:
            first, last = (end - driver.high for end in ends(edge + side * depth))
            doubt = np.full(depth.size, _NOISE * driver.high)
            return with_doubt(lambda more: along_decay(own, first + more, last + more, age), 0 * doubt, doubt)

        return Cut(jump, length)

    def _increments(self, times: Floats, n_paths: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Those of the clock and of driver(speed t)."""
        driver, steps = self.driver._at(1.0), np.diff(times, prepend=0)
        ticks, moves = decay_increments(driver, self.speed, steps, n_paths, rng)
        ticks += np.maximum(np.diff(self._floor(driver, times), prepend=0), 0)
        return ticks, moves + driver.drift * self.speed * steps

    def _dependent_paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        return np.cumsum(self._increments(times, n_paths, rng)[0], axis=1)


def _has_few_jumps(driver: Marginal, time: float) -> bool:
    return is_exact(driver) and driver.count * time < 1000
