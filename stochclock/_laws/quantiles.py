"""Quantiles, as roots of the log-odds."""

import numpy as np
from scipy.special import log_expit

from .distribution import CROWD, Distribution
from .estimates import EPSILON, Estimate, Floats, Quantity

_TINY = 1e-300
_PARTS = np.arange(1, 8) / 8


def quantiles(distribution: Distribution, targets: Floats) -> tuple[Floats, Estimate]:
    """The least points whose log-odds reach the finite `targets`, and the log-odds found there."""
    crowd = 0 if targets.size > CROWD else CROWD
    # On a lattice a target that came from the cdf must lead back to its atom.
    targets = targets - 1e-11 * bool(distribution.lattice)
    grid, odds = brackets(distribution, targets)
    cell = np.clip(np.searchsorted(odds, targets), 1, grid.size - 1)
    low, high = grid[cell - 1], grid[cell]
    below, above = odds[cell - 1] - targets, odds[cell] - targets
    found = Estimate.exact(targets.copy())
    roots = high.copy()
    tolerance = 0 if distribution.lattice else 8 * EPSILON * np.maximum(4, np.abs(targets))
    roots = np.where(-below <= tolerance, low, roots)
    moved = np.zeros(targets.size)
    active = np.flatnonzero(np.minimum(above, -below) > tolerance)

    for attempt in range(400):
        active = active[(high - low)[active] > 2 * EPSILON * np.abs(high[active]) + 2 * _TINY]
        if not active.size:
            break
        a, b, fa, fb = low[active], high[active], below[active], above[active]
        trial = a - fa * ((b - a) / (fb - fa))
        halve = ~((trial > a) & (trial < b)) | (attempt > 6 and attempt % 2 == 1) | bool(distribution.lattice)
        trial = np.where(halve, _between(a, b, 0.5), trial)
        value = distribution.log_odds(trial, crowd)
        found.put(active, value)
        miss = value.log - targets[active]
        rises = miss >= 0
        # Anderson and Bjorck's rule shrinks the value at an end that stays, to keep the convergence fast.
        shrink = 1 - miss / np.where(rises, fb, fa)
        shrink = np.where(moved[active] == np.where(rises, 1, -1), np.where(shrink > 0, shrink, 0.5), 1)
        low[active], below[active] = np.where(rises, a, trial), np.where(rises, fa * shrink, miss)
        high[active], above[active] = np.where(rises, trial, b), np.where(rises, miss, fb * shrink)
        moved[active] = np.where(rises, 1, -1)
        done = np.abs(miss) <= (0 if distribution.lattice else np.maximum(np.take(tolerance, active), 1e-13))
        roots[active] = np.where(done, trial, high[active])
        roots[active[np.isnan(miss)]] = np.nan
        active = active[~done & ~np.isnan(miss)]
    if distribution.lattice:
        return distribution.lattice.snap(roots), found
    return np.where(np.abs(roots) <= 2 * _TINY, 0, roots), found


def brackets(distribution: Distribution, targets: Floats) -> tuple[Floats, Floats]:
    """Ascending points, and their log-odds, that bracket every target closely and on one side of 0."""
    transform = distribution.transform
    grid = odds = np.empty(0)
    fresh = transform.mean + transform.deviation * np.array([-3, -1.5, -0.5, 0.25, 1, 2, 4])
    if distribution.low == 0 or distribution.high == 0:
        fresh = np.append(fresh, 0)
    for attempt in range(200):
        fresh = np.setdiff1d(fresh[np.isfinite(fresh)], grid)
        if not fresh.size:
            break
        grid, odds = np.append(grid, fresh), np.append(odds, distribution.log_odds(fresh).log)
        if 0 in fresh and transform.log_atom > -np.inf:
            grid, odds = np.append(grid, -_TINY), np.append(odds, _before_atom(distribution, odds[grid == 0]))
        order = np.argsort(grid)
        grid, odds = (
            grid[order],
            np.fmax.accumulate(np.nan_to_num(odds[order], nan=-np.inf, posinf=np.inf, neginf=-np.inf)),
        )
        cells = np.unique(np.searchsorted(odds, targets))
        wanted = [np.empty(0)]
        for end, outside in ((0, 0), (-1, grid.size)):
            if outside in cells:
                wanted.append(
                    transform.mean + (grid[end] - transform.mean) * 2.0 ** np.arange(1, 3 + attempt)
                )
        cells = cells[(cells > 0) & (cells < grid.size)]
        low, high = grid[cells - 1], grid[cells]
        for a, b in zip(low[np.sign(low) != np.sign(high)], high[np.sign(low) != np.sign(high)], strict=True):
            if not odds[np.searchsorted(grid, b)] - odds[np.searchsorted(grid, a)] < 1e-14:
                wanted.append(_towards_zero(a, b, distribution))
        wide = (np.abs(high - low) > np.minimum(np.abs(low), np.abs(high))) | (
            odds[cells] - odds[cells - 1] > 4
        )
        wide &= (np.sign(low) == np.sign(high)) & (attempt < 12) & (not distribution.lattice)
        fresh = np.concatenate([*wanted, _between(low[wide, None], high[wide, None], _PARTS).ravel()])
    return grid, odds


def _before_atom(distribution: Distribution, odds: Floats) -> Floats:
    """The log-odds just below 0, from those at 0."""
    log_atom = distribution.transform.log_atom
    if distribution.lattice:
        log_atom = distribution.lattice(Quantity.DENSITY, np.zeros(1)).log[0]
    below = log_expit(odds) + np.log(-np.expm1(np.minimum(log_atom - log_expit(odds), 0)))
    return below - np.logaddexp(log_expit(-odds), log_atom) if distribution.low else np.array([-np.inf])


def _towards_zero(low: float, high: float, distribution: Distribution) -> Floats:
    """Points ever nearer to 0, where there may be an atom or a peak, from the ends of a cell that holds it."""
    ends = np.array([end for end in (low, high) if abs(end) > _TINY])
    if not ends.size or (distribution.transform.log_atom > -np.inf and low < 0 < high):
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
