"""Models of log-returns: the time-changed processes of Section 3."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from .. import _checks as checks
from .._arrays import Floats
from .._evaluators import mixtures
from .._seam.marginal import Marginal
from .._seam.sums import independent
from .base_clock import Clock
from .built_in import BuiltIn, by_path, check_clock, cumulants_of, exponent_of, formulas, gradient_of
from .clocks import Gamma, InverseGaussian
from .normal_law import normal_mixture
from .ornstein_uhlenbeck import OrnsteinUhlenbeck
from .process import Process
from .time_changed import TimeChanged

AnyClock = Any  # a process whose `is_clock` is true

_IDLE = Gamma(a=1, b=1)  # the clock of a Brownian motion, which gives it no weight


@dataclass(frozen=True)
class Model(BuiltIn):
    """A real-valued process with the drift `mu`, driven by `clock`: the base of the three models.

    >>> import stochclock as sc
    >>> sc.GaussianMixture(sc.Gamma(a=2, b=4), theta=-1).regulate(kind="III", n=2)
    GaussianMixture(clock=Gamma(a=2.0, b=4.0, kind='III', n=2.0), mu=0.0, theta=-1.0)
    """

    clock: AnyClock
    _: KW_ONLY
    mu: float = 0.0

    def __post_init__(self) -> None:
        check_clock("clock", self.clock)
        self._store_finite("mu")
        self._check_size()

    @property
    def _parts(self) -> tuple[Process, ...]:
        return (self.clock,)

    @property
    def _mu(self) -> float:
        return self.mu

    def _beyond_bound(self, name: str, value: float, clock: Process) -> str:
        """Why E[exp(`value` X)] is infinite for the `clock` X."""
        meaning = "the rate at which the clock's jumps are tempered"
        if isinstance(clock, Clock) and clock._family in ("tempered_stable", "compound_exponential"):
            regulated = "b Gamma(n + 1)" if clock.kind == "III" else "b over the largest multiplier"
            meaning = "b" if clock._jumps.largest_multiplier == 1 else regulated
        if not (bound := -clock.strip()[0]):
            return f"{name} = {value:.10g} is above 0, and the clock {clock!r} has no exponential moment"
        return f"{name} = {value:.10g} must be below the bound {bound:.10g}, which is {meaning}"


@dataclass(frozen=True, kw_only=True, repr=False)
class GaussianMixture(Model):
    """mu t + theta X_t + W(X_t), for a clock X and an independent Brownian motion W (3.2.1).

    On an `OrnsteinUhlenbeck` clock, `leverage` adds that multiple of driver(speed t).

    >>> import stochclock as sc
    >>> model = sc.GaussianMixture(sc.Gamma(a=2, b=4), mu=1, theta=-1)
    >>> round(model.cumulant(1), 12), round(model.cumulant(2), 12)
    (0.5, 0.625)
    """

    theta: float = 0.0
    leverage: float = field(default=0.0, metadata={"optional": True})

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store_finite("theta", "leverage")
        if self.leverage:
            self._time_change()  # which checks the clock

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in self._fields().items() if value or name != "leverage")
        return f"{type(self).__name__}({', '.join(shown)})"

    @classmethod
    def variance_gamma(cls, sigma: float, nu: float, theta: float, *, mu: float = 0.0) -> Self:
        """mu t + theta G_t + sigma W(G_t), where the gamma clock G has mean t and variance `nu` t."""
        sigma, nu = checks.positive("sigma", sigma), checks.positive("nu", nu)
        variance = sigma * sigma
        b = 1 / checks.positive("nu * sigma**2", nu * variance)
        return cls(Gamma(a=1 / nu, b=b), mu=mu, theta=checks.finite("theta", theta) / variance)

    @classmethod
    def nig(cls, alpha: float, beta: float, delta: float, *, mu: float = 0.0) -> Self:
        """The normal inverse Gaussian process, for |`beta`| < `alpha` and `delta` > 0.

        At t = 1 its law is `scipy.stats.norminvgauss(alpha * delta, beta * delta, mu, delta)`.
        """
        alpha, beta = checks.positive("alpha", alpha), checks.finite("beta", beta)
        if abs(beta) >= alpha:
            raise ValueError(f"beta must lie strictly between -alpha and alpha = {alpha}, not {beta}")
        a = checks.positive("delta", delta) / math.sqrt(2 * math.pi)
        b = checks.positive("alpha**2 - beta**2", (alpha - beta) * (alpha + beta)) / 2
        return cls(InverseGaussian(a=a, b=b), mu=mu, theta=beta)

    @property
    def blumenthal_getoor(self) -> float:
        index = self.clock.blumenthal_getoor
        return index if math.isnan(index) else float(mixtures.gaussian_blumenthal_getoor(index))

    @property
    def self_decomposable(self) -> bool | None:
        """It is on a self-decomposable clock (Sato, 2001)."""
        return self.clock.self_decomposable or super().self_decomposable

    def _time_change(self) -> TimeChanged:
        """The same process without `mu`, as a Brownian motion on the clock."""
        return TimeChanged(_motion(self.theta), self.clock, self.leverage)

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        if self.leverage:
            rest = self._time_change()._log_laplace(u, t, back_end)
            return formulas(back_end).gaussian_log_laplace(
                u, lambda _: rest, mu=self.mu, theta=self.theta, t=t
            )
        of_clock = exponent_of(self.clock, t, back_end)
        return formulas(back_end).gaussian_log_laplace(u, of_clock, mu=self.mu, theta=self.theta, t=t)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        if self.leverage:
            return self._time_change()._cumulant(m, t, back_end) + (m == 1) * self.mu * t

        def of_clock(k: int) -> Any:
            # Without theta the higher ones have no weight, and they may be infinite.
            return self.clock._cumulant(k, t, back_end) if self.theta or 2 * k <= m + 1 else 0

        return formulas(back_end).gaussian_cumulant(m, of_clock, mu=self.mu, theta=self.theta, t=t)

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        if not isinstance(self.clock, OrnsteinUhlenbeck):
            of_clock = gradient_of(self.clock, t)
            found = mixtures.gaussian_log_laplace_gradient(u, of_clock, mu=self.mu, theta=self.theta, t=t)
            return by_path(found, exponent="clock.")
        rest = self._time_change()._gradient(u, t)
        drift = {"value": rest["value"] - self.mu * t * u, "u": rest["u"] - self.mu * t, "mu": -t * u}
        outer = {name: rest[name] for name in rest if name.startswith(("clock.", "leverage"))}
        return drift | {"theta": rest["process.mu"]} | outer

    def _marginal(self, t: float) -> Marginal:
        law = (
            self._time_change()._marginal(t)
            if self.leverage
            else normal_mixture(self.clock._at(t), self.theta)
        )
        return replace(law, drift=law.drift + self.mu * t) if self.mu else law

    def _dependent_paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        return self.mu * times + self._time_change()._paths(times, n_paths, rng)

    def _why_no_exponential_moment(self) -> str:
        if self.leverage:
            return self._time_change()._why_no_exponential_moment()
        return self._beyond_bound("theta + 1/2", self.theta + 0.5, self.clock)


@dataclass(frozen=True, kw_only=True)
class LinearModel(Model):
    """A Brownian motion with drift, plus a multiple of one clock and less a multiple of another."""

    sigma: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(sigma=checks.non_negative("sigma", self.sigma))

    @property
    @abstractmethod
    def _sides(self) -> tuple[tuple[float, Process], tuple[float, Process]]:
        """The weight, possibly 0, and the clock of the upward jumps, then of the downward jumps."""

    @property
    def _terms(self) -> tuple[tuple[float, Process], ...]:
        """The signed weight and the clock of each side that takes part."""
        (rise, up), (fall, down) = self._sides
        return tuple(term for term in ((rise, up), (-fall, down)) if term[0])

    @property
    def blumenthal_getoor(self) -> float:
        indices = [clock.blumenthal_getoor if weight else 0.0 for weight, clock in self._sides]
        return math.nan if math.isnan(sum(indices)) else float(mixtures.constant_blumenthal_getoor(*indices))

    @property
    def self_decomposable(self) -> bool | None:
        """Each side of the Levy measure is one clock's."""
        verdicts = {clock.self_decomposable for _, clock in self._terms}
        return False if False in verdicts else None if None in verdicts else True

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        sides = (exponent_of(clock, t, back_end) for _, clock in self._sides)
        return formulas(back_end).constant_log_laplace(u, *sides, **self._weights, t=t)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        sides = (cumulants_of(clock, t, back_end) for _, clock in self._sides)
        return formulas(back_end).constant_cumulant(m, *sides, **self._weights, t=t)

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        up, down = (gradient_of(clock, t) for _, clock in self._sides)
        found = mixtures.constant_log_laplace_gradient(u, up, down, **self._weights, t=t)
        fixed = dict.fromkeys(self._weights.keys() - self._fields().keys())
        return by_path(found, **fixed, up="clock.", down="down_clock." if len(self._parts) > 1 else "clock.")

    @property
    def _weights(self) -> dict[str, float]:
        (rise, _), (fall, _) = self._sides
        return {"mu": self.mu, "kappa1": rise, "kappa2": fall, "sigma": self.sigma}

    def _marginal(self, t: float) -> Marginal:
        terms = ((weight, clock._at(t)) for weight, clock in self._terms)
        return independent(terms, self.sigma * math.sqrt(t), self.mu * t)

    def _dependent_paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        motion = _motion(0.0)._paths(times, n_paths, rng)
        jumps = (weight * clock._paths(times, n_paths, rng) for weight, clock in self._terms)
        return sum(jumps, self.mu * times + self.sigma * motion)

    def _why_no_exponential_moment(self) -> str:
        return self._beyond_bound("the weight of the upward jumps", *self._sides[0])


