"""Draws of any law from a checked interpolant of its quantile function."""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import expit, logit

from .._arrays import Floats, product
from .._evaluators import errors
from .._laws.distribution import Distribution
from .._laws.lattices.lattice import MOST_ATOMS, Lattice
from .._laws.numerics.estimates import Estimate
from .._laws.summaries.quantiles import brackets
from .._seam.marginal import Marginal

# A model adds up the errors of two clocks, or doubles that of one, and must stay within 1e-10.
_INTERPOLATION_ERROR = 5e-12
_CLOCK_ERROR = 5e-11
_TAIL = 2e-12
_SMALLEST = 1e-280
_NARROWEST = 1e6  # the mean over the deviation; beyond it, one double holds 1e-10 of the probability
_NODES = (1 - np.cos(np.linspace(0, math.pi, 6))) / 2
_CHECKS = (_NODES[1:] + _NODES[:-1]) / 2
_GUIDE_SIZE = 1 << 14
_DECADES = np.array([3, 6, 9, 12, 14, 17, 24, 40, 70, 110, 280])


@lru_cache(maxsize=256)
def inverse_of(law: Marginal) -> Callable[[Floats], Floats]:
    """The quantile function of the law less its drift."""
    with np.errstate(all="ignore"):
        distribution = Distribution(law)
        if distribution.lattice:
            return _on_lattice(law, distribution.lattice)
        sides = [Inverse(distribution, side) for side in (1, -1) if side != -law.sign]
    if not (error := max(side.error for side in sides)) <= _CLOCK_ERROR:
        message = f"draws of {law!r} may be off by {2 * error:.0e} in probability"
        warnings.warn(message, errors.AccuracyWarning, stacklevel=2)
    return sides[0] if len(sides) == 1 else lambda uniforms: sides[0](uniforms) + sides[1](uniforms)


def _on_lattice(law: Marginal, lattice: Lattice) -> Callable[[Floats], Floats]:
    if (found := lattice.atoms(36.0, -math.inf, math.inf)) is None:
        raise errors.AccuracyError(f"cannot draw {law!r}: it has over {MOST_ATOMS:,} atoms")
    atoms, below = found[0], np.nancumsum(np.exp(found[1]))
    if not abs(below[-1] - 1) <= _CLOCK_ERROR:
        raise errors.AccuracyError(f"the quantiles of {law!r} are out of reach")
    return lambda uniforms: atoms[np.searchsorted(below, uniforms * below[-1], side="right")]


def _least(distribution: Distribution) -> float:
    """The size below which a draw is 0: near the end of doubles, or of the contours' reach."""
    least = _SMALLEST * max(1, distribution.scale)
    return least if distribution.law.jumps else max(least, 1e5 / distribution.transform.reach)


def _beside_zero(distribution: Distribution, side: int) -> float:
    """P(side Y <= 0), with what lies too near to 0 to count."""
    law = distribution.law
    if law.jumps:
        return math.exp(law.log_atom)
    last = math.inf
    for y in np.maximum(distribution.scale * 10.0**-_DECADES, _least(distribution)):
        below = float(expit(side * distribution.log_odds(np.array([side * y])).log[0]))
        if below < _TAIL / 2 or last - below < _TAIL / 2:
            break
        last = below
    return below


