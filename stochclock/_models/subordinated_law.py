"""The description of a Levy process at the time that a clock shows."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._arrays import EPSILON, Floats
from .._evaluators import mixtures
from .._sampling.draws import draw, needs_tables, serves_any_time
from .._seam.marginal import WIDE, Atoms, Cut, Marginal, Sampler
from .._seam.sums import independent
from .composed_cuts import carried, with_doubt
from .normal_law import normal_mixture


def subordinated(inner: Marginal, clock: Marginal) -> Marginal:
    """`inner` is the law of the Levy process at time 1."""
    assert inner.at
    if clock.drift:
        return independent(
            [(1.0, inner.at(clock.drift)), (1.0, subordinated(inner, replace(clock, drift=0.0)))]
        )
    if not inner.summands:
        variance = inner.sigma**2
        return normal_mixture(independent([(variance, clock)]), inner.drift / variance)
    whole = partial(with_drift, inner)

    def cgf(z: Any) -> Any:
        w = whole(z)
        return clock.cgf(np.where(crosses_cut(z, w, clock.high), np.nan, w))

    def cumulant(m: int) -> float:
        return float(mixtures.time_changed_cumulant(m, partial(cumulant_with_drift, inner), clock.cumulant))

    low, high = (last_below(whole, edge, clock.high) for edge in (inner.low, inner.high))
    law = shaped(inner, clock, cgf=cgf, cumulant=cumulant, low=low, high=high)
    return replace(law, cut=partial(_cut, inner, clock, law), sampler=_sampler(inner, clock, law.atoms))


def shaped(inner: Marginal, clock: Marginal, **transform: Any) -> Marginal:
    """With the `transform`'s fields, the law that has the atoms, the sign and the waves of `inner` on the `clock`."""
    has_atom = inner.log_atom > -math.inf
    rests = has_atom and not inner.drift  # between its jumps
    growth = 2.0 if inner.sigma else max(inner.index, float(bool(inner.drift)))

    def waves(z: float) -> list[float]:
        height = 1e-6 * abs(z) + 1e-12
        slope = abs(with_drift(inner, np.array([z + 1j * height]))[0].imag) / height
        own = inner.waves(z) if inner.waves else []
        return own + [slope * wave for wave in (clock.waves(0.0) if clock.waves else ())]

    return Marginal(
        **transform,
        noise=inner.noise + clock.noise,
        cone=min(inner.cone, WIDE if clock.cone == WIDE else math.pi / 6),
        waves=waves if inner.waves or clock.waves else None,
        dear=inner.dear or clock.dear,
        count=-float(clock.cgf(np.array([-inner.count]))[0]) if rests else clock.count,
        size=inner.size,
        index=float(mixtures.time_changed_blumenthal_getoor(growth, clock.index)),
        sign=inner.sign if inner.sign * inner.drift >= 0 else 0,
        atoms=inner.atoms if rests else Atoms.SOME if has_atom and clock.atoms else Atoms.AT_ZERO,
        step=inner.step if rests else 0.0,
        key=(inner.key, inner.drift, clock.key),
    )


def with_drift(law: Marginal, z: Any) -> Any:
    return law.cgf(z) + law.drift * z


def cumulant_with_drift(law: Marginal, m: int) -> float:
    return law.cumulant(m) + (m == 1) * law.drift


def crosses_cut(z: Any, w: Any, bound: float) -> Any:
    """Whether w has reached the far side of the cut that begins at `bound`, as z left the strip."""
    return (w.real > bound) & (np.sign(w.imag) * np.sign(z.imag) * np.sign(z.real) < 0)


def last_below(convex: Callable[[Floats], Floats], edge: float, bound: float) -> float:
    """How far from 0 towards `edge` a `convex` function that is 0 at 0 stays at most `bound`."""
    if math.isinf(bound) or not edge:
        return edge
    below, above = 0.0, edge * (1 - 2 * EPSILON)
    with np.errstate(all="ignore"):
        for first in range(-16, 480, 8) if math.isinf(edge) else ():
            trial = math.copysign(1, edge) * 2.0 ** np.arange(first, first + 8)
            if (over := ~(convex(trial) <= bound)).any():
                above = trial[np.argmax(over)]
                break
        if math.isinf(above) or convex(np.array([above]))[0] <= bound:
            return edge
        for _ in range(14):
            trial = np.linspace(below, above, 129)
            first = 1 + int(np.argmax(np.append(~(convex(trial[1:-1]) <= bound), True)))
            below, above = trial[first - 1], trial[first]
            if abs(above - below) <= EPSILON * abs(above):
                break
    return float(below)


def _sampler(inner: Marginal, clock: Marginal, atoms: Atoms) -> Sampler:
    exact = serves_any_time(inner)

    def composed(count: int, rng: np.random.Generator, total: int, stretch: Any) -> Floats | None:
        if not (exact or atoms or np.ndim(stretch)):
            return None  # one table of the whole law is cheaper than one for each binary digit of the times
        times = draw(clock, count, rng, total, stretch)
        return draw(inner, count, rng, total, times) + inner.drift * times

    return Sampler(composed, exact and serves_any_time(clock), not exact or needs_tables(clock))


def _cut(inner: Marginal, clock: Marginal, law: Marginal, side: int) -> Cut | None:
    """The cut is the clock's, if the inner K reaches the clock's bound before its own strip ends."""
    edge, own_edge = (law.high, inner.high) if side > 0 else (law.low, inner.low)
    whole = partial(with_drift, inner)
    if edge == own_edge:
        return inner_cut(inner, side, lambda w, z: clock.cgf(w), lambda z: clock.high, clock.noise)
    if not (cut := clock.cut and clock.cut(1)):
        return None

    def jump(depth: Floats) -> tuple[Floats, Floats]:
        w = whole(edge + side * depth)
        return with_doubt(cut.jump, np.maximum(w - clock.high, 0), inner.noise * w)

    return Cut(jump, abs(last_below(whole, own_edge, clock.high + cut.length) - edge))


def inner_cut(
    inner: Marginal, side: int, outer: Callable[[Any, Any], Any], bound: Callable[[Any], Any], noise: float
) -> Cut | None:
    """That of outer(K(z), z) for the `inner` K, while Re K(z) is below bound(z)."""
    if not (own := inner.cut and inner.cut(side)):
        return None

    def jump(depth: Floats) -> tuple[Floats, Floats]:
        z = (inner.high if side > 0 else inner.low) + side * depth
        real = with_drift(inner, z + 0j).real
        return carried(lambda w: outer(w, z[:, None]), noise, real, bound(z) - real, *own.jump(depth))

    return Cut(jump, own.length)
