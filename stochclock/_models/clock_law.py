"""The description of a regulated clock at a time."""

import math
from functools import partial
from typing import Any

import numpy as np

from .._arrays import Floats
from .._evaluators import EXPONENT_NOISE
from .._sampling.exact import sampler_of
from .._seam.jumps import Jumps
from .._seam.marginal import WIDE, Atoms, Cut, Marginal

_LARGEST_GROWTH = 650.0  # of the exponential in a Poisson exponent; beyond it, K counts as infinite


def clock_marginal(jumps: Jumps, t: float) -> Marginal:
    exponent, size = jumps.function("log_laplace"), jumps.size
    entire, counts = math.isinf(jumps.abscissa), jumps.poisson and not jumps.n

    def cgf(z: Any) -> Any:
        if jumps.poisson and (overflows := z.real * size > _LARGEST_GROWTH).any():
            return np.where(overflows, np.inf, exponent(np.where(overflows, 0, -z), t=t))
        return exponent(-z, t=t)

    return Marginal(
        cgf=cgf,
        cumulant=lambda m: float(jumps.function("cumulant")(m, t=t)),
        low=-math.inf,
        high=-jumps.abscissa,
        noise=EXPONENT_NOISE if jumps.n else EXPONENT_NOISE / 5,
        cone=0.0 if entire else WIDE,
        waves=(lambda z: [size]) if entire else None,
        count=jumps.rate * t,
        size=size,
        index=jumps.index,
        sign=1,
        atoms=Atoms.ONLY if counts else Atoms.AT_ZERO,
        step=size if counts else 0.0,
        jumps=jumps,
        cut=partial(_cut, jumps, t),
        sampler=sampler_of(jumps, t),
        key=(jumps, t),
    )


def _cut(jumps: Jumps, t: float, side: int) -> Cut | None:
    """None where K grows like a power at the branch point, since a circle round it adds what the cut never shows."""
    shifted, discontinuity = map(jumps.function, ("shifted_log_laplace", "cut_discontinuity"))
    if side < 0 or not shifted:
        return None
    near, nearer = shifted(-jumps.abscissa * np.array([1e-12, 1e-24]))
    if not nearer < 3 * near:  # a logarithm only doubles
        return None

    def jump(depth: Floats) -> tuple[Floats, Floats]:
        depth = np.clip(depth, 1e-300, 1e300)
        if discontinuity:
            found = np.abs(discontinuity(depth, t=t))
            return found, 1e-13 * found
        exponent = shifted(-depth + 0j, t=t)
        return np.abs(exponent.imag), EXPONENT_NOISE * np.abs(exponent)

    return Cut(jump)