@dataclass(frozen=True, kw_only=True)
class ConstantMixture(LinearModel):
    """mu t + kappa1 X_t - kappa2 X'_t + sigma W_t, for `kappa1`, `kappa2`, `sigma` >= 0 (3.1.1).

    X is `clock`. X' is `down_clock`, by default an independent copy of X; two Poisson clocks give the
    Skellam process. W is an independent Brownian motion.

    >>> import stochclock as sc
    >>> skellam = sc.ConstantMixture(sc.Poisson(lam=3), down_clock=sc.Poisson(lam=2))
    >>> round(skellam.cumulant(1), 12), round(skellam.cumulant(2), 12)
    (1.0, 5.0)
    """

    kappa1: float = 1.0
    kappa2: float = 1.0
    down_clock: AnyClock | None = None

    def __post_init__(self) -> None:
        if self.down_clock is not None:
            check_clock("down_clock", self.down_clock)
        super().__post_init__()
        self._store(**{name: checks.non_negative(name, getattr(self, name)) for name in ("kappa1", "kappa2")})
        if not (self.kappa1 or self.kappa2 or self.sigma):
            raise ValueError("one of kappa1, kappa2 and sigma must be above 0")

    @property
    def _sides(self) -> tuple[tuple[float, Process], tuple[float, Process]]:
        return (self.kappa1, self.clock), (self.kappa2, self.down_clock or self.clock)

    @property
    def _parts(self) -> tuple[Process, ...]:
        return (self.clock, self.down_clock) if self.down_clock else (self.clock,)


@dataclass(frozen=True, kw_only=True)
class JumpDiffusion(LinearModel):
    """mu t + sigma W_t + direction X_t, for `sigma` >= 0 (4.1.6). `direction` is -1 (down) or 1 (up).

    The paper's model has a Poisson clock X; any clock will do.

    >>> import stochclock as sc
    >>> model = sc.JumpDiffusion(sc.Poisson(lam=2, b=10), mu=0.3, sigma=0.2)
    >>> round(model.cumulant(1), 12), round(model.cumulant(2), 12)
    (0.1, 0.06)
    """

    direction: int = -1

    def __post_init__(self) -> None:
        super().__post_init__()
        if checks.finite("direction", self.direction) not in (-1, 1):
            raise ValueError(
                f"direction must be -1 (jumps down) or 1 (jumps up), not {checks.shown(self.direction)}"
            )
        self._store(direction=int(self.direction))

    @property
    def _sides(self) -> tuple[tuple[float, Process], tuple[float, Process]]:
        return (float(self.direction > 0), self.clock), (float(self.direction < 0), self.clock)


@lru_cache(maxsize=16)
def _motion(drift: float) -> ConstantMixture:
    return ConstantMixture(_IDLE, mu=drift, kappa1=0, kappa2=0, sigma=1)
