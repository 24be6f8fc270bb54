"""The law of Y, the process less its drift: which methods compute it, and the tables that make it fast."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import log_expit

from .._arrays import Floats
from .._seam.marginal import OUT_OF_REACH, Atoms, Marginal
from .._seam.sums import independent
from .centre.extrapolation import TowardsZero
from .centre.near_zero import NearZero
from .closed import closed_log_density
from .compound.mixing import GaussianGiven, Given, OverClock, OverCounts, SumGiven, normal
from .compound.renewal import Renewal
from .contours.bent import BentContours
from .contours.filtered import FilteredLines
from .contours.keyhole import Keyhole
from .contours.rare_jumps import RARE, AfterJumps, BesideNormal
from .contours.rays import Rays
from .contours.vertical import VerticalLines
from .lattices.lattice import Lattice
from .lattices.periodic import PeriodicLattice
from .lattices.poisson import PoissonLattice, checked_mean
from .numerics.estimates import AIM, Estimate, Method, Quantity, first_accurate, only_beyond, remembering
from .numerics.table import Table
from .transform import Transform

CROWD = 40  # a panel of a table pays once it holds more points than this
# The calls of one point after which a law builds tables for more: if points share a contour, and if not.
_FEW_CALLS, _MANY_CALLS = 5, 15
_REACH = 2  # panels on either side that are built along with one, where they share its contour
_SHARED, _ALONE = 4.0, 0.3  # losses of accuracy, in e-folds, that sharing a contour may cost
_KINKED_UNITS = 40  # beyond this many largest jumps, a compound Poisson density is smooth to rounding
_FEW_JUMPS = 30
_BESIDE_ATOM = 1e-14  # in units of the law's size
_BATCH = 2048
_LOG_EDGES = np.append(  # of the tables' first panels, in log(|y| / scale)
    [-650, -400, -200, -100, -50, -26, -14, -8, -4.5, -2.2, -0.8, 0.2, 0.8, 1.4, 2, 3, 4.5, 6, 8],
    [10, 13, 17, 22, 30, 45, 70, 110, 170, 260, 400, 650],
)


class Distribution:
    """Log-densities and log-odds, log(P(Y <= y) / P(Y > y)), of one-dimensional arrays without NaN.

    Callers silence NumPy's floating-point warnings, and take the law's drift off the points.
    """

    def __init__(self, law: Marginal) -> None:
        self.law, self._closed = law, closed_log_density(law)
        if not self._closed:
            self.transform = Transform(law)  # at once, since it refuses a variance that is out of range
        self.low = 0.0 if law.sign > 0 else -math.inf
        self.high = 0.0 if law.sign < 0 else math.inf
        self.lattice: Lattice | None = None
        self._renewal: Renewal | None = None
        self._tables: dict[bool, Table] = {}  # of the log-odds, or else of the log-density
        self._single_calls = 0
        if law.poisson_counts:
            self.lattice = PoissonLattice(law.poisson_counts, law.drift)
        elif law.step:
            self.lattice = PeriodicLattice(self.transform)
        elif law.sign and len(law.summands) == 1 and math.isfinite(law.count):
            ((weight, clock),) = law.summands
            if clock.jumps and clock.jumps.function("levy_density") and not clock.jumps.least:
                self._renewal = Renewal(clock.jumps, clock.t, weight)

    @cached_property
    def transform(self) -> Transform:
        """Its moments cost more than a closed density at a thousand points."""
        return Transform(self.law)

    @cached_property
    def scale(self) -> float:
        return max(abs(self.transform.mean), self.transform.deviation)

    @cached_property
    def _methods(self) -> list[Method]:
        if self.lattice:
            return [self.lattice]
        if not self.law.count:
            return [lambda quantity, y: normal(quantity, y, self.law.sigma**2)]
        if obstacle := _obstacle(self.law):
            raise ValueError(
                f"no method gives the law of {self.law!r}: {obstacle}; its moments and paths are served"
            )
        methods = self._choose_methods()
        nearest = min(self.transform.deviation, 1 / self.transform.scale)
        return [*methods, TowardsZero(partial(first_accurate, methods), nearest, 1 if self.high else -1)]

    @cached_property
    def _best(self) -> Method:
        return remembering(partial(first_accurate, self._methods))

    def _choose_methods(self) -> list[Method]:
        law, transform = self.law, self.transform
        clocks = [law.mixing.clock] if law.mixing else [part for _, part in law.summands if part.sign > 0]
        clock = min(
            clocks, key=lambda one: (not one.poisson_counts, not one.is_poisson, one.count), default=None
        )
        if clock and len(clock.poisson_counts) == 1:
            ((size, mean),) = clock.poisson_counts
            return [OverCounts(size, checked_mean(mean), self._given(clock))]
        methods = self._inversions()
        summands = [part for one in clocks for _, part in one.summands]
        has_gaps = any(part.atoms or (part.jumps and part.jumps.least) for part in summands)
        has_others = law.mixing or law.sigma or len(law.summands) > 1
        if (
            clock
            and math.isfinite(clock.count)
            and not (has_gaps or _obstacle(clock))
            and (self._renewal or has_others)
        ):
            positive = self._renewal or OverClock(transform, Distribution(clock), self._given(clock))
            if law.log_atom > -_FEW_JUMPS:
                # Beside the atom a contour is long, and the atom drowns what it finds.
                served = [Quantity.DENSITY] if self._renewal and not clock.is_poisson else list(Quantity)
                methods = [only_beyond(_BESIDE_ATOM / transform.scale, served, one) for one in methods]
            methods.append(positive)
        elif law.cone and law.log_atom > -_FEW_JUMPS:
            rest = AfterJumps(law)
            methods.append(BesideNormal(rest, BentContours(rest, _SHARED, law.cone)))
        if not (law.cone or law.sigma or law.dear or (clock and clock.is_poisson and not has_gaps)):
            if math.isinf(law.count):
                methods.append(FilteredLines(transform))
            else:
                rest = AfterJumps(law)
                methods.append(BesideNormal(rest, FilteredLines(rest)))
        return methods

    def _inversions(self) -> list[Method]:
        """The methods that invert the transform, the cheapest first."""
        law, transform = self.law, self.transform
        bends = law.cone and not law.waves
        lines: Any = partial(BentContours, bend=law.cone) if bends else VerticalLines
        methods: list[Method] = [lines(transform, _SHARED), lines(transform, _ALONE)]
        if bends:
            methods.insert(1, Keyhole(transform))
            if not law.sigma and math.isinf(law.count):
                near_zero = NearZero(transform, _SHARED)
                methods.insert(1, near_zero.at)
                methods.insert(0, near_zero.beside)
        elif law.cone:
            methods.append(BentContours(transform, _SHARED, law.cone))
        if law.cone and law.has_heavy_tail:
            methods.insert(-1, Rays(transform))
        if law.sigma and law.count < RARE:
            rest = AfterJumps(law)
            methods.insert(0, BesideNormal(rest, lines(rest, _SHARED)))
        return methods

    def _given(self, clock: Marginal) -> Given:
        """The law given the value of one of its clocks."""
        if self.law.mixing:
            return GaussianGiven(self.law.mixing.theta)
        others = list(self.law.summands)
        weight, _ = others.pop([part for _, part in others].index(clock))
        return SumGiven(weight, Distribution(independent(others, self.law.sigma)))

    @property
    def breaks(self) -> Floats:
        """The points at which the density is singular or sharply peaked, the mean first."""
        kinked = self._renewal and self.law.summands[0][1].is_poisson
        multiples = self.law.sign * self.law.size * np.arange(1, _KINKED_UNITS + 1) if kinked else np.empty(0)
        return np.concatenate([[self.transform.mean, 0], multiples])

    def log_mass(self, y: Floats) -> Estimate:
        """log P(Y = y)."""
        result = Estimate.exact(np.where(y == 0, self.law.log_atom, -np.inf))
        if self.law.atoms is Atoms.SOME and self._methods:
            # The other parts must stay still.
            counts = independent(part for part in self.law.summands if part[1].atoms)
            log, error = Distribution(replace(counts, drift=self.law.drift)).log_mass(y)
            return Estimate(log - sum(part.count for _, part in self.law.summands if not part.atoms), error)
        if self.law.atoms is Atoms.ONLY and (finite := np.isfinite(y)).any():
            result.put(finite, self._best(Quantity.DENSITY, y[finite]))
        return result

    def log_density(self, y: Floats, crowd: int = CROWD) -> Estimate:
        inside = np.isfinite(y) & (y >= self.low) & (y <= self.high)
        if self.law.sign and self.law.index:
            inside &= y != 0  # the density vanishes there, however late it turns
        if inside.all():
            return self._log_density_inside(y, crowd)
        result = Estimate.exact(np.full(y.size, -np.inf))
        result.put(inside, self._log_density_inside(y[inside], crowd))
        return result

    def _log_density_inside(self, y: Floats, crowd: int) -> Estimate:
        if not (self._closed and y.size):
            return self._tabulated(False, y, crowd)
        result = self._closed(y)
        if (missing := np.isnan(result.log)).any():
            result.put(missing, self._tabulated(False, y[missing], crowd))
        return result

    def log_odds(self, y: Floats, crowd: int = CROWD) -> Estimate:
        result = Estimate.exact(np.where(y >= self.high, np.inf, -np.inf))
        inside = (y > self.low) & (y < self.high)
        if self.lattice:
            inside = np.isfinite(y)
        elif self.low == 0:
            result.log[y == 0] = self.law.log_atom - np.log(-np.expm1(self.law.log_atom))
        result.put(inside, self._tabulated(True, y[inside], crowd))
        return result

    def near(self, quantity: Quantity, base: Floats, offset: Floats) -> Estimate:
        """The quantity at `base` + `offset`, where `base` may be one of the `breaks`."""
        y = base + offset
        if not self.law.count:
            return self._methods[0](quantity, y)
        result = Estimate.unknown(y.size)
        if self._renewal and self.breaks.size > 2:  # tables over log |y| would labour at the kinks
            largest = self.law.sign * self.law.size
            kinked = (y / largest > 0) & (y / largest < _KINKED_UNITS)
            if quantity is Quantity.DENSITY:
                result.put(kinked, self._renewal.density_near(base[kinked], offset[kinked]))
            elif self.transform.mean / largest < _KINKED_UNITS / 10:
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

    def count_single_call(self) -> None:
        """A user who has asked for many single points will ask for more."""
        self._single_calls += 1

    def table(self, odds: bool) -> Table | None:
        """That of the log-odds or of the log-density, if it has been begun."""
        return self._tables.get(odds)

    def _tabulated(self, odds: bool, y: Floats, crowd: int) -> Estimate:
        if not y.size:
            return Estimate.unknown(0)
        law = self.law
        # Many points on one bent contour cost little more than one. By other methods each may cost as much.
        shares = law.cone and not (law.waves or law.dear) and math.isinf(law.count)
        is_repeated = y.size == 1 and self._single_calls > (_FEW_CALLS if shares else _MANY_CALLS)
        if odds not in self._tables:
            if self.lattice or not (is_repeated or y.size > 8 * crowd):
                return self._computed(odds, y)
            self._tables[odds] = Table(partial(self._computed, odds), self._edges(), logarithmic=True)
        table = self._tables[odds]
        if not is_repeated:
            return table(y, crowd)
        return table(y, crowd=0, reach=_REACH) if shares else table(y, crowd, reach=0)

    def _edges(self) -> Floats:
        logs = _LOG_EDGES[np.abs(_LOG_EDGES + math.log(self.scale)) < 700]
        edges = np.outer([-1, 1], self.scale * np.exp(logs))
        bulk = self.transform.deviation / self.scale * 3.0 ** np.arange(1, 40)
        around_mean = self.transform.mean * np.exp(np.outer([-1, 1], bulk[bulk < 0.6]))
        return np.sort(np.append(edges, around_mean))

    def _computed(self, odds: bool, y: Floats) -> Estimate:
        distinct, back = np.unique(y, return_inverse=True)
        result = Estimate.unknown(distinct.size)
        compute = self._odds if odds else partial(self._best, Quantity.DENSITY)
        for first in range(0, distinct.size, _BATCH):
            result.put(slice(first, first + _BATCH), compute(distinct[first : first + _BATCH]))
        return Estimate(result.log[back], result.error[back])

    def _odds(self, y: Floats) -> Estimate:
        """From the tail that leads away from the centre; from the other where that one is nearly 1."""
        result = Estimate.unknown(y.size)
        # Points between the mean and 0 would need a contour of their own.
        is_central = not self.law.sign and abs(self.transform.mean) < self.transform.deviation / 2
        outward = np.where(y < (0 if is_central else self.transform.mean), -1, 1)
        enough = 0 if self.lattice else AIM / 10  # a step of a staircase must be level to the last digits
        for sides in (outward, -outward):
            for side in (-1, 1):
                points = np.flatnonzero((sides == side) & result.misses(enough))
                if sides is not outward:
                    points = points[~(side * result.log[points] < -1)]
                if points.size:
                    tail = self._best(Quantity(side), y[points])
                    rest = -np.expm1(np.minimum(tail.log, 0))
                    error = np.where(np.isinf(tail.log), 0, (tail.error + 2e-16) / rest)
                    error[(error > 0.5) & (rest < 0.5)] = np.inf
                    odds = np.where(rest > 0, side * (np.log(rest) - tail.log), np.nan)
                    result.improve(points, Estimate(odds, error))
        return result


def _obstacle(law: Marginal) -> str:
    with_atoms = [part for _, part in law.summands if part.atoms]
    from_counts = len(with_atoms) <= 2 and all(part.is_poisson_count for part in with_atoms)
    if law.atoms and not (from_counts or law.step):
        return (
            "its atoms do not lie on one lattice"
            if law.atoms is Atoms.ONLY
            else "it has many atoms beside its density"
        )
    if law.is_out_of_reach:
        return OUT_OF_REACH
    return ""
