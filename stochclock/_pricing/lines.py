"""Options that are out of the money, from the line Re z = 1/2 or, if tiny, from a saddle point."""

import math
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .._arrays import EPSILON, Flags, Floats, Indices
from . import counts, periodic
from .estimates import DELTA, GAMMA, GROWTH, VALUE, Estimate
from .horizon import PROBES, Horizon
from .measure import Measure
from .mesh import integrate
from .pieces import Line

_MATURITIES = 24  # that share their panels
_SOUND = 1e-11  # an error that needs no better line
_SHARING = 6.0  # e-folds of accuracy that an option may lose by sharing a line
_UNDERFLOW = -745.0
_OPTIONS_AT_ONCE = 4096  # each is held against every foot
_AWAY_FROM_POLE = 2.0 ** np.arange(-3, 40, 0.25)
_TOWARDS_END = 1 - 2.0 ** -np.arange(1, 14, 0.5)
_BETWEEN_POLES = np.append(1 - _TOWARDS_END[:0:-2], _TOWARDS_END[::2])


def out_of_the_money(
    measure: Measure, t: Floats, k: Floats, *, greeks: bool = False, margin: float = 0, blur: float = math.inf
) -> Estimate:
    """For finite k and t > 0. A value below `margin` times its error is computed again on a better line.

    The drift comes from mpmath where doubles would leave it more in doubt than `blur`.
    """
    result = Estimate(*np.full((2, t.size, GROWTH + 1 if greeks else 1), np.nan))
    if not greeks and not measure.model.is_levy and measure.model._takes_many_times:
        _together(result, measure, t, k)
    pending = _poor(result, margin)
    for horizon, chosen, times in measure.horizons(t[pending]):
        if times.max() * horizon.correction_error > blur:
            horizon.sharpen()
        at = pending[chosen]
        known = Estimate(result.value[at], result.error[at]) if result.error[at].max() < _SOUND else None
        result.value[at], result.error[at] = at_horizon(horizon, times, k[at], greeks, margin, known)
    return result


def _together(result: Estimate, measure: Measure, t: Floats, k: Floats) -> None:
    """Maturities that have a K each, on the same panels of the line at 1/2. It leaves what it cannot serve."""
    times, which = np.unique(t, return_inverse=True)
    if times.size < 2:
        return

    def exponents(own: Floats, z: Any) -> Any:
        return measure.model.log_laplace(-z.ravel(), own[:, None]).reshape(own.size, *z.shape)

    with np.errstate(all="ignore"):
        correction, beside, level = exponents(times, PROBES).T
        if not np.isfinite(correction).all() or (horizon := measure.at(float(times[0]))).law.waves:
            return
        doubt = horizon.noise * np.abs(correction) + np.abs(correction - beside)
        doubt += horizon.correction_error * times / times[0]  # which allows for parts that cancel
        y = k + correction[which]
        for start in range(0, times.size, _MATURITIES):
            span, chosen = slice(start, start + _MATURITIES), (which >= start) & (which < start + _MATURITIES)
            line = Line(
                horizon, 0.5, level[span], np.ones_like(times[span]), False, partial(exponents, times[span])
            )
            result.value[chosen], result.error[chosen] = integrate(line, which[chosen] - start, y[chosen])
        _to_options(result, 0.5, level[which], k, y, doubt[which])
        np.clip(result.value[:, VALUE], 0, np.exp(np.minimum(k, 0)), out=result.value[:, VALUE])


def _poor(result: Estimate, margin: float) -> Indices:
    value, error = result.value[:, VALUE], result.error[:, VALUE]
    return np.flatnonzero(~((error < _SOUND) & (np.abs(value) >= margin * error)))


def at_horizon(
    horizon: Horizon, t: Floats, k: Floats, greeks: bool, margin: float, known: Estimate | None = None
) -> Estimate:
    """`known` is what the line at 1/2 gave already."""
    with np.errstate(all="ignore"):
        if horizon.law.poisson_counts and not (greeks and horizon.derivatives):
            result = counts.out_of_the_money(horizon, t, k, greeks)
        elif horizon.law.step > periodic.FINEST_STEP and horizon.columns(greeks) <= GROWTH + 1:
            result = periodic.out_of_the_money(horizon, t, k, greeks)
        else:
            result = known or _on_line(horizon, 0.5, horizon.at_half, t, k, greeks)
            poor = _poor(result, margin)
            for start in range(0, poor.size, _OPTIONS_AT_ONCE):
                _improve(result, poor[start : start + _OPTIONS_AT_ONCE], horizon, t, k, greeks)
        result.error[~np.isfinite(result.value) | np.isnan(result.error)] = np.inf
        result.value[:, VALUE] = np.minimum(np.maximum(result.value[:, VALUE], 0), np.exp(np.minimum(k, 0)))
        if greeks:
            result.value[:, DELTA] = np.clip(result.value[:, DELTA], -1.0 * (k < 0), 1.0 * (k >= 0))
            positive = slice(GAMMA, GROWTH if horizon.derivatives else None)
            result.value[:, positive] = np.maximum(result.value[:, positive], 0)
    return result


