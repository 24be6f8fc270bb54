"""Exact samplers: compound Poisson clocks of any degree, and unregulated tempered stable clocks."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import erf

from .._arrays import Floats
from .._laws.transform import is_poisson
from .._models.clocks import Clock
from .multipliers import WORTHWHILE, tabulated_quantile

_JUMP_BATCH = 1 << 16


def compound_poisson(clock: Clock, t: float, count: int, rng: np.random.Generator, total: int) -> Floats:
    """(4.1.3) to (4.1.5): a Poisson number of jumps, each times its own multiplier.

    `total` is the number of draws in the call that these `count` belong to.
    """
    if not (mean := clock._jump_rate * t) < 1e18:
        raise ValueError(f"lam * t must be below 1e18, not {mean:g}")
    counts = rng.poisson(mean, count)
    if not clock.n:
        return (counts if is_poisson(clock) else rng.standard_gamma(counts)) / clock.parameters["b"]
    quantile: Callable[[Floats], Floats] = partial(
        clock._kernels.multiplier_quantile, n=clock.n, kind=clock.kind
    )
    if mean * total > WORTHWHILE:
        quantile = tabulated_quantile(clock._kernels, clock.n, clock.kind)
    sums = np.zeros(count)
    moving = np.flatnonzero(counts)
    ends = np.cumsum(counts[moving])
    starts = ends - counts[moving]
    for first in range(0, int(counts.sum()), _JUMP_BATCH):
        size = min(_JUMP_BATCH, int(ends[-1]) - first)
        jumps = quantile(rng.random(size))
        if not is_poisson(clock):
            jumps *= rng.standard_exponential(size)
        owners = slice(np.searchsorted(ends, first, side="right"), np.searchsorted(starts, first + size))
        sums[moving[owners]] += np.add.reduceat(jumps, np.maximum(starts[owners] - first, 0))
    return sums / clock.parameters["b"]


def tempered_stable(clock: Clock, t: float, count: int, rng: np.random.Generator) -> Floats | None:
    """Draws of an unregulated clock; None where rounding would spoil the rejection test."""
    a, b, c = (clock._base_arguments[name] for name in "abc")
    if c == 0:
        return rng.standard_gamma(a * t, count) / b
    mean = clock.cumulant(1, t)
    tilt = mean * b / c  # a stable draw survives the tempering with the probability exp(-tilt)
    if c == 0.5:
        return mean * _inverse_gaussian(tilt, count, rng)
    if tilt > 1e5:
        return None
    propose = _stable_proposals if tilt < 1.2 else _tilted_proposals
    return mean * _accepted(partial(propose, c, tilt, rng), count)


def _inverse_gaussian(shape: float, count: int, rng: np.random.Generator) -> Floats:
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
