"""K on a panel as a smooth part plus waves.

A Poisson clock's jumps stop short at a largest size J, so that its transform oscillates like exp(i J u) at
every height u. On a panel that spans many periods it is A(u) + B(u) exp(i J u) with smooth A and B, and
exp(t K) is a power series in the wave. Each term is smooth but for a known frequency, which Filon's rule
takes at no cost.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from .._arrays import Complexes, Floats, Indices
from .._seam.marginal import Marginal
from .._seam.sums import independent
from . import filon
from .horizon import Horizon

_MANY_PERIODS = 128.0  # radians in half a panel
_MOST_TERMS = 20_000  # on one panel


class Wave(NamedTuple):
    frequency: float
    amplitude: Complexes  # 0 on the panels where the smooth part holds the wave


class Parts(NamedTuple):
    smooth: Complexes
    waves: list[Wave]
    size: Floats  # for each panel, of the terms whose rounding errors the parts carry


def whole(law: Marginal, z: Complexes) -> Parts:
    smooth = law.cgf(z)
    return Parts(smooth, [], np.abs(smooth).max(axis=1))


def split(horizon: Horizon, z: Complexes, half: Floats) -> Parts:
    """K at the nodes `z` of panels whose half-lengths are `half`."""
    law = horizon.law
    if law.parts is None:
        return whole(law, z)
    found = [
        _poisson_parts(part, weight, z, half) if part.is_poisson else whole(part, weight * z)
        for weight, part in law.parts
    ]
    smooth = sum((part.smooth for part in found), independent((), law.sigma).cgf(z))
    size = sum((part.size for part in found), np.abs(smooth).max(axis=1))
    return Parts(smooth, [wave for part in found for wave in part.waves], size)


def _poisson_parts(clock: Marginal, weight: float, z: Complexes, half: Floats) -> Parts:
    smooth, _, size = whole(clock, weight * z)
    rate, top = clock.count, weight * clock.size
    # A user's kernel may also stop short at a least jump.
    least = weight * clock.jumps.least if clock.jumps and not clock.atoms else 0.0
    wide = half * abs(top - least) >= _MANY_PERIODS
    lower, upper = np.zeros((2, *z.shape), complex)
    if clock.atoms:
        upper[wide], smooth[wide] = rate * math.exp(z[0, 0].real * top), -rate
    elif wide.any():
        # Half a period further on the wave has the other sign, which tells it from the rest.
        step = -np.sign(filon.NODES) * math.pi / abs(top - least)
        u, moved = z[wide].imag, z[wide] + 1j * step
        here = (smooth[wide] + rate) * np.exp(-1j * least * u)
        there = (clock.cgf(weight * moved) + rate) * np.exp(-1j * least * moved.imag)
        move = filon.interpolation(filon.NODES + step / half[wide, None])
        turn = np.exp(1j * (top - least) * u)
        system = move * (turn[:, None, :] + turn[:, :, None])
        upper[wide] = np.linalg.solve(system, move @ here[..., None] - there[..., None])[..., 0]
        rest = here - turn * upper[wide]
        lower[wide], smooth[wide] = (rest, -rate) if least else (0, rest - rate)
        size += (np.abs(upper) + np.abs(lower)).max(axis=1) * np.abs(top * z[:, -1]) / 4  # rounded phases
    waves = [Wave(frequency, part) for frequency, part in ((top, upper), (least, lower)) if part.any()]
    return Parts(smooth, waves, size)


def significant_powers(means: Floats, level: Floats) -> Indices | None:
    """The powers j of the waves for which level + sum of log(mean**j / j!) is above 0 at some maturity.

    `means` has a row for each wave and, like `level`, a column for each maturity. The result has a row for
    each term and a column for each wave; it is None if the terms are too many.
    """
    powers, logs = np.zeros((1, 0), np.intp), level[None]
    for wave, mean in enumerate(means):
        later = means[wave + 1 :].sum(axis=0)
        alive = logs.max(axis=0, initial=-np.inf) + mean + later > 0
        if not alive.any():
            return np.zeros((0, len(means)), np.intp)
        least, most = mean[alive].min(), mean[alive].max()
        if not most - least + 24 * math.sqrt(most) < 50 * _MOST_TERMS / len(powers):
            return None
        j = np.arange(max(0, int(least - 12 * math.sqrt(least))), int(most + 12 * math.sqrt(most)) + 40)
        logs = logs[:, None] + (j[:, None] * np.log(np.maximum(mean, 1e-300)) - gammaln(j + 1)[:, None])
        rows, columns = np.nonzero((logs + later).max(axis=2) > 0)
        powers, logs = np.column_stack([powers[rows], j[columns]]), logs[rows, columns]
        if len(powers) > _MOST_TERMS:
            return None
    return powers