def _on_line(horizon: Horizon, foot: float, level: float, t: Floats, k: Floats, greeks: bool) -> Estimate:
    times = np.array(sorted(set(t.tolist())))
    which = times.searchsorted(t)
    y = k + t * horizon.correction
    value, error = result = Estimate(*np.empty((2, t.size, horizon.columns(greeks))))
    for start, stop in pairwise(_batches(horizon, times)):
        chosen = (which >= start) & (which < stop)
        line = Line(horizon, foot, level, times[start:stop], greeks)
        value[chosen], error[chosen] = integrate(line, which[chosen] - start, y[chosen])
    _to_options(result, foot, t * level, k, y, t * horizon.correction_error)
    return result


def _to_options(result: Estimate, foot: float, level: Floats, k: Floats, y: Floats, doubt: Floats) -> None:
    """In place, from the integrals of a line. `level` is K(foot) at each maturity, and K(1) is in `doubt`."""
    value, error = result
    scale = np.exp(k + level - foot * y)
    value *= (scale / math.pi)[:, None]
    error *= (scale / math.pi)[:, None]
    error += np.abs(value) * (EPSILON * (2 + np.abs(k) + np.abs(foot * y)))[:, None]
    shift = doubt + EPSILON * np.abs(k)  # the doubt about y
    error[:, VALUE] += shift * np.minimum(scale, 1)

    # The residues of the poles at 1 and 0 that lie between this line and that of the option.
    is_put = k < 0
    forwards = (foot < 1) - 1.0 * is_put
    strikes = (foot < 0) - 1.0 * is_put
    value[:, VALUE] += forwards - strikes * np.exp(np.where(strikes, k, 0))
    if value.shape[1] > DELTA:
        value[:, DELTA] += forwards
        error[:, DELTA] += shift * np.abs(value[:, GAMMA])


def _batches(horizon: Horizon, times: Floats) -> list[int]:
    """Where to cut the maturities. Those with unlike numbers of Poisson jumps have few terms in common."""
    cuts = {*range(0, times.size, _MATURITIES), times.size}
    if horizon.poisson:
        rate = sum(part.count for _, part in horizon.law.summands if math.isfinite(part.count))
        cuts.update((np.flatnonzero(np.diff(np.log2(1 + rate * times / 10) // 2)) + 1).tolist())
    return sorted(cuts)


def _improve(result: Estimate, poor: Indices, horizon: Horizon, t: Floats, k: Floats, greeks: bool) -> None:
    feet = _candidates(horizon)
    levels = horizon.law.cgf(feet)
    finite = np.isfinite(levels)
    feet, levels = feet[finite], levels[finite]
    t, k = t[poor], k[poor]
    log_scale = k[:, None] * (1 - feet) + t[:, None] * (levels - feet * horizon.correction)

    own_side = np.where(k[:, None] < 0, feet < 0, feet > 1)
    pending: Flags = ~((log_scale < _UNDERFLOW) & own_side).any(axis=1)  # Chernoff's bound
    result.value[poor[~pending]] = result.error[poor[~pending]] = 0

    cost = log_scale - np.log(np.abs(feet * (feet - 1)))
    suits = cost <= cost.min(axis=1, keepdims=True) + _SHARING
    pending &= suits.any(axis=1)
    while pending.any():
        votes = suits[pending].sum(axis=0)
        best = np.flatnonzero(votes == votes.max())
        choice = best[best.size // 2]
        group = pending & suits[:, choice]
        pending &= ~group
        found = _on_line(horizon, float(feet[choice]), float(levels[choice]), t[group], k[group], greeks)
        places = poor[group]
        better = np.isfinite(found.value + found.error) & ~(result.error[places] <= found.error)
        for old, new in zip(result, found, strict=True):
            old[places] = np.where(better, new, old[places])


def _candidates(horizon: Horizon) -> Floats:
    """Feet in ascending order, which crowd towards the poles and the ends of the strip."""

    def distances(room: float, reach: float) -> Floats:
        found = _AWAY_FROM_POLE[: _AWAY_FROM_POLE.searchsorted(room / 2)]
        if room > 1e-9:
            found = np.concatenate([found, room * _TOWARDS_END])
        return found[: found.searchsorted(reach)]

    left, right = (
        distances(-horizon.law.low, horizon.reach(-1)),
        distances(horizon.law.high - 1, horizon.reach(1)),
    )
    return np.concatenate([-left[::-1], _BETWEEN_POLES, 1 + right])
