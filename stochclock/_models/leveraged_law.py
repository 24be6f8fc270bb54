"""The description of a Levy process on an Ornstein-Uhlenbeck clock, with leverage."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._arrays import Floats
from .._evaluators import mixtures
from .._sampling.decay import decay_increments
from .._sampling.draws import by_table, draw, serves_any_time
from .._seam.marginal import Atoms, Cut, Marginal, Sampler
from .._seam.sums import independent
from .normal_law import quadratic_strip
from .ornstein_uhlenbeck import OrnsteinUhlenbeck
from .subordinated_law import crosses_cut, cumulant_with_drift, inner_cut, last_below, shaped, with_drift


def leveraged(process: OrnsteinUhlenbeck, inner: Marginal, leverage: float, t: float) -> Marginal:
    """inner(T_t) + leverage driver(speed t), where `inner` is the law of a Levy process at time 1."""
    driver, clock, memory = process.driver._at(1.0), process._marginal(t), process._memory(t)
    joint, joint_cumulant = process._of_jumps(driver, t)

    def cgf(z: Any) -> Any:
        w = with_drift(inner, z)
        crosses = _segment_crosses_cut(z, leverage * z, leverage * z + memory * w, driver.high)
        return joint(np.where(crosses, np.nan, -w), -leverage * z)

    def cumulant(m: int) -> float:
        own = partial(cumulant_with_drift, inner)
        return float(mixtures.leveraged_cumulant(m, own, joint_cumulant, leverage=leverage))

    def composed(count: int, rng: np.random.Generator, total: int, stretch: Any) -> Floats:
        times, moves = (
            part[:, 0] for part in decay_increments(driver, process.speed, np.array([t]), count, rng)
        )
        return draw(inner, count, rng, total, times) + inner.drift * times + leverage * moves

    def ends(z: Floats) -> tuple[Floats, Floats]:
        return leverage * z, leverage * z + memory * with_drift(inner, z)

    def bound(z: Floats) -> Floats:
        return np.where(leverage * z < driver.high, (driver.high - leverage * z) / memory, np.nan)

    def cut(side: int) -> Cut | None:
        edge, own_edge = (high, inner.high) if side > 0 else (low, inner.low)
        if edge == own_edge:
            return inner_cut(inner, side, lambda w, z: joint(-w, -leverage * z), bound, clock.noise)
        return process._cut(driver, t, ends, edge, abs(own_edge - edge), side)

    low, high = _strip(inner, leverage, memory, driver.high)
    law = shaped(inner, clock, cgf=cgf, cumulant=cumulant, low=low, high=high, cut=cut)
    waves = law.waves
    atoms = Atoms.SOME if driver.atoms and inner.log_atom > -math.inf else Atoms.AT_ZERO
    law = replace(
        law,
        waves=waves and (lambda z: [*waves(z), abs(leverage) * driver.size]),
        count=clock.count,
        size=max(inner.size, abs(leverage) * driver.size),
        index=max(law.index, driver.index),
        sign=law.sign if law.sign * leverage > 0 else 0,
        atoms=atoms,
        step=0.0,
        sampler=Sampler(composed, False) if clock.sampler and (serves_any_time(inner) or atoms) else None,
        key=(law.key, leverage),
    )
    assert inner.at
    before = [(1.0, inner.at(clock.drift))] if clock.drift else []
    whole = independent([*before, (1.0, law)], drift=leverage * driver.drift * process.speed * t)
    # The whole is far smoother than the jumps' share, and so cheaper to tabulate.
    return whole if law.sampler or whole.atoms else replace(whole, sampler=by_table(whole))


def _strip(inner: Marginal, leverage: float, memory: float, bound: float) -> tuple[float, float]:
    """Where both ends of the driver's argument, leverage z and leverage z + memory K(z), are below its `bound`."""
    if inner.summands:
        ends = (inner.low, inner.high)
        low, high = (
            last_below(lambda z: leverage * z + memory * with_drift(inner, z), end, bound) for end in ends
        )
    else:
        variance = memory * inner.sigma**2
        low, high = quadratic_strip((leverage + memory * inner.drift) / variance, bound / variance)
    return (low, min(high, bound / leverage)) if leverage > 0 else (max(low, bound / leverage), high)


def _segment_crosses_cut(z: Any, first: Any, last: Any, bound: float) -> Any:
    """It never does on a vertical line within the strip, nor for jumps that mix exponentials."""
    if not np.iscomplexobj(z):
        return False
    with np.errstate(all="ignore"):
        meeting = first.real + (last.real - first.real) * (first.imag / (first.imag - last.imag))
        return crosses_cut(z, last, bound) | ((first.imag * last.imag < 0) & (meeting > bound))
