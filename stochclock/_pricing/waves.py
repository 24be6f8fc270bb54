"""K on a panel as a smooth part plus waves.

A Poisson clock's jumps stop short at a largest size J, so that its transform oscillates like exp(i J u) at
every height u. On a panel that spans many periods it is A(u) + B(u) exp(i J u) with smooth A and B, and
exp(t K) is a power series in the wave. Each term is smooth but for a known frequency, which Filon's rule
takes at no cost.
"""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from .._arrays import Complexes, Floats, Indices
from .._evaluators import mixtures
from .._models.clocks import Poisson
from .._models.mixtures import LinearModel
from . import filon
from .measure import Measure

_MANY_PERIODS = 128.0  # radians in half a panel
_MOST_TERMS = 20_000  # on one panel


class Wave(NamedTuple):
    frequency: float
    amplitude: Complexes  # 0 on the panels where the smooth part holds the wave


class Parts(NamedTuple):
    smooth: Complexes
    waves: list[Wave]
    size: Floats  # for each panel, of the terms whose rounding errors the parts carry


def split(measure: Measure, z: Complexes, half: Floats) -> Parts:
    """K at the nodes `z` of panels whose half-lengths are `half`."""
    model = measure.model
    if not isinstance(model, LinearModel):
        smooth = measure(z)
        return Parts(smooth, [], np.abs(smooth).max(axis=1))
    sides = {}
    for weight, clock in model._terms:
        if (jumps := measure.jumps.get(weight)) and jumps.parts:
            found = [_poisson_parts(part, weight, top, z, half) for part, top in zip(*jumps, strict=True)]
            smooths, lists, sizes = zip(*found, strict=True)
            sides[weight > 0] = Parts(np.sum(smooths, axis=0), [*chain(*lists)], np.sum(sizes, axis=0))
        else:
            smooth = clock.log_laplace(-weight * z)
            sides[weight > 0] = Parts(smooth, [], np.abs(smooth).max(axis=1))
    (rise, _), (fall, _) = model._sides
    smooth = mixtures.constant_log_laplace(
        -z,
        lambda _: sides[True].smooth,
        lambda _: sides[False].smooth,
        mu=0.0,
        kappa1=rise,
        kappa2=fall,
        sigma=model.sigma,
    )
    size = sum((side.size for side in sides.values()), np.abs(smooth).max(axis=1))
    return Parts(smooth, [wave for side in sides.values() for wave in side.waves], size)


def _poisson_parts(clock: Poisson, weight: float, top: float, z: Complexes, half: Floats) -> Parts:
    smooth = clock.log_laplace(-weight * z)
    size = np.abs(smooth).max(axis=1)
    rate, least = clock.lam, 0.0
    if clock.n:  # a user's kernel may also stop short at a least jump
        ends = clock._kernels.multiplier_quantile(np.array([0.0, 1.0]), clock.n, clock.kind)
        least = top * float(ends[0] / ends[1])
    wide = half * abs(top - least) >= _MANY_PERIODS
    lower, upper = np.zeros((2, *z.shape), complex)
    if not clock.n:
        upper[wide], smooth[wide] = rate * math.exp(z[0, 0].real * top), -rate
    elif wide.any():
        # Half a period further on the wave has the other sign, which tells it from the rest.
        step = -np.sign(filon.NODES) * math.pi / abs(top - least)
        u, moved = z[wide].imag, z[wide] + 1j * step
        here = (smooth[wide] + rate) * np.exp(-1j * least * u)
        there = (clock.log_laplace(-weight * moved) + rate) * np.exp(-1j * least * moved.imag)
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