class Inverse:
    """The quantiles on one side of 0, and 0 for the rest. On each cell, log |quantile| is a quintic in the log-odds.

    `error` is the estimated largest error in probability.
    """

    def __init__(self, distribution: Distribution, side: int) -> None:
        self._scale, self._side = distribution.scale, side
        if not self._scale < _NARROWEST * distribution.transform.deviation:
            raise errors.AccuracyError(
                f"cannot draw {distribution.law!r}: its mean is over {_NARROWEST:g} standard deviations"
            )
        if math.isnan(atom := _beside_zero(distribution, side)):
            raise errors.AccuracyError(f"the quantiles of {distribution.law!r} are out of reach")
        targets = np.array([logit(min(atom + _TAIL, 1 - _TAIL)), -logit(_TAIL)])
        grid, odds = brackets(distribution, side * targets)
        grid, cells = side * grid[::side], np.searchsorted(side * odds.log[::side], targets)
        lowest = max(grid[cells[0] - 1], _least(distribution))
        highest = max(grid[min(cells[1], grid.size - 1)], 2 * lowest)
        self._fit(distribution, np.log(np.array([lowest, highest]) / self._scale))
        self._zero_below = self._starts[0] if atom > _TAIL or lowest > grid[cells[0] - 1] else -np.inf
        self._guide_step = (self._ends[-1] - self._starts[0]) / _GUIDE_SIZE or 1.0
        marks = self._starts[0] + self._guide_step * np.arange(_GUIDE_SIZE + 1)
        self._guide = np.minimum(np.searchsorted(self._ends, marks), self._ends.size - 1)

    def __call__(self, uniforms: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            odds = self._side * np.log(uniforms / (1 - uniforms))
        within = np.clip(odds, self._starts[0], self._ends[-1])
        cell = self._guide.take(((within - self._starts[0]) / self._guide_step).astype(np.intp))
        past = np.flatnonzero(within > self._ends.take(cell))
        cell[past] = np.searchsorted(self._ends, within[past])
        within -= self._starts.take(cell)
        values = self._coefficients[-1].take(cell)
        for row in self._coefficients[-2::-1]:
            values *= within
            values += row.take(cell)
        return np.where(odds < self._zero_below, 0, self._side * self._scale * np.exp(values))

    def _fit(self, distribution: Distribution, ends: Floats) -> None:
        def log_odds(v: Floats) -> Estimate:
            found = distribution.log_odds(self._side * self._scale * np.exp(v.ravel()), crowd=0)
            return Estimate(self._side * found.log.reshape(v.shape), found.error.reshape(v.shape))

        edges = np.linspace(ends[0], ends[1], 97)
        left, right = edges[:-1], edges[1:]
        kept, self.error = [], 0.0
        for attempt in range(40):
            v = left[:, None] + (right - left)[:, None] * _NODES
            odds, noise = log_odds(v)
            if not np.isfinite(odds).all():
                raise errors.AccuracyError(f"the quantiles of {distribution.law!r} are out of reach")
            span = np.maximum(odds[:, -1:] - odds[:, :1], 1e-40)
            mass = expit(odds[:, -1]) - expit(odds[:, 0])
            straight = (mass < _INTERPOLATION_ERROR) | (np.diff(odds) <= 0).any(axis=1)
            fractions = np.where(straight[:, None], _NODES, (odds - odds[:, :1]) / span)
            powers = np.arange(_NODES.size)
            fitted = np.linalg.solve(fractions[..., None] ** powers, (v - v[:, :1])[..., None])[..., 0]
            fitted[:, 0] = left
            guesses = product(fitted, _CHECKS ** powers[:, None])
            reached = log_odds(np.clip(guesses, left[:, None], right[:, None])).log
            miss = np.abs(expit(reached) - expit(odds[:, :1] + span * _CHECKS)).max(axis=1)
            miss[~((guesses >= left[:, None]) & (guesses <= right[:, None])).all(axis=1)] = 1
            miss[span[:, 0] > 3] = 1  # the checks would all lie where there is little probability
            miss[straight] = np.abs(mass[straight])

            inherited = np.nan_to_num(noise * expit(odds) * expit(-odds), nan=1).max(axis=1)
            good = (
                (miss <= np.clip(inherited, _INTERPOLATION_ERROR, 0.1))
                | (attempt == 39)
                | (left.size > 20_000)
            )
            self.error = max(self.error, (miss + inherited)[good].max(initial=0) + _TAIL)
            kept.append(np.column_stack([odds[:, 0], odds[:, -1], fitted / span**powers])[good])
            if good.all():
                break
            middle = (left + right)[~good] / 2
            left, right = np.append(left[~good], middle), np.append(middle, right[~good])
        cells = np.concatenate(kept)
        columns = np.ascontiguousarray(cells[np.argsort(cells[:, 2])].T)
        # Cells over which the log-odds do not rise hold no probability.
        rising = columns[1] > np.maximum.accumulate(np.append(columns[0, 0], columns[1, :-1]))
        rising[0] |= not rising.any()
        self._starts, self._ends, self._coefficients = (
            columns[0, rising],
            columns[1, rising],
            columns[2:, rising],
        )
