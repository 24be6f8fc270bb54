"""Exact samplers: compound Poisson clocks of any degree, and unregulated tempered stable clocks."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import erf

from .._arrays import Floats
from .._seam.jumps import Jumps
from .._seam.marginal import Sampler
from .multipliers import WORTHWHILE, tabulated_quantile

_JUMP_BATCH = 1 << 16
_MOST_JUMPS = 2e8  # in one call, unless there are few to each draw
COMPOUND = ("poisson", "compound_exponential")


def sampler_of(clock: Jumps, t: float) -> Sampler | None:
    if clock.family in COMPOUND:
        return Sampler(partial(_compound_poisson, clock, t), any_time=True)
    if clock.family == "tempered_stable" and not clock.n:
        return Sampler(partial(_tempered_stable, clock, t), any_time=clock.parameters["c"] in (0, 0.5))
    return None


def multipliers(clock: Jumps, count: int, rng: np.random.Generator, total: float) -> Floats:
    """The factors of `count` of about `total` jumps."""
    if not clock.n:
        return np.ones(count)
    if total > WORTHWHILE:
        return tabulated_quantile(clock.kernels, clock.n, clock.kind)(rng.random(count))
    return clock.kernels.multiplier_quantile(rng.random(count), clock.n, clock.kind)


def jump_sizes(clock: Jumps, count: int, rng: np.random.Generator, total: float) -> Floats:
    """Likewise the jumps of a clock in `COMPOUND`, in units of 1 / b."""
    sizes = multipliers(clock, count, rng, total)
    return sizes if clock.poisson else sizes * rng.standard_exponential(count)


def _compound_poisson(
    clock: Jumps, t: float, count: int, rng: np.random.Generator, total: int, stretch: Any
) -> Floats | None:
    """(4.1.3) to (4.1.5): a Poisson number of jumps, each times its own multiplier."""
    mean = float(np.mean(means := clock.rate * t * stretch))
    if clock.n and mean >= 100 and mean * total > _MOST_JUMPS:
        return None
    if not np.max(means) < 1e18:
        raise ValueError(f"lam * t must be below 1e18, not {np.max(means):g}")
    counts = rng.poisson(means, count)
    if not clock.n:
        return (counts if clock.poisson else rng.standard_gamma(counts)) / clock.parameters["b"]
    return (
        sums_by_owner(counts, lambda size: jump_sizes(clock, size, rng, mean * total)) / clock.parameters["b"]
    )


def sums_by_owner(counts: NDArray[np.int64], jumps: Callable[[int], Floats]) -> Floats:
    """For each of the `counts`, the sum of so many `jumps`, which are drawn in batches."""
    sums = np.zeros(counts.size)
    moving = np.flatnonzero(counts)
    ends = np.cumsum(counts[moving])
    starts = ends - counts[moving]
    for first in range(0, int(counts.sum()), _JUMP_BATCH):
        size = min(_JUMP_BATCH, int(ends[-1]) - first)
        owners = slice(np.searchsorted(ends, first, side="right"), np.searchsorted(starts, first + size))
        sums[moving[owners]] += np.add.reduceat(jumps(size), np.maximum(starts[owners] - first, 0))
    return sums


def _tempered_stable(
    clock: Jumps, t: float, count: int, rng: np.random.Generator, total: int, stretch: Any
) -> Floats | None:
    """Draws of an unregulated clock; None where rounding would spoil the rejection test."""
    a, b, c = (clock.parameters[name] for name in "abc")
    if c == 0:
        return rng.standard_gamma(a * t * stretch, count) / b
    mean = clock.function("cumulant")(1, t=t) * stretch
    tilt = mean * b / c  # a stable draw survives the tempering with the probability exp(-tilt)
    if c == 0.5:
        with np.errstate(divide="ignore", over="ignore"):  # at the time 0
            return mean * _inverse_gaussian(tilt, count, rng)
    if np.ndim(tilt) or tilt > 1e5:
        return None
    propose = _stable_proposals if tilt < 1.2 else _tilted_proposals
    return mean * _accepted(partial(propose, c, tilt, rng), count)


def _inverse_gaussian(shape: Any, count: int, rng: np.random.Generator) -> Floats:
    """Mean 1, by Michael, Schucany and Haas. The small root is taken from the large, which does not cancel."""
    half = rng.standard_normal(count) ** 2 / (2 * shape)
    large = 1 + half + np.sqrt(half) * np.sqrt(2 + half)
    return np.where(rng.random(count) * (1 + large) <= 1, large, 1 / large)


def _accepted(propose: Callable[[int], Floats], count: int) -> Floats:
    parts, have = [np.empty(0)], 0
    with np.errstate(all="ignore"):
        while have < count:
            parts.append(propose(min(8192, 2 * (count - have) + 8)))
            have += parts[-1].size
    return np.concatenate(parts)[:count]


def _log_zolotarev(c: float, angle: Floats) -> Floats:
    """log Z, for Zolotarev's function on (0, pi) scaled so that Z(0) = 1. It exceeds c (1 - c) angle**2 / 2."""
    whole = _sine(angle)
    return c * np.log(_sine(c * angle) / (c * whole)) + (1 - c) * np.log(
        _sine((1 - c) * angle) / ((1 - c) * whole)
    )


