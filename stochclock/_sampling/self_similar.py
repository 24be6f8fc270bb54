"""Paths of a self-similar process with independent increments.

If Y is its law at time 1, then Y = exp(-d) Y' + D(d) with independent terms. The increment up to t is
t**H D(d), for d = H log(t / s), and D(d + e) = D(d) + exp(-d) D'(e). So a few D serve steps of all lengths.
"""

import math
from typing import Any

import numpy as np

from .._arrays import Floats
from .._seam.marginal import Marginal
from .._seam.sums import independent
from .draws import draw_many

_MOST_LENGTHS = 16
_RADIX = 8
_NEGLIGIBLE = 2.0**-34  # of a step
_NODES = np.arange(1, 7) / 6
_CLEARANCE = 0.15  # the share of the distance to a singularity that the nodes span


def self_similar_paths(
    unit: Marginal, H: float, times: Floats, n_paths: int, rng: np.random.Generator
) -> Floats:
    """`unit` is the law at time 1."""
    scales, before = times**H, np.append(0, times[:-1])
    values = np.zeros((n_paths, times.size))
    jumps = independent(unit.summands)
    with np.errstate(divide="ignore", invalid="ignore"):
        rest = np.where(times > before, H * np.log1p((times - before) / before), 0)
    if unit.sigma:
        values += rng.standard_normal(values.shape) * unit.sigma * scales * np.sqrt(-np.expm1(-2 * rest))
    weights, least = scales.copy(), np.where(np.isinf(rest), 0, rest * _NEGLIGIBLE)
    whole = np.unique(rest).size <= _MOST_LENGTHS
    while unit.summands and (wanted := rest > least).any():
        part = float(rest[wanted].max())
        if not (whole or math.isinf(part)):
            part = float(_RADIX) ** math.floor(math.log(part * (1 - 1e-12), _RADIX))
        steps = np.flatnonzero(wanted & (rest >= part))
        law = jumps if math.isinf(part) else _increment(jumps, part)
        values[:, steps] += weights[steps] * draw_many(law, n_paths * steps.size, rng).reshape(-1, steps.size)
        weights[steps] *= math.exp(-part)
        rest[steps] = 0 if whole or math.isinf(part) else rest[steps] - part
    return np.cumsum(values, axis=1, out=values) + unit.drift * scales


def _increment(law: Marginal, length: float) -> Marginal:
    """D(`length`). Its atom, if it has one, is left for the sampler to find."""

    def cgf(z: Any) -> Any:
        middle = z * math.exp(-length / 2)
        edge = np.where(middle.real > 0, law.high, -law.low)
        with np.errstate(all="ignore"):  # the distance in log z to the nearest singularity
            within = np.log(edge / np.abs(middle))
            room = np.hypot(np.fmax(within, 0), np.arctan2(np.abs(middle.imag), np.abs(middle.real)))
            if law.waves or not law.cone:
                room = np.fmin(
                    np.fmin(room, np.log(edge / np.abs(middle.real))), 1 / np.abs(middle * law.size)
                )
        span = _CLEARANCE * np.fmin(room, 1)
        close = span > 4 * length
        values = np.empty(z.shape, z.dtype)
        values[~close] = law.cgf(z[~close]) - law.cgf(z[~close] * math.exp(-length))
        values[close] = _difference(law, middle[close], span[close], length / 2)
        return np.where(np.isnan(values) & ~np.iscomplexobj(z), np.inf, values)

    return Marginal(
        cgf=cgf,
        cumulant=lambda m: law.cumulant(m) * -math.expm1(-m * length),
        low=law.low,
        high=law.high,
        noise=30 * law.noise,
        cone=law.cone,
        waves=law.waves,
        size=law.size,
        index=law.index,
        sign=law.sign,
        key=(law.key, "increment", length),
        source="an increment of a Sato process",
    )


def _difference(law: Marginal, z: Any, span: Floats, half: float) -> Any:
    """K(z exp(half)) - K(z exp(-half)), which would cancel. Over h it is odd, so wider differences give it."""
    h = span[:, None] * _NODES
    slopes = (law.cgf(z[:, None] * np.exp(h)) - law.cgf(z[:, None] * np.exp(-h))) / h
    squares = _NODES**2
    apart = squares[:, None] - squares + np.eye(_NODES.size)
    factors = ((half / span) ** 2)[:, None, None] - squares
    weights = np.where(np.eye(_NODES.size, dtype=bool), 1, factors / apart).prod(axis=2)
    return half * (slopes * weights).sum(axis=1)
