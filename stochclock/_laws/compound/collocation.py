"""The renewal equation of a compound Poisson clock, which serves where its transform decays too slowly.

With the Levy density l at time t, the density over the atom at 0 satisfies

    y g(y) = y l(y) + integral of v l(v) g(y - v) over 0 < v < y.

Every term is positive, so the relative accuracy holds in both tails. In units of the largest jump, g is
smooth between whole numbers and singular at them; log g is found by collocation, a panel at a time, in
tau = logit(fractional part of y).
"""

import math
import threading
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import log_expit

from ..._arrays import Floats, Indices, product
from ..._seam.jumps import Jumps
from ..numerics.estimates import Estimate
from ..numerics.integrals import add_estimates, log_integrals
from ..numerics.table import NODES, SIZE, TO_COEFFICIENTS, interpolate
from .jump_sizes import JumpSizes

_FIRST_TAU, LAST_TAU = -38.0, 700.0
_LAST_DOUBLE = 36.0  # the logit of the nearest double to 1
_MOST_PANELS = 200
# The tanh-sinh rule for the part of the integral that lies in the panel being solved.
_STEPS = np.arange(-72, 73) / 20
_LOGITS = np.pi * np.sinh(_STEPS)
_LOG_WEIGHTS = np.log(np.pi * np.cosh(_STEPS) / 20) + log_expit(_LOGITS) + log_expit(-_LOGITS)
_LENGTHS = (1 + NODES[1:, None]) / 2
_INTERPOLATION = (
    chebyshev.chebvander(2 * _LENGTHS * np.exp(log_expit(_LOGITS)) - 1, SIZE - 1) @ TO_COEFFICIENTS
)


@dataclass
class _Unit:
    """log g between two whole numbers, as far as it is solved."""

    edges: Floats
    last: float
    error: float
    slope: float = 0.0
    errors: list[float] = field(default_factory=list)  # `error` as it was after each panel
    coefficients: Floats = field(default_factory=lambda: np.empty((SIZE, 0)))


@lru_cache(maxsize=16)
def solution_for(clock: Jumps, t: float) -> "Solution":
    return Solution(JumpSizes(clock, t))


