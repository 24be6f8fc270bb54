"""Draws of a clock with few jumps, jump by jump, from its Levy density or the lattice that it jumps on.

Candidates come from a staircase above the density in the logarithm of the size, and are thinned to it. Where the
jumps are infinitely many, those too small to move the distribution function by 1e-11 are left out.
"""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .._arrays import Floats, Indices, product
from .._evaluators import errors
from .._seam.jumps import Jumps
from .._seam.marginal import Sampler
from .exact import multipliers, sums_by_owner

_WIDTH = 0.02  # of a stair
_HEADROOM = 1.2
_MOST_JUMPS = 2000  # to a draw
_SURE = 32.0  # so many jumps on average are all but never absent


def sampler_of(clock: Jumps, t: float) -> Sampler | None:
    if clock.step:
        return Sampler(partial(_draw_multiples, clock, t), any_time=False)
    if clock.index or not clock.function("levy_density"):
        return None
    return Sampler(partial(_draw, clock, t), any_time=False)


@lru_cache(maxsize=32)
def _staircase(base: Jumps) -> tuple[Floats, Floats] | None:
    """The logarithm of the size at the top of each stair, from the largest down, and its height.

    None if it is too coarse to see all of the density.
    """
    top = math.log(base.size) + (0 if base.function("largest_jump") else 200)
    logs = np.arange(top, -660, -_WIDTH / 2)
    values = np.nan_to_num(_per_logarithm(base, logs - 1e-13))
    heights = np.maximum(np.maximum(values[:-2:2], values[1:-1:2]), values[2::2])
    # The exponent at one point tells whether a narrow peak was missed, or a long tail.
    seen = _WIDTH / 2 * product(values, -np.expm1(-np.exp(logs) / base.size))
    is_whole = abs(seen / -base.exponent(1 / base.size) - 1) < 0.02
    is_whole &= top == math.log(base.size) or values[0] < 1e-14 * seen
    return (logs[:-2:2], _HEADROOM * heights) if is_whole else None


def _per_logarithm(base: Jumps, logs: Floats) -> Floats:
    sizes = np.exp(logs)
    return sizes * base.function("levy_density")(sizes)


def _draw(
    clock: Jumps, t: float, count: int, rng: np.random.Generator, total: int, stretch: Any
) -> Floats | None:
    base = replace(clock, n=0.0)
    if np.ndim(stretch) or not (found := _staircase(base)):
        return None
    (tops, heights), time = found, t * stretch
    means = np.cumsum(heights) * _WIDTH * time
    last = int(np.searchsorted(means, 1.3 * _HEADROOM * _SURE))
    if math.isinf(clock.rate) and last < means.size:
        small = float(clock.kernels.multiplier_quantile(0.2, clock.n, clock.kind)) if clock.n else 1.0
        means = means[: last + int(-math.log(1e-12 * small / clock.largest_multiplier) / _WIDTH)]
    if means[-1] > _MOST_JUMPS:
        return None

    def sizes(number: int) -> Floats:
        stairs: Indices = np.searchsorted(means, means[-1] * rng.random(number), side="right")
        logs = tops[stairs] - _WIDTH * rng.random(number)
        shares = _per_logarithm(base, logs) / heights[stairs]
        if (shares > 1).any():
            raise errors.AccuracyError(
                f"the Levy density of the clock {clock.family!r} is too steep to draw from"
            )
        kept = np.exp(logs) * (rng.random(number) < shares)
        return kept * multipliers(clock, number, rng, means[-1] * total)

    return sums_by_owner(rng.poisson(means[-1], count), sizes)


@lru_cache(maxsize=32)
def _rates(base: Jumps) -> Floats | None:
    """Of the jumps by one step, two steps and so on, summed up: the exponent is their Fourier series."""
    for count in (1 << 10, 1 << 14, 1 << 20):
        rates = np.fft.irfft(base.exponent(2j * math.pi / (count * base.step) * np.arange(count // 2 + 1)))[
            1:
        ]
        if np.abs(rates[count // 2 :]).max() < 1e-15 * base.rate:
            return np.cumsum(rates * (rates > 1e-15 * base.rate))
    return None


def _draw_multiples(
    clock: Jumps, t: float, count: int, rng: np.random.Generator, total: int, stretch: Any
) -> Floats | None:
    if (rates := _rates(replace(clock, n=0.0))) is None or (
        mean := np.max(rates[-1] * t * stretch)
    ) > _MOST_JUMPS:
        return None

    def steps(number: int) -> Floats:
        whole = 1 + np.searchsorted(rates, rates[-1] * rng.random(number), side="right")
        return whole * multipliers(clock, number, rng, mean * total)

    return clock.step * sums_by_owner(rng.poisson(rates[-1] * t * stretch, count), steps)
