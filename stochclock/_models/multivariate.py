"""Several assets on one clock."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import EPSILON, Floats, product
from .._evaluators import mixtures
from .._laws.numerics.estimates import Estimate
from .._laws.numerics.misses import Misses
from .._laws.radial import radial_mean
from .._sampling.draws import Seed, generator
from .._sampling.paths import checked_times
from .._wording import counted
from . import assets
from .built_in import BuiltIn, Folder, check_clock, check_process, regulated
from .portfolio import Portfolio
from .process import Process
from .saving import Storable

_INDICES = "ijkl"
_MOST_ENTRIES = 10**8
_CHUNK = 1 << 18  # numbers


@dataclass(frozen=True, eq=False, repr=False)
class MultivariateMixture(Storable):
    """The log-returns of several assets: mu t + theta X_t + B(X_t) + own(t), on the common `clock` X.

    B is a Brownian motion with this `covariance` in unit time. `mu` and `theta` have a number for each asset,
    and `own` a model or None for each; all the parts are independent. With `names`, weights and points may
    come as a mapping, a Series or a frame, in any order. There may be 500 assets.

    >>> import stochclock as sc
    >>> clock = sc.Gamma(a=4, b=4)
    >>> joint = sc.MultivariateMixture(clock, theta=[-0.2, 0.1], covariance=[[0.04, 0.01], [0.01, 0.09]])
    >>> joint.cov().round(12)
    array([[0.05  , 0.005 ],
           [0.005 , 0.0925]])
    >>> print(f"{joint.logpdf([0.1, -0.2]):.6f} {joint.portfolio([0.5, 0.5]).at(1).value_at_risk(0.99):.6f}")
    -0.818700 0.556565
    """

    clock: Any
    _: KW_ONLY
    mu: Any = 0.0
    theta: Any = 0.0
    covariance: Any
    own: Sequence[Process | None] | None = None
    names: Sequence[str] | None = field(default=None, metadata={"optional": True})

    def __post_init__(self) -> None:
        check_clock("clock", self.clock)
        matrix, labels = assets.square(self.covariance), assets.labels_of(self.covariance)
        count = len(matrix)
        names = assets.checked_names(labels if self.names is None else self.names, count)
        if labels and labels != names:
            raise ValueError("names must be the columns of covariance, in their order")
        self._store(names=names, covariance=assets.checked_covariance(matrix, names))
        for name, given in (("mu", self.mu), ("theta", self.theta)):
            vector = [given] * count if np.isscalar(given) or getattr(given, "ndim", 1) == 0 else given
            self._store(**{name: assets.checked_vector(name, vector, count, names)})
        if self.own is not None:
            if not isinstance(self.own, list | tuple) or len(self.own) != count:
                raise ValueError(
                    f"own must be a list with a model or None for each of {counted(count, 'asset')}"
                )
            for part in self._own_parts.values():
                check_process("each own part", part)
            self._store(own=tuple(self.own) if self._own_parts else None)

    def __repr__(self) -> str:
        own = f", with {counted(len(self._own_parts), 'own part')}" if self.own else ""
        return f"<MultivariateMixture of {counted(self.dimension, 'asset')} on {self.clock!r}{own}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MultivariateMixture) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def dimension(self) -> int:
        """The number of assets."""
        return len(self.covariance)

    def regulate(
        self, kind: str, n: float, *, preserve_moments: bool = False, package: Folder | None = None
    ) -> Self:
        """The same model with `Clock.regulate` applied to all its clocks."""
        return regulated(self, kind, n, preserve_moments=preserve_moments, package=package)

    def log_laplace(self, u: ArrayLike, t: ArrayLike = 1) -> Any:
        """log E[exp(-u . Y_t)], for real or complex `u` with the assets along its last axis."""
        points = assets.by_asset("u", u, self.dimension, self._names, convert=_real_or_complex)
        times, own = checks.reals("t", t)[..., None], self._own_parts
        found = mixtures.multivariate_log_laplace(
            lambda i: points[..., i - 1 : i],
            lambda x: self.clock.log_laplace(x, times),
            mu=lambda i: self.mu[i - 1],
            theta=lambda i: self.theta[i - 1],
            covariance=lambda i, j: self.covariance[i - 1, j - 1],
            own=lambda i, x: own[i - 1].log_laplace(x, times) if i - 1 in own else 0,
            d=self.dimension,
            t=times,
        )
        return found[..., 0][()]

    def cumulant(self, m: int, t: float = 1) -> Floats:
        """The joint cumulants of order `m`, from 1 to 4, as an array with `m` axes over the assets."""
        m, t, count = checks.whole("m", m, 1, len(_INDICES)), checks.non_negative("t", t), self.dimension
        if count**m > _MOST_ENTRIES:
            raise ValueError(f"{count} assets have {count**m:,} cumulants of order {m}; the limit is 1e8")
        axes = dict(zip(_INDICES, np.ix_(*[range(count)] * m), strict=False))
        given = {f"theta_{index}": self.theta[axis] for index, axis in axes.items()}
        given |= {f"covariance_{i}{j}": self.covariance[axes[i], axes[j]] for i, j in combinations(axes, 2)}
        given |= {"mu_i": self.mu, "t": t} if m == 1 else {}

        def of_clock(k: int) -> float:
            if 2 * k > m + 1 and not self.theta.any():  # it has no weight, and may be infinite
                return 0.0
            if not math.isfinite(value := self.clock.cumulant(k, t)):
                raise ValueError(
                    f"the joint cumulants of order {m} need the clock's cumulant of order {k}, which is not finite"
                )
            return value

        found = getattr(mixtures, f"multivariate_cumulant_{m}")(of_clock, **given)
        for place, part in self._own_parts.items():
            found[(place,) * m] += part.cumulant(m, t)
        return found

    def mean(self, t: float = 1) -> Floats:
        """The mean of each log-return."""
        return self.cumulant(1, t)

    def cov(self, t: float = 1) -> Floats:
        """The covariance matrix of the log-returns. The attribute `covariance` is that of B alone."""
        return self.cumulant(2, t)

    def coskewness(self, t: float = 1) -> Floats:
        """The third central moments over the three standard deviations. Its diagonal is each asset's skewness."""
        variances = np.diag(self.cov(checks.positive("t", t)))
        if (wild := np.flatnonzero(~np.isfinite(variances))).size:
            name = assets.shown_assets(wild[:1], self._names)
            raise ValueError(f"there is no co-skewness, as the variance of asset {name} is not finite")
        first, second, third = np.ix_(*[np.sqrt(variances)] * 3)
        return self.cumulant(3, t) / first / second / third

    def logpdf(self, x: ArrayLike, t: float = 1) -> Any:
        """The logarithm of the joint density, at points with the assets along their last axis.

        The density is within 1e-9 relative, or `AccuracyWarning` says so. On a compound Poisson clock it is
        that of the part beside the atom at mu t. A model with own parts has none.
        """
        if self.own:
            raise ValueError(
                "the joint density is served only without own parts; the law of each portfolio is served with them"
            )
        t, points = checks.positive("t", t), assets.by_asset("x", x, self.dimension, self._names)
        rows, count = points.reshape(-1, self.dimension), _CHUNK // self.dimension
        result, misses = np.empty(len(rows)), Misses()
        with np.errstate(all="ignore"):
            for first in range(0, len(rows), count):
                found = self._log_density(rows[first : first + count] - self.mu * t, t)
                result[first : first + count] = found.log
                misses.note(found)
        misses.warn("logpdf", len(rows), self, stacklevel=2)
        return result.reshape(points.shape[:-1])[()]

    def pdf(self, x: ArrayLike, t: float = 1) -> Any:
        """The exponential of `logpdf`."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.logpdf(x, t))

    def rvs(
        self, size: int | tuple[int, ...] | None = None, t: float = 1, random_state: Seed = None
    ) -> Floats:
        """Independent draws at the time `t`, with the assets along a further, last axis."""
        shape = checks.shape(size, checks.MOST_VALUES // self.dimension)
        rng = generator(random_state, "random_state")
        values = self._moves(np.asarray(self.clock.at(t).rvs(shape, rng)), rng) + self.mu * t
        for place, part in self._own_parts.items():
            values[..., place] += part.at(t).rvs(shape, rng)
        return values

    def paths(self, times: ArrayLike, n_paths: int = 1, rng: Seed = None) -> Floats:
        """Values at non-decreasing `times` >= 0, with shape (n_paths, len(times), assets)."""
        grid, rng = checked_times(times), generator(rng, "rng")
        n_paths = checks.whole(
            "n_paths", n_paths, 0, checks.MOST_VALUES // max(grid.size * self.dimension, 1)
        )
        ticks = np.maximum(np.diff(self.clock.paths(grid, n_paths, rng), prepend=0), 0)
        values = np.cumsum(self._moves(ticks, rng), axis=1) + self.mu * grid[:, None]
        for place, part in self._own_parts.items():
            values[..., place] += part.paths(grid, n_paths, rng)
        return values

    def portfolio(self, weights: Any) -> BuiltIn:
        """The weighted sum of the log-returns: a `GaussianMixture`, or with own parts a `Sum`.

        `weights` may be negative, and are not scaled to add up to 1. One that goes by name may leave assets out.
        """
        return self._portfolio(weights).model

    def shortfall_contributions(self, weights: Any, level: float = 0.99, t: float = 1) -> Floats:
        """Each asset's mean weighted loss, given that the portfolio's loss exceeds its value at risk.

        They add up to `portfolio(weights).at(t).expected_shortfall(level)`, within 1e-6 of their total size.
        """
        return self._portfolio(weights).shortfall_contributions(
            checks.level("level", level), checks.positive("t", t)
        )

    def _portfolio(self, weights: Any) -> Portfolio:
        vector = assets.checked_weights(weights, self.dimension, self._names)
        return Portfolio(self.clock, self.mu, self.theta, self.covariance, self._own_parts, vector)

    @property
    def _names(self) -> assets.Names:
        return None if self.names is None else tuple(self.names)

    @property
    def _own_parts(self) -> dict[int, Process]:
        return {place: part for place, part in enumerate(self.own or ()) if part is not None}

    @property
    def _key(self) -> tuple[Any, ...]:
        return self.clock, self.own, self.names, *self.mu, *self.theta, *self.covariance.flat

    @cached_property
    def _root(self) -> Floats:
        return np.linalg.cholesky(self.covariance)

    @cached_property
    def _whitening(self) -> Floats:
        deviations = np.sqrt(np.diag(self.covariance))[:, None]
        return np.linalg.inv(self._root / deviations).T / deviations

    @cached_property
    def _rounding(self) -> float:
        """What the covariance's condition costs a quadratic form, relatively."""
        return EPSILON * float(np.linalg.cond(assets.correlation(self.covariance)))

    def _moves(self, ticks: Floats, rng: np.random.Generator) -> Floats:
        noise = product(rng.standard_normal((*ticks.shape, self.dimension)), self._root.T)
        return self.theta * ticks[..., None] + np.sqrt(ticks)[..., None] * noise

    def _log_density(self, offsets: Floats, t: float) -> Estimate:
        tilt = self.theta @ self._whitening
        points = product(offsets, self._whitening)
        lengths, theta = np.hypot.reduce(points, axis=1, initial=0), math.hypot(*tilt)
        result = Estimate.exact(np.where(np.isnan(offsets).any(axis=1), np.nan, -np.inf))
        finite = np.isfinite(lengths)
        radial = radial_mean(self.clock._at(t), self.dimension, theta)(lengths[finite])
        aside = product(points[finite], tilt) - theta * lengths[finite]
        log = radial.log + aside - np.log(np.diag(self._root)).sum()
        rounding = self._rounding * (self.dimension + theta * lengths[finite])
        result.put(finite, Estimate(log, radial.error + rounding))
        return result


def _real_or_complex(name: str, values: Any) -> Any:
    return np.asarray(values) if np.iscomplexobj(values) else checks.reals(name, values)