class Solution:
    """log g, solved one unit after another as far as it is asked for."""

    def __init__(self, jumps: JumpSizes) -> None:
        self.jumps = jumps
        self._units: list[_Unit] = []
        self._lock = threading.Lock()

    def __call__(self, j: int, tau: Floats) -> Estimate:
        """log g at j + expit(tau)."""
        with self._lock:
            while (count := len(self._units)) <= j:
                try:
                    self._solve_next()
                except BaseException:
                    del self._units[count:]
                    raise
        unit = self._units[j]
        panel = np.clip(np.searchsorted(unit.edges, tau) - 1, 0, len(unit.errors))
        return Estimate(self._log_g(j, tau), np.append(unit.errors, unit.error)[panel])

    def _log_g(self, j: int, tau: Floats) -> Floats:
        unit = self._units[j]
        within = np.clip(tau, unit.edges[0], unit.edges[-1])
        if unit.edges.size == 1:
            log = np.full(tau.shape, unit.last)
        else:
            index = np.minimum(np.searchsorted(unit.edges, within, side="right"), unit.edges.size - 1) - 1
            log = interpolate(unit.edges, unit.coefficients, index, within)
        log += unit.slope * np.maximum(tau - within, 0)
        if not j:  # so near to 0, a single jump is all there is
            log[tau < within] = self.jumps(tau[tau < within])
        return log

    def _solve_next(self) -> None:
        j = len(self._units)
        self._units.append(unit := _Unit(np.array([_FIRST_TAU]), 0.0, self._units[-1].error if j else 0.0))
        if j:
            unit.last = self._known(j, unit.edges, -np.inf).log[0] - math.log(j)
        else:
            trial = -np.geomspace(1e5, 3, 60)
            rare = np.append(self.jumps(trial) + trial < -36, False)
            unit.edges = trial[[max(int(np.argmin(rare)) - 1, 0)]]
            unit.last = self.jumps(unit.edges)[0]
        width = -unit.edges[0] / 2
        for _ in range(_MOST_PANELS):
            start = unit.edges[-1]
            if start >= (LAST_TAU if self.jumps.bounded else 1) or not unit.error < 1e-3:
                return
            width = width if self.jumps.bounded else min(width, 1.5 - start)
            values, error = self._collocate(j, start, width)
            coefficients = TO_COEFFICIENTS @ (values - values[0])
            coefficients[0] += values[0]
            residual = np.abs(coefficients[-2:]).max() + error
            negligible = self._negligible(j, start, values)
            allowed = 1e-3 if negligible else 1e-12 + 1e-14 * (np.abs(values).max() + abs(start))
            # Narrower panels do not cure the noise of the quadratures.
            allowed *= min(max(1, max(0.3, abs(start) / 10) / width), 100)
            if residual <= allowed or width < 1e-3:
                unit.edges = np.append(unit.edges, start + width)
                unit.coefficients = np.column_stack([unit.coefficients, coefficients])
                unit.last, unit.slope = values[-1], (values[-1] - values[-3]) / (width * (1 - NODES[-3]) / 2)
                unit.error += min(residual, 1e-13) if negligible else residual / 4
                unit.errors.append(unit.error)
            growth = (
                np.clip((allowed / residual) ** (1 / 14) * 0.85, 0.3, 2.5) if np.isfinite(residual) else 0.3
            )
            width = min(width * growth, max(-unit.edges[-1] * 0.7, 3, 2 * unit.edges[-1]))
        unit.error = np.inf

    def _negligible(self, j: int, start: float, values: Floats) -> bool:
        """Whether a panel holds next to no mass, and no point whose value would be trusted."""
        if start >= _LAST_DOUBLE:
            return values.max() - start < self._log_g(j, np.array([0.0, 5])).max() - 22
        return values.max() < self.jumps.trusted_above - 20

    def _known(self, j: int, tau: Floats, start: float) -> Estimate:
        """The right-hand side at `tau`, but for the part of the integral that lies beyond `start`."""
        sides = [*([-1] if j else []), *([0] if start > -np.inf else [])]
        owners = np.tile(np.arange(tau.size), len(sides))

        def integrand(pieces: Indices, x: Floats) -> Estimate:
            log = np.empty(x.shape)
            for number, side in enumerate(sides):
                rows = pieces // tau.size == number
                at, part = tau[owners[pieces[rows]], None], x[rows]
                if side:  # from y - 1 up to the whole number
                    inner, log_length = part_below(-at, -part)
                    inner, jump = -inner, -part_below(-at, part)[0]
                else:  # from the whole number up to the start
                    inner, log_length = part_below(start, part)
                    log_jump = np.logaddexp(
                        _log_gap(at, start, at - start), log_expit(start) + log_expit(-part)
                    )
                    jump = log_jump - np.logaddexp(log_expit(-at), log_expit(inner))
                log[rows] = self._log_g(j + side, inner) + log_length + self.jumps(jump) + log_expit(jump)
            return Estimate.exact(log)

        total = log_integrals(integrand, owners, tau.size)
        return total if j else add_estimates(total, Estimate.exact(self.jumps(tau) + log_expit(tau)))

    def _collocate(self, j: int, start: float, width: float) -> tuple[Floats, float]:
        """log g at the nodes of the next panel, by Newton's method, and the error of the quadratures."""
        unit = self._units[j]
        tau = start + width * _LENGTHS
        known = self._known(j, tau[:, 0], start)
        back = width * _LENGTHS * np.exp(log_expit(-_LOGITS))
        inner = tau - back
        log_jump = _log_gap(tau, inner, back)
        jump = log_jump - np.logaddexp(log_expit(-tau), log_expit(inner))
        weights = self.jumps(jump) + log_jump + log_expit(inner) + log_expit(-inner)
        weights += _LOG_WEIGHTS + np.log(width * _LENGTHS)
        log_y = np.logaddexp(np.log(j), log_expit(tau[:, 0]))

        rise = np.append(0, unit.slope * width * _LENGTHS[:, 0])
        for _ in range(30):
            terms = weights + product(_INTERPOLATION, rise)
            total = np.logaddexp(known.log - unit.last, np.logaddexp.reduce(terms, axis=1))
            shares = np.exp(terms - total[:, None])
            jacobian = np.eye(SIZE - 1) - np.einsum("iq,iqk->ik", shares, _INTERPOLATION)[:, 1:]
            if not np.isfinite(jacobian).all():
                break
            step = np.linalg.lstsq(jacobian, total - log_y - rise[1:], rcond=None)[0]
            rise[1:] += step
            if np.abs(step).max() < 1e-9:
                halving = np.abs(shares[:, ::2].sum(axis=1) - shares[:, 1::2].sum(axis=1))
                error = halving**1.5 + known.error * np.exp(known.log - unit.last - total)
                return unit.last + rise, float(error.max())
        return np.full(SIZE, np.nan), np.inf


def part_below(tau: Floats | float, x: Floats) -> tuple[Floats, Floats]:
    """The logit of s = expit(tau) expit(x), and log ds/dx."""
    log_s = log_expit(tau) + log_expit(x)
    rest = log_expit(-x)
    return log_s - np.logaddexp(log_expit(-tau), log_expit(tau) + rest), log_s + rest


def _log_gap(upper: Floats, lower: Floats | float, difference: Floats) -> Floats:
    """log(expit(upper) - expit(lower)), given upper - lower."""
    return log_expit(upper) + log_expit(-lower) + np.log(-np.expm1(-difference))
