"""The description of a regulated clock at a time."""

import math
from functools import partial
from typing import Any

import numpy as np

from .._arrays import Floats
from .._evaluators import EXPONENT_NOISE
from .._sampling import exact, thinning
from .._seam.jumps import Jumps
from .._seam.marginal import WIDE, Atoms, Cut, Marginal

_LARGEST_GROWTH = 650.0  # of the exponential in an entire exponent; beyond it, K counts as infinite


def clock_marginal(jumps: Jumps, t: float) -> Marginal:
    size, high, opening = jumps.size, 0.0 - jumps.abscissa, jumps.opening
    entire, step = math.isinf(high), 0.0 if jumps.n else jumps.step
    wave = size if entire else jumps.step and jumps.step * jumps.largest_multiplier

    def cgf(z: Any) -> Any:
        if entire and (left_out := z.real * size > _LARGEST_GROWTH).any():
            return np.where(left_out, np.inf, jumps.exponent(np.where(left_out, 0, -z), t=t))
        if opening < math.pi and (left_out := ~(np.abs(np.angle(high - z)) <= opening)).any():
            beyond = np.nan if np.iscomplexobj(z) else np.where(np.isnan(z), np.nan, np.inf)
            return np.where(left_out, beyond, jumps.exponent(np.where(left_out, 0, -z), t=t))
        return jumps.exponent(-z, t=t)

    sampler = exact.sampler_of(jumps, t)
    if not sampler and (entire or math.isfinite(jumps.rate)):  # such laws are slow to tabulate
        sampler = thinning.sampler_of(jumps, t)
    return Marginal(
        cgf=cgf,
        cumulant=lambda m: float(jumps.function("cumulant")(m, t=t)) - (m == 1) * jumps.drift * t,
        low=-math.inf,
        high=high,
        noise=EXPONENT_NOISE if jumps.n else EXPONENT_NOISE / 5,
        cone=0.0 if wave else WIDE if opening == math.pi else min(max(opening - math.pi / 2, 0), 0.99 * WIDE),
        waves=(lambda z: [wave]) if wave else None,
        drift=jumps.drift * t,
        count=jumps.rate * t,
        size=size,
        index=jumps.index,
        sign=1,
        atoms=Atoms.ONLY if step else Atoms.AT_ZERO,
        step=step,
        jumps=jumps,
        cut=partial(_cut, jumps, t),
        sampler=sampler,
        key=(jumps, t),
    )


def _cut(jumps: Jumps, t: float, side: int) -> Cut | None:
    """None where K grows like a power at the branch point, since a circle round it adds what the cut never shows."""
    shifted, discontinuity = map(jumps.function, ("shifted_log_laplace", "cut_discontinuity"))
    if side < 0 or not discontinuity:
        return None
    if jumps.abscissa:
        near, nearer = shifted(-jumps.abscissa * np.array([1e-12, 1e-24]))
        if not nearer < 3 * near:  # a logarithm only doubles
            return None

    def jump(depth: Floats) -> tuple[Floats, Floats]:
        found = np.abs(discontinuity(np.clip(depth, 1e-300, 1e300), t=t))
        return found, 1e-13 * found

    return Cut(jump)
