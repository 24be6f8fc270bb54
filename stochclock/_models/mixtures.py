"""Models of log-returns: the time-changed processes of Section 3."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import partial
from typing import Any, Self

from numpy.typing import ArrayLike

from .. import _checks as checks
from .._evaluators import mixtures
from .base_clock import Clock, Folder
from .clocks import Gamma, InverseGaussian
from .process import Process


@dataclass(frozen=True)
class Model(Process):
    """A real-valued process with the drift `mu`, driven by `clock`: the base of the three models.

    >>> import stochclock as sc
    >>> sc.GaussianMixture(sc.Gamma(a=2, b=4), theta=-1).regulate(kind="III", n=2)
    GaussianMixture(clock=Gamma(a=2.0, b=4.0, kind='III', n=2.0), mu=0.0, theta=-1.0)
    """

    clock: Clock
    _: KW_ONLY
    mu: float = 0.0

    def __post_init__(self) -> None:
        _check_clock("clock", self.clock)
        self._store_finite("mu")

    def regulate(
        self, kind: str, n: float, *, preserve_moments: bool = False, package: Folder | None = None
    ) -> Self:
        """The same model with `Clock.regulate` applied to its clocks.

        With `preserve_moments` the model too keeps its mean and variance.
        """
        clocks: dict[str, Any] = {
            field.name: clock.regulate(kind, n, preserve_moments=preserve_moments, package=package)
            for field in fields(self)
            if isinstance(clock := getattr(self, field.name), Clock)
        }
        return replace(self, **clocks)

    def log_laplace(self, u: ArrayLike, t: float = 1) -> Any:
        return self._log_laplace(u, t, self.mu)

    @abstractmethod
    def _log_laplace(self, u: ArrayLike, t: float, mu: float) -> Any:
        """`log_laplace` with the drift `mu`."""

    @property
    def _drift(self) -> float:
        return self.mu

    def _exponent(self, u: ArrayLike, t: float = 1) -> Any:
        return self._log_laplace(u, t, 0.0)


@dataclass(frozen=True, kw_only=True)
class GaussianMixture(Model):
    """mu t + theta X_t + W(X_t), for a clock X and an independent Brownian motion W (3.2.1).

    >>> import stochclock as sc
    >>> model = sc.GaussianMixture(sc.Gamma(a=2, b=4), mu=1, theta=-1)
    >>> round(model.cumulant(1), 12), round(model.cumulant(2), 12)
    (0.5, 0.625)
    """

    theta: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store_finite("theta")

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

    def cumulant(self, m: int, t: float = 1) -> float:
        of_clock = partial(self.clock.cumulant, t=t)
        return float(mixtures.gaussian_cumulant(m, of_clock, mu=self.mu, theta=self.theta, t=t))

    @property
    def blumenthal_getoor(self) -> float:
        return float(mixtures.gaussian_blumenthal_getoor(self.clock.blumenthal_getoor))

    def _log_laplace(self, u: ArrayLike, t: float, mu: float) -> Any:
        of_clock = partial(self.clock.log_laplace, t=t)
        return mixtures.gaussian_log_laplace(u, of_clock, mu=mu, theta=self.theta, t=t)

    @property
    def _clocks(self) -> tuple[Clock, ...]:
        return (self.clock,)

    @property
    def _strip(self) -> tuple[float, float]:
        # The roots of theta u - u**2 / 2 = abscissa; the nearer one comes from their product.
        product = 2 * self.clock._abscissa
        if math.isinf(product):
            return -math.inf, math.inf
        far = self.theta + math.copysign(math.hypot(self.theta, math.sqrt(-product)), self.theta)
        return min(far, product / far), max(far, product / far)

    @property
    def _cone(self) -> float:
        return self.clock._opening / 2


@dataclass(frozen=True, kw_only=True)
class LinearModel(Model):
    """A Brownian motion with drift, plus a multiple of one clock and less a multiple of another."""

    sigma: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(sigma=checks.non_negative("sigma", self.sigma))

    @property
    @abstractmethod
    def _sides(self) -> tuple[tuple[float, Clock], tuple[float, Clock]]:
        """The weight, possibly 0, and the clock of the upward jumps, then of the downward jumps."""

    @property
    def _terms(self) -> tuple[tuple[float, Clock], ...]:
        """The signed weight and the clock of each side that takes part."""
        (rise, up), (fall, down) = self._sides
        return tuple(term for term in ((rise, up), (-fall, down)) if term[0])

    def cumulant(self, m: int, t: float = 1) -> float:
        return float(self._combine(mixtures.constant_cumulant, "cumulant", m, t, self.mu))

    @property
    def blumenthal_getoor(self) -> float:
        indices = [clock.blumenthal_getoor if weight else 0.0 for weight, clock in self._sides]
        return float(mixtures.constant_blumenthal_getoor(*indices))

    def _log_laplace(self, u: ArrayLike, t: float, mu: float) -> Any:
        return self._combine(mixtures.constant_log_laplace, "log_laplace", u, t, mu)

    def _combine(self, formula: Any, method: str, argument: Any, t: float, mu: float) -> Any:
        (rise, up), (fall, down) = self._sides
        of_clocks = (partial(getattr(clock, method), t=t) for clock in (up, down))
        return formula(argument, *of_clocks, mu=mu, kappa1=rise, kappa2=fall, sigma=self.sigma, t=t)

    @property
    def _clocks(self) -> tuple[Clock, ...]:
        return tuple(clock for _, clock in self._terms)

    @property
    def _strip(self) -> tuple[float, float]:
        (rise, up), (fall, down) = self._sides
        return up._abscissa / rise if rise else -math.inf, -down._abscissa / fall if fall else math.inf

    @property
    def _cone(self) -> float:
        cones = [clock._cone for clock in self._clocks]
        if self.sigma:  # it outweighs every exponent but an entire one
            return math.pi / 4 if all(cones) else 0.0
        return min(cones)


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
    down_clock: Clock | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(**{name: checks.non_negative(name, getattr(self, name)) for name in ("kappa1", "kappa2")})
        if self.down_clock is not None:
            _check_clock("down_clock", self.down_clock)
        if not (self.kappa1 or self.kappa2 or self.sigma):
            raise ValueError("one of kappa1, kappa2 and sigma must be above 0")

    @property
    def _sides(self) -> tuple[tuple[float, Clock], tuple[float, Clock]]:
        return (self.kappa1, self.clock), (self.kappa2, self.down_clock or self.clock)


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
    def _sides(self) -> tuple[tuple[float, Clock], tuple[float, Clock]]:
        return (float(self.direction > 0), self.clock), (float(self.direction < 0), self.clock)


def _check_clock(name: str, value: object) -> None:
    if not isinstance(value, Clock):
        raise ValueError(f"{name} must be a clock, such as Gamma(a, b), not {checks.shown(value)}")
