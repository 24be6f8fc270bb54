"""Densities and tails of a compound Poisson clock, from the solution of its renewal equation."""

import math
from functools import partial
from typing import Any

import numpy as np

from ..._arrays import Floats, Indices
from ..._seam.jumps import Jumps
from ..numerics.estimates import PROMISED, Estimate, Quantity
from ..numerics.integrals import add_estimates, log_integrals
from ..numerics.table import SIZE, Table
from .collocation import LAST_TAU, part_below, solution_for
from .jump_sizes import JumpSizes

_MOST_UNITS = 80
_EDGES = np.array([-710.0, -300, -120, -50, -25, -12, -6, -2, 2, 6, 12, 22, 38])


class Renewal:
    """A method for `weight` times a compound Poisson clock."""

    def __init__(self, clock: Jumps, t: float, weight: float) -> None:
        self._clock, self._t, self._weight = clock, t, weight
        self._masses: dict[int, Estimate] = {}
        self._tables: dict[tuple[int, bool], Table] = {}

    @property
    def _jumps(self) -> JumpSizes:
        return solution_for(self._clock, self._t).jumps

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        if not self._jumps.error < PROMISED:
            return Estimate.unknown(y.size)
        size = y / (self._weight * self._jumps.unit)
        whole = np.maximum(np.ceil(size) - 1, 0)
        tau = np.minimum(np.log(size - whole) - np.log(whole + 1 - size), LAST_TAU)
        if quantity is Quantity.DENSITY:
            return self._density(whole, tau)
        result = Estimate.unknown(y.size)
        for j in np.unique(whole[(whole < _MOST_UNITS) & (size > 0) & self._has_tails(size)]):
            result.put(
                whole == j,
                self._finish(self._tail(int(j), tau[whole == j], quantity.value * self._weight > 0)),
            )
        return result

    def _has_tails(self, size: Floats) -> Any:
        return self._jumps.bounded or self._jumps.heavy & (size < 0.5)

    def density_near(self, base: Floats, offset: Floats) -> Estimate:
        """The density at `base` + `offset`, without the rounding of that sum where `base` is a singular point."""
        base, offset = (part / (self._weight * self._jumps.unit) for part in (base, offset))
        nearest = np.round(base + offset)
        gap = np.where(np.abs(base - nearest) <= 1e-15 * nearest, 0, base - nearest) + offset
        tau = np.log(np.abs(gap)) - np.log1p(-np.abs(gap))
        return self._density(nearest - (gap <= 0), np.minimum(np.where(gap > 0, tau, -tau), LAST_TAU))

    def _density(self, whole: Floats, tau: Floats) -> Estimate:
        result = Estimate.unknown(tau.shape)
        reach = whole < _MOST_UNITS if self._jumps.bounded else (whole == 0) & (tau < 1)
        reach &= (whole >= 0) & np.isfinite(tau)
        for j in np.unique(whole[reach]).astype(int):
            here = reach & (whole == j)
            result.put(here, self._finish(solution_for(self._clock, self._t)(j, tau[here])))
        result.error[whole == 0] += self._jumps.continuation_error(tau[whole == 0])
        return Estimate(result.log - math.log(abs(self._weight) * self._jumps.unit), result.error)

    def _finish(self, over_atom: Estimate) -> Estimate:
        jumps = self._jumps
        error = over_atom.error + jumps.error + 1e-15 * jumps.count
        return Estimate(
            over_atom.log - jumps.count, np.where(over_atom.log > jumps.trusted_above, error, np.inf)
        )

    def _tail(self, j: int, tau: Floats, above: bool) -> Estimate:
        """The integral of g on one side of j + expit(tau), in which it is smooth enough for a table."""
        tail = partial(self._above if above else self._below, j)
        return self._tables.setdefault((j, above), Table(tail, _EDGES))(tau, crowd=SIZE)

    def _below(self, j: int, tau: Floats) -> Estimate:
        total = add_estimates(self._part(j, tau, -1), Estimate.exact(np.zeros(tau.size)))
        for earlier in range(j):
            total = add_estimates(total, self._mass(earlier, tau.size))
        return total

    def _above(self, j: int, tau: Floats) -> Estimate:
        total = self._part(j, tau, 1)
        if self._jumps.heavy:  # what lies beyond the unit is left out
            beyond = solution_for(self._clock, self._t)(0, np.zeros(1)).log
            return Estimate(total.log, total.error + 100 * np.exp(beyond - total.log))
        for later in range(j + 1, _MOST_UNITS):
            total = add_estimates(total, mass := self._mass(later, tau.size))
            ratio = mass.log[0] - self._mass(later - 1, 1).log[0]
            if ratio < -0.2 and mass.log[0] + ratio < total.log.min() - 32:
                return total
        return Estimate.unknown(tau.size)

    def _mass(self, j: int, copies: int) -> Estimate:
        if j not in self._masses:
            self._masses[j] = self._part(j, np.array([np.inf]), -1)
        return Estimate(*(np.repeat(part, copies) for part in self._masses[j]))

    def _part(self, j: int, tau: Floats, side: int) -> Estimate:
        """The integral of g over the part of unit `j` on one side of each `tau`."""

        def integrand(pieces: Indices, x: Floats) -> Estimate:
            inner, log_length = part_below(-side * tau[pieces, None], x)
            log, error = solution_for(self._clock, self._t)(j, -side * inner)
            return Estimate(log + log_length, error)

        return log_integrals(integrand, np.arange(tau.size), tau.size)
