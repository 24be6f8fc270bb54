"""Quantiles, as roots of the log-odds."""

import numpy as np
from scipy.special import log_expit, logit

from ..._arrays import EPSILON, Floats, Indices
from ..._evaluators import errors as failures
from ..distribution import CROWD, Distribution
from ..lattices.lattice import Lattice
from ..numerics.estimates import AIM, PROMISED, Estimate

_TINY = float(np.finfo(float).smallest_subnormal)
_NOISE = 8 * EPSILON  # of a logarithm, relative to its size
_PARTS = np.arange(1, 8) / 8


def quantiles(distribution: Distribution, targets: Floats, rounding: Floats) -> tuple[Floats, Estimate]:
    """The least points whose log-odds reach the finite `targets`, and the targets with the errors there.

    A target may lie above the log-odds of an atom by its `rounding`, and still lead back to that atom.
    """
    lowered = targets - rounding - _NOISE * (1 + np.abs(targets))
    if distribution.lattice:
        return _on_lattice(distribution, distribution.lattice, lowered)
    if targets.size == 1 and (table := distribution.table(odds=True)):
        # The margin keeps clear of the log-odds at an atom.
        target = targets.item()
        if root := table.root(target, target - lowered.item() + PROMISED * (1 + abs(target))):
            return np.array(root[:1]), Estimate(targets, np.array(root[1:]))
    has_atom = distribution.law.log_atom > -np.inf
    grid, odds = brackets(distribution, np.append(targets, lowered) if has_atom else targets)
    if has_atom and 0 in grid:
        (at_atom,), (error,) = odds.log[grid == 0], odds.error[grid == 0]
        targets = np.where(lowered <= at_atom + min(error, AIM), np.minimum(targets, at_atom), targets)
    return _roots(distribution, targets, grid, odds)


def log_odds_of(q: Floats, sign: int) -> tuple[Floats, Floats]:
    """Of a cdf (`sign` 1) or an sf (-1) of `q`, and how much lower are those of a tail that rounds to it."""
    step = sign * np.spacing(q)
    rounding = sign * (np.log1p(step / (1 - q) / 2) - np.log1p(-step / q / 2))
    return sign * logit(q), rounding


def _on_lattice(distribution: Distribution, lattice: Lattice, targets: Floats) -> tuple[Floats, Estimate]:
    """By bisection, since the log-odds are a staircase."""
    targets = targets - lattice.noise
    mean, unit = distribution.transform.mean, min(lattice.sizes)
    low, high = (
        np.full(targets.size, mean + side * (distribution.transform.deviation + unit)) for side in (-1, 1)
    )
    for end, is_wrong in ((low, np.greater_equal), (high, np.less)):
        while (short := is_wrong(distribution.log_odds(end).log, targets)).any():
            end[short] = mean + 2 * (end[short] - mean)
    while (
        wide := np.flatnonzero(high - low > lattice.spacing / 3 + 2 * EPSILON * (np.abs(high) + unit))
    ).size:
        middle = (low[wide] + high[wide]) / 2
        reached = distribution.log_odds(middle).log >= targets[wide]
        low[wide[~reached]], high[wide[reached]] = middle[~reached], middle[reached]
    return lattice.snap(high), Estimate(targets, distribution.log_odds(high).error)


def _roots(
    distribution: Distribution, targets: Floats, grid: Floats, odds: Estimate
) -> tuple[Floats, Estimate]:
    crowd = 0 if targets.size > CROWD else CROWD
    tolerance = np.maximum(1e-13, 8 * EPSILON * np.abs(targets))
    cell = np.searchsorted(odds.log, targets)
    index = np.clip(cell, 1, grid.size - 1) - np.array([[1], [0]])
    # Row 0 is the end below the target, and row 1 the end above it.
    ends, misses, errors = grid[index], odds.log[index] - targets, odds.error[index]
    columns = np.arange(targets.size)
    nearer = np.argmin(np.abs(misses), axis=0)
    settled = np.abs(misses[nearer, columns]) <= tolerance
    ends[:, settled], errors[:, settled] = ends[nearer, columns][settled], errors[nearer, columns][settled]
    lost = ~settled & ((cell == 0) | (cell == grid.size))
    ends[:, lost], errors[:, lost] = np.nan, np.inf

    active, moved = columns, np.full(targets.size, -1)
    for attempt in range(400):
        a, b = ends[:, active]
        active = active[(b - a > 2 * EPSILON * np.abs(b) + _TINY) & (np.maximum(-a, b) > _TINY)]
        if not active.size:
            break
        (a, b), (below, above) = ends[:, active], misses[:, active]
        trial = a - below * ((b - a) / (above - below))
        halve = ~((trial > a) & (trial < b)) | (attempt > 6 and attempt % 2 == 1)
        trial[halve] = _between(a[halve], b[halve], 0.5)
        value = distribution.log_odds(trial, crowd)
        miss = value.log - targets[active]
        row = (miss >= 0).astype(int)
        # Anderson and Bjorck's rule shrinks the miss at an end that stays, to keep the convergence fast.
        shrink = 1 - miss / misses[row, active]
        misses[1 - row, active] *= np.where(moved[active] == row, np.where(shrink > 0, shrink, 0.5), 1)
        ends[row, active], misses[row, active], errors[row, active], moved[active] = (
            trial,
            miss,
            value.error,
            row,
        )
        done = ~(np.abs(miss) > tolerance[active])
        ends[:, active[done]] = np.where(np.isnan(miss), np.nan, trial)[done]
        errors[:, active[done]] = value.error[done]
    return np.where(np.abs(ends[1]) <= _TINY, 0, ends[1]), Estimate(targets, errors.max(axis=0))


