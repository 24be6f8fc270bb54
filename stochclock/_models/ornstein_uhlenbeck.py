"""The integrated Ornstein-Uhlenbeck clock, alone and jointly with its driver."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import Floats
from .._evaluators import mixtures
from .._sampling.decay import decay_increments, is_exact
from .._sampling.draws import by_table, draw, serves_any_time
from .._seam.marginal import Atoms, Cut, Marginal, Sampler
from .._seam.sums import independent
from .base_clock import Clock
from .built_in import BuiltIn, by_path, check_clock, cumulants_of, exponent_of, formulas, gradient_of
from .composed_cuts import along_decay, tabulated, with_doubt
from .normal_law import quadratic_strip
from .process import Process
from .subordinated_law import crosses_cut, cumulant_with_drift, inner_cut, last_below, shaped, with_drift

_NOISE = 1e-14  # of the integral over the driver's exponent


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

    def _gradient(self, u: Any, t: float) -> dict[str, Any]:
        return {name: value for name, value in self._joint_gradient(u, 0, t).items() if name != "v"}

    def _joint_gradient(self, u: Any, v: Any, t: float) -> dict[str, Any]:
        driver = gradient_of(self.driver, 1)
        found = mixtures.ou_log_laplace_gradient(u, v, driver, speed=self.speed, start=self.start, t=t)
        return by_path(found, driver="driver.")

    def _formula(self, exponent: Callable[[Any], Any], back_end: str) -> Callable[..., Any]:
        """The driver's closed form if it has one, else the integral over its `exponent`."""
        if isinstance(self.driver, Clock) and (
            closed := self.driver._jumps.unregulated("ou_log_laplace", back_end)
        ):
            return closed
        return partial(formulas(back_end).ou_log_laplace, driver=exponent)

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

    def _leveraged(self, inner: Marginal, leverage: float, t: float) -> Marginal:
        """inner(T_t) + leverage driver(speed t), where `inner` is the law of a Levy process at time 1."""
        driver, clock, memory = self.driver._at(1.0), self._marginal(t), self._memory(t)
        joint, joint_cumulant = self._of_jumps(driver, t)

        def cgf(z: Any) -> Any:
            w = with_drift(inner, z)
            crosses = _segment_crosses_cut(z, leverage * z, leverage * z + memory * w, driver.high)
            return joint(np.where(crosses, np.nan, -w), -leverage * z)

        def cumulant(m: int) -> float:
            own = partial(cumulant_with_drift, inner)
            return float(mixtures.leveraged_cumulant(m, own, joint_cumulant, leverage=leverage))

        def composed(count: int, rng: np.random.Generator, total: int, stretch: Any) -> Floats:
            times, moves = (
                part[:, 0] for part in decay_increments(driver, self.speed, np.array([t]), count, rng)
            )
            return draw(inner, count, rng, total, times) + inner.drift * times + leverage * moves

        def ends(z: Floats) -> tuple[Floats, Floats]:
            return leverage * z, leverage * z + memory * with_drift(inner, z)

        def bound(z: Floats) -> Floats:
            return np.where(leverage * z < driver.high, (driver.high - leverage * z) / memory, np.nan)

        def cut(side: int) -> Cut | None:
            edge, own_edge = (high, inner.high) if side > 0 else (low, inner.low)
            if edge == own_edge:
                return inner_cut(inner, side, lambda w, z: joint(-w, -leverage * z), bound, clock.noise)
            return self._cut(driver, t, ends, edge, abs(own_edge - edge), side)

        low, high = _strip(inner, leverage, memory, driver.high)
        law = shaped(inner, clock, cgf=cgf, cumulant=cumulant, low=low, high=high, cut=cut)
        waves = law.waves
        atoms = Atoms.SOME if driver.atoms and inner.log_atom > -math.inf else Atoms.AT_ZERO
        law = replace(
            law,
            waves=waves and (lambda z: [*waves(z), abs(leverage) * driver.size]),
            count=clock.count,
            size=max(inner.size, abs(leverage) * driver.size),
            index=max(law.index, driver.index),
            sign=law.sign if law.sign * leverage > 0 else 0,
            atoms=atoms,
            step=0.0,
            sampler=Sampler(composed, False) if clock.sampler and (serves_any_time(inner) or atoms) else None,
            key=(law.key, leverage),
        )
        assert inner.at
        before = [(1.0, inner.at(clock.drift))] if clock.drift else []
        whole = independent([*before, (1.0, law)], drift=leverage * driver.drift * self.speed * t)
        # The whole is far smoother than the jumps' share, and so cheaper to tabulate.
        return whole if law.sampler or whole.atoms else replace(whole, sampler=by_table(whole))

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


def _strip(inner: Marginal, leverage: float, memory: float, bound: float) -> tuple[float, float]:
    """Where both ends of the driver's argument, leverage z and leverage z + memory K(z), are below its `bound`."""
    if inner.summands:
        ends = (inner.low, inner.high)
        low, high = (
            last_below(lambda z: leverage * z + memory * with_drift(inner, z), end, bound) for end in ends
        )
    else:
        variance = memory * inner.sigma**2
        low, high = quadratic_strip((leverage + memory * inner.drift) / variance, bound / variance)
    return (low, min(high, bound / leverage)) if leverage > 0 else (max(low, bound / leverage), high)


def _segment_crosses_cut(z: Any, first: Any, last: Any, bound: float) -> Any:
    """It never does on a vertical line within the strip, nor for jumps that mix exponentials."""
    if not np.iscomplexobj(z):
        return False
    with np.errstate(all="ignore"):
        meeting = first.real + (last.real - first.real) * (first.imag / (first.imag - last.imag))
        return crosses_cut(z, last, bound) | ((first.imag * last.imag < 0) & (meeting > bound))