def _sine(angle: Floats) -> Floats:
    """Half the sine, through the tangent, which NumPy computes several times faster."""
    tangent = np.tan(angle / 2)
    return tangent / (1 + tangent * tangent)


def _stable_proposals(c: float, tilt: float, rng: np.random.Generator, count: int) -> Floats:
    """Kanter's stable draws, over the tempered mean, that survive the tempering."""
    log_z = _log_zolotarev(c, math.pi * (1 - rng.random(count)))
    draws = np.exp((log_z - (1 - c) * np.log(rng.standard_exponential(count) / ((1 - c) * tilt))) / c)
    return draws[c * tilt * draws < rng.standard_exponential(count)]


def _tilted_proposals(c: float, tilt: float, rng: np.random.Generator, count: int) -> Floats:
    """Accepted draws over their mean, at a cost that stays bounded as the tilt grows.

    In Kanter's representation a draw is Z(angle) w**-power, and after tempering (angle, w) has a density
    proportional to Z exp(-tilt Z g(w)), where g(w) = (1 - c) w + c w**-power is convex and least at g(1) = 1.
    That is at most exp(-(tilt - 1)(Z - 1) - tilt g(w)): a half-normal angle and a log-concave w bound it.
    """
    power = (1 - c) / c

    def excess(w: Floats) -> Floats:
        return tilt * ((1 - c) * (w - 1) + c * np.expm1(-power * np.log(w)))

    precision = (tilt - 1) * c * (1 - c)
    if erf(math.pi * math.sqrt(precision / 2)) > math.sqrt(precision * 2 * math.pi) or precision > 1:
        angle = np.abs(rng.standard_normal(count)) / math.sqrt(precision)
        log_bound = -precision * angle**2 / 2
    else:
        angle, log_bound = math.pi * rng.random(count), np.zeros(count)

    # The bound on w is flat around 1, and falls along the tangents where the excess is about 1.
    trial = 1 + np.geomspace(1e-7, 1e7, 100)
    touch = np.array([side[np.argmax(excess(side) > 1)] for side in (1 / trial, trial)])
    slopes = tilt * (1 - c) * -np.expm1(-(power + 1) * np.log(touch))
    corners = touch - excess(touch) / slopes
    left, flat, right = -1 / slopes[0], corners[1] - corners[0], 1 / slopes[1]
    place = rng.random(count) * (left + flat + right)
    fall = np.log(np.minimum(np.minimum(place / left, (left + flat + right - place) / right), 1))
    w = corners[0] + np.clip(place - left, 0, flat) + fall * np.where(place < left, left, -right)

    log_z = _log_zolotarev(c, angle)
    rise, over = np.expm1(log_z), excess(w)
    log_ratio = log_z - tilt * rise - (1 + rise) * over - log_bound - fall
    keep = (angle < math.pi) & (-log_ratio < rng.standard_exponential(count))
    return np.exp(log_z[keep] - power * np.log(w[keep]))
