"""The description of a Brownian motion with drift, on a clock."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from .._evaluators import mixtures
from .._seam.marginal import WIDE, Cut, Marginal, Mixing
from .._seam.sums import independent


def normal_mixture(clock: Marginal, theta: float) -> Marginal:
    """theta X + W(X), where X has the law `clock`."""
    if clock.drift:
        jumps = normal_mixture(replace(clock, drift=0.0), theta)
        return independent([(1.0, jumps)], math.sqrt(clock.drift), theta * clock.drift)
    low, high = quadratic_strip(theta, clock.high)
    waves = clock.waves
    return Marginal(
        cgf=lambda z: clock.cgf(-mixtures.gaussian_argument(-z, theta=theta)),
        cumulant=lambda m: float(mixtures.gaussian_cumulant(m, clock.cumulant, mu=0.0, theta=theta)),
        low=low,
        high=high,
        noise=clock.noise,
        cone=WIDE if clock.cone == WIDE else math.pi / 6,
        waves=waves and (lambda z: [abs(theta + z) * wave for wave in waves(0.0)]),
        dear=clock.dear,
        count=clock.count,
        size=abs(theta) * clock.size + math.sqrt(clock.size),
        index=2 * clock.index,
        mixing=Mixing(clock, theta),
        cut=partial(_cut, clock, high - low),
        key=(clock.key, theta),
    )


def quadratic_strip(theta: float, bound: float) -> tuple[float, float]:
    """The roots of theta z + z**2 / 2 = `bound`; the nearer one comes from their product."""
    if math.isinf(bound):
        return -math.inf, math.inf
    far = -theta - math.copysign(math.hypot(theta, math.sqrt(2 * bound)), theta)
    near = -2 * bound / far if bound else 0.0
    return min(far, near), max(far, near)


def _cut(clock: Marginal, width: float, side: int) -> Cut | None:
    if not (cut := clock.cut and clock.cut(1)):
        return None
    length = cut.length
    if math.isfinite(length):
        length = 4 * length / (width + np.hypot(width, math.sqrt(8 * length)))
    return Cut(lambda depth: cut.jump(depth * (width + depth) / 2), length)
