"""The law of a drift-free process: which methods compute it, and the tables that make it fast."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from scipy.special import log_expit

from .._arrays import Floats
from .._models.clocks import Clock
from .._models.mixtures import ConstantMixture, GaussianMixture
from .._models.process import Process
from .centre.extrapolation import TowardsZero
from .centre.near_zero import NearZero
from .compound.mixing import GaussianGiven, Given, OverClock, OverCounts, SumGiven, normal
from .compound.renewal import Renewal
from .contours.bent import BentContours
from .contours.filtered import FilteredLines
from .contours.keyhole import Keyhole
from .contours.rare_jumps import RARE, AfterJumps, BesideNormal
from .contours.vertical import VerticalLines
from .lattices.poisson import LARGEST_MEAN, Lattice
from .numerics.estimates import AIM, Estimate, Method, Quantity, first_accurate, only_beyond
from .numerics.table import Table
from .transform import Transform, is_lattice, is_poisson, jump_scale, smallest_jump

CROWD = 40  # a panel of a table pays once it holds more points than this
_SHARED, _ALONE = 4.0, 0.3  # losses of accuracy, in e-folds, that sharing a contour may cost
_KINKED_UNITS = 40  # beyond this many largest jumps, a compound Poisson density is smooth to rounding
_FEW_JUMPS = 30
_BESIDE_ATOM = 1e-14  # in units of the law's size
_BATCH = 2048


class Distribution:
    """Log-densities and log-odds, log(P(Y <= y) / P(Y > y)), of one-dimensional arrays without NaN.

    Callers silence NumPy's floating-point warnings. `shift` is the drift that was taken off the points.
    """

    def __init__(self, process: Process, t: float, shift: float = 0.0) -> None:
        self.transform = transform = Transform(process, t)
        weights = [weight for weight, _ in transform.terms]
        one_sided = len(weights) == 1 and not transform.sigma
        self.low = 0.0 if one_sided and weights[0] > 0 else -math.inf
        self.high = 0.0 if one_sided and weights[0] < 0 else math.inf
        self.scale = max(abs(transform.mean), transform.deviation)
        self.lattice: Lattice | None = None
        self._renewal: Renewal | None = None
        if (
            one_sided
            and math.isfinite(transform.jump_count)
            and not smallest_jump(clock := process._clocks[0])
        ):
            self._renewal = Renewal(clock, t, weights[0])
        if weights and not transform.sigma and all(map(is_lattice, process._clocks)):
            counts = tuple(
                (weight * jump_scale(clock), _count(clock, t)) for weight, clock in transform.terms
            )
            self.lattice = Lattice(counts, shift)
            self._methods: list[Method] = [self.lattice]
        else:
            methods = self._choose_methods()
            nearest = min(transform.deviation, 1 / transform.scale)
            self._methods = [
                *methods,
                TowardsZero(partial(first_accurate, methods), nearest, 1 if self.high else -1),
            ]
        self._tables: dict[tuple[bool, int], Table] = {}

    def _choose_methods(self) -> list[Method]:
        transform = self.transform
        process, t = transform.process, transform.t
        if not process._clocks:
            return [lambda quantity, y: normal(quantity, y, transform.sigma**2)]
        clock = min(
            process._clocks, key=lambda one: (not is_lattice(one), not is_poisson(one), one._jump_rate)
        )
        if is_lattice(clock):
            return [OverCounts(jump_scale(clock), _count(clock, t), self._given(clock))]
        methods = self._inversions()
        if any(map(smallest_jump, process._clocks)):
            if transform.terms and transform.log_atom > -math.inf:
                rest = AfterJumps(process, t)
                methods.append(BesideNormal(rest, FilteredLines(rest)))
        elif math.isfinite(clock._jump_rate):
            positive = self._renewal or OverClock(transform, Distribution(clock, t), self._given(clock))
            if transform.log_atom > -_FEW_JUMPS:
                # Beside the atom a contour is long, and the atom drowns what it finds.
                served = [Quantity.DENSITY] if self._renewal and not is_poisson(clock) else list(Quantity)
                methods = [only_beyond(_BESIDE_ATOM / transform.scale, served, one) for one in methods]
            methods.append(positive)
        return methods

    def _inversions(self) -> list[Method]:
        """The methods that invert the transform, the cheapest first."""
        transform, process = self.transform, self.transform.process
        entire = any(math.isinf(clock._abscissa) for clock in process._clocks)
        lines = VerticalLines if entire else BentContours
        methods: list[Method] = [lines(transform, _SHARED), lines(transform, _ALONE)]
        if not entire:
            methods.insert(1, Keyhole(transform))
            if not transform.sigma and math.isinf(transform.jump_count):
                near_zero = NearZero(transform, _SHARED)
                methods.insert(1, near_zero.at)
                methods.insert(0, near_zero.beside)
        elif isinstance(process, GaussianMixture):
            methods.append(BentContours(transform, _SHARED, process._cone * 2 / 3))
        if transform.sigma and transform.jump_count < RARE:
            rest = AfterJumps(process, transform.t)
            methods.insert(0, BesideNormal(rest, lines(rest, _SHARED)))
        return methods

    def _given(self, clock: Clock) -> Given:
        """The law of the process given the value of one of its clocks."""
        process, t = self.transform.process, self.transform.t
        if isinstance(process, GaussianMixture):
            return GaussianGiven(process.theta)
        others = list(self.transform.terms)
        weight, _ = others.pop(process._clocks.index(clock))
        other_weight, other = others[0] if others else (0.0, clock)
        sigma = self.transform.sigma / math.sqrt(t)
        rest = ConstantMixture(other, kappa1=max(other_weight, 0), kappa2=max(-other_weight, 0), sigma=sigma)
        return SumGiven(weight, Distribution(rest, t))

    @property
    def jump_scale(self) -> float:
        """The signed size of the large jumps of the first clock."""
        weight, clock = self.transform.terms[0]
        return weight * jump_scale(clock)

    @property
    def breaks(self) -> Floats:
        """The points at which the density is singular or sharply peaked, the mean first."""
        kinked = self._renewal and is_poisson(self.transform.terms[0][1])
        multiples = self.jump_scale * np.arange(1, _KINKED_UNITS + 1) if kinked else np.empty(0)
        return np.concatenate([[self.transform.mean, 0], multiples])

    def log_density(self, y: Floats, crowd: int = CROWD) -> Estimate:
        result = Estimate.exact(np.full(y.size, -np.inf))
        inside = np.isfinite(y) & (y >= self.low) & (y <= self.high)
        if 0 in (self.low, self.high) and self.transform.process.blumenthal_getoor:
            inside &= y != 0  # the density vanishes there, however late it turns
        result.put(inside, self._tabulated(False, y[inside], crowd))
        return result

    def log_odds(self, y: Floats, crowd: int = CROWD) -> Estimate:
        result = Estimate.exact(np.where(y >= self.high, np.inf, -np.inf))
        inside = (y > self.low) & (y < self.high)
        if self.lattice:
            inside = np.isfinite(y)
        elif self.low == 0:
            result.log[y == 0] = self.transform.log_atom - np.log(-np.expm1(self.transform.log_atom))
        result.put(inside, self._tabulated(True, y[inside], crowd))
        return result

    def near(self, quantity: Quantity, base: Floats, offset: Floats) -> Estimate:
        """The quantity at `base` + `offset`, where `base` may be one of the `breaks`."""
        y = base + offset
        if not self.transform.process._clocks:
            return self._methods[0](quantity, y)
        result = Estimate.unknown(y.size)
        if self._renewal and self.breaks.size > 2:  # tables over log |y| would labour at the kinks
            kinked = (y / self.jump_scale > 0) & (y / self.jump_scale < _KINKED_UNITS)
            if quantity is Quantity.DENSITY:
                result.put(kinked, self._renewal.density_near(base[kinked], offset[kinked]))
            elif self.transform.mean / self.jump_scale < _KINKED_UNITS / 10:
                result.put(kinked, self._renewal(quantity, y[kinked]))
        rest = np.isnan(result.log)
        result.put(
            rest,
            self.log_density(y[rest]) if quantity is Quantity.DENSITY else self._log_tail(quantity, y[rest]),
        )
        return result

    def _log_tail(self, quantity: Quantity, y: Floats) -> Estimate:
        odds = self.log_odds(y)
        log = log_expit(-quantity.value * odds.log)
        return Estimate(log, np.where(log > -1e-17, 0, odds.error * -np.expm1(log)))

    def _tabulated(self, odds: bool, y: Floats, crowd: int) -> Estimate:
        result = Estimate.unknown(y.size)
        for side in () if self.lattice else (-1, 1):
            here = np.flatnonzero(side * y > 0)
            if here.size > 8 * crowd or (here.size and (odds, side) in self._tables):
                result.put(here, self._table(odds, side)(np.log(side * y[here] / self.scale), crowd))
        missing = np.isnan(result.log)
        if missing.any():
            result.put(missing, self._computed(odds, y[missing]))
        return result

    def _table(self, odds: bool, side: int) -> Table:
        """The table over log(|y| / scale) on one side of 0."""
        if (odds, side) not in self._tables:
            far = np.array([10.0, 13, 17, 22, 30, 45, 70, 110, 170, 260, 400, 650])
            edges = np.concatenate([-far, [-7.5, -5.5, -4, -2.5, -1, 0, 1, 2, 3, 4.5, 6, 8], far])
            if side * self.transform.mean > 3 * self.transform.deviation:
                bulk = self.transform.deviation / self.scale * 3.0 ** np.arange(1, 40)
                edges = np.concatenate([edges, bulk[bulk < 0.6], -bulk[bulk < 0.6]])
            edges = np.sort(edges[np.abs(edges + math.log(self.scale)) < 700])
            self._tables[odds, side] = Table(
                lambda v: self._computed(odds, side * self.scale * np.exp(v)), edges
            )
        return self._tables[odds, side]

    def _computed(self, odds: bool, y: Floats) -> Estimate:
        distinct, back = np.unique(y, return_inverse=True)
        result = Estimate.unknown(distinct.size)
        compute = self._odds if odds else partial(first_accurate, self._methods, Quantity.DENSITY)
        for first in range(0, distinct.size, _BATCH):
            result.put(slice(first, first + _BATCH), compute(distinct[first : first + _BATCH]))
        return Estimate(result.log[back], result.error[back])

    def _odds(self, y: Floats) -> Estimate:
        """From the tail that leads away from the mean; from the other where that one is nearly 1."""
        result = Estimate.unknown(y.size)
        outward = np.where(y < self.transform.mean, -1, 1)
        enough = 0 if self.lattice else AIM / 10  # a step of a staircase must be level to the last digits
        for sides in (outward, -outward):
            for side in (-1, 1):
                points = np.flatnonzero((sides == side) & result.misses(enough))
                if sides is not outward:
                    points = points[~(side * result.log[points] < -1)]
                if points.size:
                    tail = first_accurate(self._methods, Quantity(side), y[points])
                    rest = -np.expm1(np.minimum(tail.log, 0))
                    error = np.where(np.isinf(tail.log), 0, (tail.error + 2e-16) / rest)
                    error[(error > 0.5) & (rest < 0.5)] = np.inf
                    odds = np.where(rest > 0, side * (np.log(rest) - tail.log), np.nan)
                    result.improve(points, Estimate(odds, error))
        return result


def _count(clock: Clock, t: float) -> float:
    """The mean number of jumps of a clock on a lattice."""
    if not (count := clock._jump_rate * t) <= LARGEST_MEAN:
        raise ValueError(
            f"lam * t must be at most {LARGEST_MEAN:g} for an unregulated Poisson clock, not {count:g}"
        )
    return count