def brackets(distribution: Distribution, targets: Floats) -> tuple[Floats, Estimate]:
    """Ascending points, and their log-odds, that bracket every target closely and on one side of 0."""
    transform = distribution.transform
    grid = tried = odds = errors = np.empty(0)
    fresh = transform.mean + transform.deviation * np.array([-3, -1.5, -0.5, 0.25, 1, 2, 4])
    if distribution.low == 0 or distribution.high == 0:
        fresh = np.append(fresh, 0)
    for attempt in range(200):
        fresh = np.setdiff1d(fresh[np.isfinite(fresh)], tried)
        if not fresh.size:
            break
        tried, found = np.append(tried, fresh), distribution.log_odds(fresh)
        if 0 in fresh and distribution.law.log_atom > -np.inf:
            before = _before_atom(distribution, found.log[fresh == 0])
            found = Estimate(np.append(found.log, before), np.append(found.error, found.error[fresh == 0]))
            fresh = np.append(fresh, -_TINY)
        known = ~np.isnan(found.log)
        grid, odds, errors = (
            np.append(old, new[known]) for old, new in zip((grid, odds, errors), (fresh, *found), strict=True)
        )
        if grid.size < 2:
            raise failures.AccuracyError(f"the tails of {distribution.law!r} are out of reach")
        order = np.argsort(grid)
        grid, odds, errors = grid[order], odds[order], errors[order]
        # A value that had to be raised to keep the order is as doubtful as the rise.
        rising = np.maximum.accumulate(odds)
        odds, errors = rising, np.fmax(errors, rising - odds)
        fresh = _wanted(distribution, grid, odds, np.unique(np.searchsorted(odds, targets)), attempt)
    return grid, Estimate(odds, errors)


def _wanted(distribution: Distribution, grid: Floats, odds: Floats, cells: Indices, attempt: int) -> Floats:
    """New points: beyond an end that a target lies past, and in the wide cells that hold one."""
    mean = distribution.transform.mean
    wanted = [
        mean + (grid[end] - mean) * 2.0 ** np.arange(1, 2 + attempt)
        for end, outside in ((0, 0), (-1, grid.size))
        if outside in cells
    ]
    cells = cells[(cells > 0) & (cells < grid.size)]
    low, high, rise = grid[cells - 1], grid[cells], odds[cells] - odds[cells - 1]
    one_side = (low > _TINY) | (high < -_TINY)
    wanted += [
        _towards_zero(low[k], high[k], distribution) for k in np.flatnonzero(~one_side & ~(rise < 1e-14))
    ]
    wide = one_side & ((high - low > np.minimum(np.abs(low), np.abs(high))) | (rise > 4))
    wide &= attempt < 12
    return np.concatenate([*wanted, _between(low[wide, None], high[wide, None], _PARTS).ravel()])


def _before_atom(distribution: Distribution, odds: Floats) -> Floats:
    """The log-odds just below 0, from those at 0. Where the difference cancels, they are an upper bound."""
    log_atom = distribution.law.log_atom
    below = log_expit(odds) + np.log(-np.expm1(np.minimum(log_atom - log_expit(odds), _NOISE * log_atom)))
    return below - np.logaddexp(log_expit(-odds), log_atom) if distribution.low else np.array([-np.inf])


def _towards_zero(low: float, high: float, distribution: Distribution) -> Floats:
    """Points ever nearer to 0, where there may be an atom or a peak, from the ends of a cell that holds it."""
    ends = np.array([end for end in (low, high) if abs(end) > _TINY])
    if not ends.size or (distribution.law.log_atom > -np.inf and low < 0 < high):
        return np.array([0.0])
    shrink = np.minimum(np.abs(ends) / distribution.scale, 0.01)[:, None] ** np.array([0.25, 0.5, 1])
    return (np.sign(ends)[:, None] * np.maximum(np.abs(ends)[:, None] * shrink, _TINY)).ravel()


def _between(low: Floats, high: Floats, fraction: Floats | float) -> Floats:
    """Part of the way from `low` to `high`: geometrically where they differ by orders of magnitude."""
    geometric = np.sign(low) * np.exp((1 - fraction) * np.log(np.abs(low)) + fraction * np.log(np.abs(high)))
    ratio = high / low
    return np.where(
        (ratio > 0) & np.isfinite(ratio) & ((ratio > 2) | (ratio < 0.5)),
        geometric,
        low + fraction * (high - low),
    )
