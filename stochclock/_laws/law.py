"""The law of a process at a fixed time, with the interface of a frozen `scipy.stats` distribution."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit

from .. import _checks as checks
from .._arrays import EPSILON, Floats
from .._evaluators import errors
from .._sampling.draws import Seed, draw_array, generator
from .._seam.marginal import Atoms, Described
from .distribution import Distribution
from .numerics.estimates import PROMISED, UNDERFLOW, Estimate
from .numerics.misses import Misses
from .summaries.averages import Function, of_points, surprise
from .summaries.expectations import mean_of
from .summaries.moments import deviation, raw_moment, standardised_cumulant
from .summaries.quantiles import log_odds_of, quantiles

if TYPE_CHECKING:
    import mpmath

_CHUNK = 1 << 15
_NO_DIGIT = 0.05  # a relative error from which a mean is not given
_NEGLIGIBLE_ATOM = 1e-12
_IDLE_OPTIONS = ("epsabs", "epsrel", "limit", "complex_func", "maxcount", "tolerance", "chunksize")


class Law:
    """The law of a clock or a model at the time `t` > 0, as `process.at(t)` returns it.

    It has the methods of a frozen `scipy.stats` distribution. Densities and tails are within 1e-9
    relative; once they underflow, their logarithms are. Where the estimated error is larger, the
    method warns with `AccuracyWarning`.

    >>> import stochclock as sc
    >>> law = sc.GaussianMixture.nig(alpha=1, beta=0, delta=1).at(1)
    >>> print(f"{law.sf(100):.8e} {law.logpdf(800):.6f} {law.ppf(0.975):.6f}")
    3.96985686e-47 -809.946014 2.058294
    """

    def __init__(self, process: Described, t: float) -> None:
        if not isinstance(process, Described):
            raise ValueError(f"process must be a clock or a model, not {checks.shown(process)}")
        self._process, self._t = process, checks.positive("t", t)
        self._marginal = process._at(self._t)
        self._shift = checks.finite("mu * t", self._marginal.drift)
        self._blur = 2 * EPSILON * abs(self._shift)  # a point so near to an atom there counts as that atom
        self._random_state: np.random.Generator | None = None

    @property
    def process(self) -> Any:
        """The clock or the model."""
        return self._process

    @property
    def t(self) -> float:
        """The time."""
        return self._t

    @property
    def random_state(self) -> np.random.Generator | None:
        """What `rvs` uses unless it is given another. Assign a seed or a generator; None is the global state."""
        return self._random_state

    @random_state.setter
    def random_state(self, seed: Seed) -> None:
        self._random_state = None if seed is None else generator(seed, "random_state")

    def __repr__(self) -> str:
        return f"{self.process!r}.at({self.t!r})"

    def __reduce__(self) -> tuple[type[Law], tuple[Described, float], dict[str, Any]]:
        return Law, (self.process, self.t), {"_random_state": self._random_state}

    def pdf(self, x: ArrayLike) -> Any:
        """The density. Beside an atom, it is that of the continuous part; a lattice law has `pmf` alone."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self._log_density(x, "pdf"))[()]

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of `pdf`."""
        return self._log_density(x, "logpdf")[()]

    def cdf(self, x: ArrayLike) -> Any:
        """P(X <= x)."""
        return _probability(self._log_odds(x, "cdf"))[()]

    def logcdf(self, x: ArrayLike) -> Any:
        """The logarithm of `cdf`."""
        return log_expit(self._log_odds(x, "logcdf"))[()]

    def sf(self, x: ArrayLike) -> Any:
        """P(X > x)."""
        return _probability(-self._log_odds(x, "sf"))[()]

    def logsf(self, x: ArrayLike) -> Any:
        """The logarithm of `sf`."""
        return log_expit(-self._log_odds(x, "logsf"))[()]

    def pmf(self, x: ArrayLike) -> Any:
        """P(X = x), which is 0 but at the atoms of a compound Poisson process without diffusion."""
        with np.errstate(under="ignore"):
            return np.exp(self.logpmf(x))

    def logpmf(self, x: ArrayLike) -> Any:
        """The logarithm of `pmf`."""
        return self._evaluate(self._distribution.log_mass, x, "logpmf")[()]

    def ppf(self, q: ArrayLike) -> Any:
        """The least x with `cdf(x)` >= `q`; NaN unless `q` is in [0, 1]."""
        return self._quantiles(q, "ppf")[()]

    def isf(self, q: ArrayLike) -> Any:
        """The least x with `sf(x)` <= `q`; NaN unless `q` is in [0, 1]."""
        return self._quantiles(q, "isf")[()]

    def median(self) -> float:
        """`ppf(0.5)`."""
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The ends of the interval with equal tails that holds the probability `confidence`."""
        level = checks.reals("confidence", confidence)
        if np.any((level < 0) | (level > 1)):
            raise ValueError("confidence must lie in [0, 1]")
        return self.ppf((1 - level) / 2), self.isf((1 - level) / 2)

    def support(self) -> tuple[float, float]:
        """The least and the greatest value."""
        return self._distribution.low + self._shift, self._distribution.high + self._shift

    def mean(self) -> float:
        """The mean."""
        return self.process.cumulant(1, self.t)

    def var(self) -> float:
        """The variance."""
        return self.process.cumulant(2, self.t)

    def std(self) -> float:
        """The standard deviation."""
        return deviation(self.process, self.t)

    def stats(self, moments: str = "mv") -> Any:
        """Those of the mean, variance, skewness and excess kurtosis that the letters "mvsk" name."""
        if not isinstance(moments, str) or not moments or set(moments) - set("mvsk"):
            raise ValueError(f'moments must be made of the letters "mvsk", not {checks.shown(moments)}')
        formulas: dict[str, Callable[[], float]] = {
            "m": self.mean,
            "v": self.var,
            "s": lambda: standardised_cumulant(self.process, 3, self.t),
            "k": lambda: standardised_cumulant(self.process, 4, self.t),
        }
        values = tuple(formula() for letter, formula in formulas.items() if letter in moments)
        return values if len(values) > 1 else values[0]

    def moment(self, order: int) -> float:
        """E[X**order], for a whole `order` from 0 to 100."""
        return raw_moment(self.process, checks.whole("order", order, 0, 100), self.t)

    def expect(
        self,
        func: Callable[[Any], Any] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **options: Any,
    ) -> Any:
        """E[func(X); `lb` <= X <= `ub`], atoms included; if `conditional`, given that X lies there.

        `func`, by default x itself, gives a real or complex number, for an array of points or for one. The
        error is within 1e-9 of the same mean of |func|, or `AccuracyWarning` says so. A narrow spike of `func`
        may go unseen unless `lb`, `ub` or the option `points` mark it. SciPy's options for the tolerance
        and the effort are accepted and have no effect.

        >>> import stochclock as sc
        >>> law = sc.Gamma(a=1, b=2).at(1)
        >>> print(f"{law.expect(lambda x: x**2):.9f} {law.expect(lb=3, conditional=True):.9f}")
        0.500000000 3.500000000
        """
        if unknown := options.keys() - {"points", *_IDLE_OPTIONS}:
            raise ValueError(f"expect takes no option {min(unknown)!r}")
        if not (func is None or callable(func)):
            raise ValueError(f"func must be a function of x, not {checks.shown(func)}")
        low, high = _bound("lb", lb, -math.inf), _bound("ub", ub, math.inf)
        if low > high:
            raise ValueError(f"lb must be at most ub = {high}, not {low}")
        if func is None and (low, high) == (-math.inf, math.inf):
            return self.mean()
        points = () if options.get("points") is None else options["points"]
        low, high, *marks = self._less_drift(np.append([low, high], checks.reals("points", points)))
        function = of_points(np.positive if func is None else func, self._shift)
        return self._mean_of(function, "expect", low, high, marks, conditional)

    def value_at_risk(self, level: float = 0.99) -> float:
        """The loss, -X, that is exceeded with the probability 1 - `level`."""
        return -float(self.ppf(1 - checks.level("level", level)))

    def expected_shortfall(self, level: float = 0.99) -> float:
        """The mean loss, -X, over the worst share 1 - `level` of the outcomes.

        >>> import stochclock as sc
        >>> law = sc.GaussianMixture.nig(alpha=60, beta=-10, delta=2).at(1 / 252)
        >>> print(f"{law.value_at_risk(0.99):.6f} {law.expected_shortfall(0.99):.6f}")
        0.038370 0.051757
        """
        loss = self.value_at_risk(level)
        if not self._marginal.low and self.mean() == -math.inf:
            return math.inf
        return loss + float(self.expect(lambda x: -loss - x, ub=-loss)) / (1 - float(level))

    def entropy(self) -> float:
        """The differential entropy in nats, or on a lattice Shannon's. An atom beside a density has neither.

        >>> import stochclock as sc
        >>> print(f"{sc.Gamma(a=1, b=1).at(1).entropy():.9f} {sc.Poisson(lam=2).at(1).entropy():.9f}")
        1.000000000 1.704882644
        """
        self._refuse_atom_beside_density("it has neither a differential nor a discrete entropy")
        return float(self._mean_of(surprise, "entropy"))

    def to_scipy(self) -> Any:
        """The law as a random variable of SciPy's newer interface, like `scipy.stats.Normal()`.

        It needs SciPy 1.16, and a law that has a density and no atom, or whole numbers alone.
        """
        from .scipy_variables import random_variable

        return random_variable(self)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Any:
        """Independent draws: exact, or within 1e-10 in probability.

        `random_state` is a seed or a NumPy generator. Without one, `np.random.seed` decides, as in SciPy.
        """
        seed = self._random_state if random_state is None else random_state
        return draw_array(self._marginal, size, seed)

    def precise_pdf(
        self, x: float | str, *, digits: int = 20, route: Literal["contour", "keyhole"] = "contour"
    ) -> mpmath.mpf:
        """The density at one point to `digits` digits (at most 200), as an mpmath number, for spot checks.

        The route "keyhole" is the paper's (4.2.3) for a clock and (4.2.7) for a Gaussian mixture.
        It raises `AccuracyError` where the integral does not converge.
        """
        from .contours.precise import precise_density

        return precise_density(self._distribution.transform, x, digits, route)

    @cached_property
    def _distribution(self) -> Distribution:
        return Distribution(self._marginal)

    def _log_density(self, x: ArrayLike, name: str) -> Floats:
        if self._distribution.lattice:
            raise ValueError("this law lives on a lattice and has no density: use pmf")
        points = checks.reals("x", x)
        if (known := self._from_table(points, odds=False)) is not None:
            return known
        return self._evaluate(self._distribution.log_density, points, name, level=4)

    def _log_odds(self, x: ArrayLike, name: str) -> Floats:
        points = checks.reals("x", x)
        if (known := self._from_table(points, odds=True)) is not None:
            return known
        odds = self._evaluate(self._distribution.log_odds, points, name, level=4)
        return _never_falling(odds, points)

    def _from_table(self, points: Floats, odds: bool) -> Floats | None:
        """The short way for a single point, as a quadrature or a search for a root asks for them."""
        if points.size != 1 or not (table := self._distribution.table(odds)):
            return None
        y = points.item() - self._shift
        value = table.value(y) if abs(y) > self._blur else None
        return None if value is None else np.array(value).reshape(points.shape)

    def _evaluate(
        self, function: Callable[[Floats], Estimate], x: ArrayLike, name: str, level: int = 3
    ) -> Floats:
        def at(points: Floats) -> tuple[Floats, Estimate]:
            log, error = found = function(self._less_drift(points))
            # A plain value does not feel the error of a logarithm that is far below underflow.
            if name in ("pdf", "cdf", "sf") and found.misses(PROMISED).any():
                error = np.where((-log if name == "pdf" else np.abs(log)) > 2 * UNDERFLOW, 0, error)
            return log, Estimate(log, error)

        return self._in_chunks(at, checks.reals("x", x), name, level + 1)

    def _quantiles(self, q: ArrayLike, name: str) -> Floats:
        sign = 1 if name == "ppf" else -1
        levels = checks.reals("q", q)
        levels = np.where((levels >= 0) & (levels <= 1), levels, np.nan)
        points = self._in_chunks(lambda part: self._at_odds(*log_odds_of(part, sign)), levels, name, 4)
        return _never_falling(points, sign * levels)

    def _log_quantiles(self, logs: ArrayLike, sign: int) -> Floats:
        """The inverse of `logcdf` for the `sign` 1, and of `logsf` for -1."""

        def at(part: Floats) -> tuple[Floats, Estimate]:
            return self._at_odds(sign * (part - np.log(-np.expm1(part))), np.zeros(part.size))

        return self._in_chunks(at, checks.reals("logp", logs), "the quantile", 4)

    def _at_odds(self, odds: Floats, rounding: Floats) -> tuple[Floats, Estimate]:
        distribution = self._distribution
        points = np.where(odds < 0, distribution.low, distribution.high)
        estimate = Estimate.exact(np.zeros(odds.size))
        if (finite := np.isfinite(odds)).any():
            points[finite], found = quantiles(distribution, odds[finite], rounding[finite])
            estimate.put(finite, found)
        return points + self._shift, estimate

    def _less_drift(self, points: Floats) -> Floats:
        y = points - self._shift
        if self._marginal.log_atom > -math.inf:
            y[np.abs(y) <= self._blur] = 0
        return y

    def _mean_of(
        self,
        function: Function,
        name: str,
        low: float = -math.inf,
        high: float = math.inf,
        points: ArrayLike = (),
        conditional: bool = False,
    ) -> Any:
        with np.errstate(all="ignore"):
            value, error = mean_of(function, self._distribution, low, high, np.array(points), conditional)
        if error > PROMISED:
            size = f"may be off by {error:.0e}" if error < _NO_DIGIT else "is unreliable or does not exist"
            warnings.warn(f"{name} {size} for {self!r}", errors.AccuracyWarning, stacklevel=3)
        return value if error < _NO_DIGIT else math.nan

    def _refuse_atom_beside_density(self, consequence: str) -> None:
        law = self._marginal
        atom = math.exp(-sum(part.count for _, part in law.summands if not part.atoms)) * (not law.sigma)
        if atom > _NEGLIGIBLE_ATOM and law.atoms is not Atoms.ONLY:
            raise ValueError(
                f"this law has an atom of probability {atom:.3g} beside its density, so {consequence}"
            )

    def _in_chunks(
        self, function: Callable[[Floats], tuple[Floats, Estimate]], points: Floats, name: str, level: int
    ) -> Floats:
        """Apply `function` to all but the NaNs, in bounded memory, and warn once of any inaccuracy."""
        flat = np.ravel(points)
        result = np.full(flat.size, np.nan)
        misses = Misses()
        if flat.size == 1:
            self._distribution.count_single_call()
        with np.errstate(all="ignore"):
            for first in range(0, flat.size, _CHUNK):
                chunk = slice(first, first + _CHUNK)
                known = first + np.flatnonzero(~gaps) if (gaps := np.isnan(flat[chunk])).any() else chunk
                result[known], estimate = function(flat[known])
                misses.note(estimate)
        misses.warn(name, flat.size, self, stacklevel=level)
        return result.reshape(np.shape(points))


def _bound(name: str, value: Any, default: float) -> float:
    bound = checks.reals(name, default if value is None else value)
    if bound.ndim or np.isnan(bound):
        raise ValueError(f"{name} must be one real number, not {checks.shown(value)}")
    return float(bound)


def _probability(odds: Floats) -> Floats:
    """`expit`, carried on through the subnormal numbers, and rounded only once near 1."""
    size = np.abs(odds)
    with np.errstate(under="ignore"):
        smaller = np.where(size > 700, np.exp(-size), expit(-size))
    return np.where(odds < 0, smaller, 1 - smaller)


def _never_falling(values: Floats, points: Floats) -> Floats:
    """Level out the rounding noise that could reverse the values at two nearly equal points."""
    flat = values.reshape(-1)
    order = np.argsort(points, axis=None)
    ordered = flat[order]
    flat[order] = np.where(np.isnan(ordered), np.nan, np.fmax.accumulate(ordered))
    return values
