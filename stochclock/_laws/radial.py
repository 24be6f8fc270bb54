"""The one mean over a clock X that a joint density needs: of (2 pi X)**(-d/2) exp(-(y - theta X)**2 / (2 X)).

Here y and theta are the lengths of the point and of the tilt, in the metric of the covariance.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_expit

from .._arrays import Floats, Indices
from .._seam.marginal import Atoms, Marginal
from .distribution import CROWD, Distribution
from .numerics.estimates import Estimate, Quantity
from .numerics.integrals import add_estimates, log_integrals, sum_estimates
from .numerics.table import Table

_EDGES = np.array(
    [-300.0, -100, -30, -12, -6, -3, -1.5, 0, 1, 2, 3, 4.5, 6, 9, 14, 30]
)  # of log y, in its unit
_NEGLIGIBLE = 120.0  # e-folds below the kernel at the clock's mean
_DEPTHS = (500.0, 120.0, 50.0, 30.0, 22.0)  # e-folds below that mean
_MOST_ATOMS = 1 << 20
_BATCH = 64


class _PowerLaw(NamedTuple):
    """Beyond this `depth`, the clock's log-density goes on from `log` at a `power`, which is sure to `doubt`."""

    depth: float
    log: float
    error: float
    power: float
    doubt: float


class RadialMean:
    """Its logarithm, for a vector of finite y >= 0. An atom of X at 0 is left out."""

    def __init__(self, clock: Marginal, dimension: int, theta: float) -> None:
        if clock.atoms and not clock.step:
            raise ValueError(
                f"no method gives a joint density on {clock!r}, whose atoms do not fill one lattice; "
                "its moments and paths are served"
            )
        self._clock, self._dimension, self._theta = Distribution(clock), dimension, theta
        self._drift, self._mean = clock.drift, self._clock.transform.mean
        self._table = Table(
            self._computed, math.sqrt(self._drift + self._mean) * np.exp(_EDGES), logarithmic=True
        )

    def __call__(self, y: Floats) -> Estimate:
        return self._table(y, CROWD)

    def _computed(self, y: Floats) -> Estimate:
        distinct, back = np.unique(np.log(y), return_inverse=True)
        result = Estimate.unknown(distinct.size)
        average = self._over_lattice if self._clock.law.atoms is Atoms.ONLY else self._over_density
        for first in range(0, distinct.size, _BATCH):
            result.put(slice(first, first + _BATCH), average(distinct[first : first + _BATCH]))
        if distinct.size and distinct[0] == -np.inf and self._has_pole:
            result.log[0], result.error[0] = np.inf, 0
        return Estimate(result.log[back], result.error[back])

    def _kernel(self, log_y: Floats, log_time: Floats | float) -> Floats:
        """Of the clock's value without its drift."""
        if self._drift:
            log_time = np.logaddexp(log_time, math.log(self._drift))
        score = np.exp(log_y - log_time / 2) - self._theta * np.exp(np.minimum(log_time / 2, 700))
        kernel = -(self._dimension * (log_time + math.log(2 * math.pi)) + score * score) / 2
        return np.where(np.isinf(log_time), -np.inf, kernel)

    def _over_lattice(self, log_y: Floats) -> Estimate:
        total, first = Estimate.exact(np.full(log_y.size, -np.inf)), 0
        while first < _MOST_ATOMS:
            last = first + min(first + 64, 1 << 14)
            atoms, first = self._clock.law.step * np.arange(first, last, dtype=np.float64), last
            mass = self._clock.log_mass(atoms)
            terms = (mass.log + self._kernel(log_y[:, None], np.log(atoms))).ravel()
            owners = np.arange(terms.size) // atoms.size
            found = sum_estimates(Estimate(terms, np.tile(mass.error, log_y.size)), owners, log_y.size)
            total = add_estimates(total, found)
            tail = log_expit(-self._clock.log_odds(atoms[-1:]).log)
            rest = np.exp(tail - self._dimension / 2 * math.log(2 * math.pi * atoms[-1]) - total.log)
            if (rest < 1e-14).all():
                break
        return Estimate(total.log, total.error + rest)

    def _over_density(self, log_y: Floats) -> Estimate:
        """In pieces between the breaks of the clock's density. The last one runs to infinity."""
        edges = np.unique(self._clock.breaks)
        owners, places = np.divmod(np.arange(log_y.size * edges.size), edges.size)
        lengths, ends = np.append(np.diff(edges), edges[-1]), np.append(edges[1:], edges[-1])
        around = (self._kernel(log_y, math.log(self._mean * factor)) for factor in (0.5, 2))
        floors = np.minimum(*around) - _NEGLIGIBLE

        def integrand(pieces: Indices, tau: Floats) -> Estimate:
            place, owner = places[pieces, None], owners[pieces, None]
            is_last = place == edges.size - 1
            log_offset = np.log(lengths[place]) + np.where(is_last, tau, log_expit(-np.abs(tau)))
            log_slope = log_offset + np.where(is_last, 0, log_expit(np.abs(tau)))
            from_start = is_last | (tau < 0)
            base = np.where(from_start, edges[place], ends[place])
            offset = np.where(from_start, 1, -1) * np.exp(log_offset)
            log_time = np.where(base == 0, log_offset, np.log(base + offset))
            kernel = self._kernel(log_y[owner], log_time)
            wanted = kernel + self._log_chance_beyond(base + offset) > floors[owner]
            density = Estimate.exact(np.full(tau.shape, -np.inf))
            density.put(wanted, self._log_density(base[wanted], offset[wanted], log_time[wanted]))
            return Estimate(density.log + np.where(wanted, kernel + log_slope, 0), density.error)

        still = self._clock.law.log_atom + self._kernel(log_y, -np.inf)
        return add_estimates(log_integrals(integrand, owners, log_y.size), Estimate.exact(still))

    def _log_chance_beyond(self, times: Floats) -> Floats:
        """Chernoff's bound, which spares the density where it would be dear and of no account."""
        rate, level = self._chernoff
        return np.where(
            times < self._mean * math.exp(_DEPTHS[0]), np.minimum(level - rate * times, 0), -np.inf
        )

    @cached_property
    def _chernoff(self) -> tuple[float, float]:
        rate = self._clock.transform.scale / 2 if self._clock.law.high else 0.0
        return rate, float(self._clock.law.cgf(np.array([rate]))[0])

    def _log_density(self, base: Floats, offset: Floats, log_time: Floats) -> Estimate:
        depths = math.log(self._mean) - log_time
        result, within = Estimate.unknown(depths.size), depths <= _DEPTHS[-1]
        if not within.all():
            last = self._power_law
            within = depths <= last.depth
            beyond = depths[~within] - last.depth
            result.put(~within, Estimate(last.log - last.power * beyond, last.error + last.doubt * beyond))
        result.put(within, self._clock.near(Quantity.DENSITY, base[within], offset[within]))
        return result

    @cached_property
    def _power_law(self) -> _PowerLaw:
        """From the greatest depth at which the clock's density is known."""
        for depth in _DEPTHS:
            found = self._clock.log_density(self._mean * np.exp(-depth * np.array([1, 0.9, 0.8])))
            if found.log[0] == -np.inf:
                return _PowerLaw(depth, -math.inf, 0.0, math.inf, 0.0)
            if not found.misses(1e-4).any():
                break
        near, far = np.diff(found.log) / (0.1 * depth)
        return _PowerLaw(depth, found.log[0], found.error.max(), near, abs(near - far))

    @property
    def _has_pole(self) -> bool:
        if self._drift or self._clock.lattice or self._clock.law.index:
            return False
        return self._power_law.power + 1 < self._dimension / 2 + 1e-12


def radial_mean(clock: Marginal, dimension: int, theta: float) -> RadialMean:
    """Shared among calls, with the tables that it has built."""
    return _shared(clock, clock.drift, dimension, theta)


@lru_cache(maxsize=8)
def _shared(clock: Marginal, _: float, dimension: int, theta: float) -> RadialMean:
    """Laws that differ in their drift alone compare as equal, so that is a key too."""
    return RadialMean(clock, dimension, theta)
