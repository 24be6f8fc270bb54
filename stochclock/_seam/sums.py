"""The description of a weighted sum of independent laws."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from .._arrays import EPSILON, Floats
from .._evaluators import EXPONENT_NOISE
from .marginal import WIDE, Atoms, Cut, Marginal

Parts = Sequence[tuple[float, Marginal]]

_FINEST = 1000  # a lattice's step is at least this fraction of the smallest among its parts


def independent(laws: Iterable[tuple[float, Marginal]], sigma: float = 0.0, drift: float = 0.0) -> Marginal:
    """The sum of each weight times its law, a normal law of the deviation `sigma`, and `drift`."""
    parts: list[tuple[float, Marginal]] = []
    for weight, law in laws:
        drift, sigma = drift + weight * law.drift, math.hypot(sigma, weight * law.sigma)
        parts += [(weight * inner, part) for inner, part in law.summands if weight]

    def cgf(z: Any) -> Any:
        return sum((part.cgf(weight * z) for weight, part in parts), (sigma * z) ** 2 / 2 if sigma else 0.0)

    def cumulant(m: int) -> float:
        return sum(weight**m * part.cumulant(m) for weight, part in parts) + (m == 2) * sigma * sigma

    def waves(z: float) -> list[float]:
        return [abs(w) * wave for w, part in parts if part.waves for wave in part.waves(w * z)]

    signs = {math.copysign(1, weight) * part.sign for weight, part in parts}
    count = sum(part.count for _, part in parts)
    kinds = {part.atoms for _, part in parts}
    atoms = Atoms.AT_ZERO
    if parts and not sigma and math.isfinite(count):
        atoms = kinds.pop() if len(kinds) == 1 else Atoms.SOME
    return Marginal(
        cgf=cgf,
        cumulant=cumulant,
        low=max((_edge(part, -1) for part in parts), default=-math.inf),
        high=min((_edge(part, 1) for part in parts), default=math.inf),
        noise=max((part.noise for _, part in parts), default=EXPONENT_NOISE / 5),
        cone=min((part.cone for _, part in parts), default=WIDE),
        waves=waves if any(part.waves for _, part in parts) else None,
        dear=any(part.dear for _, part in parts),
        drift=drift,
        sigma=sigma,
        count=count,
        size=max((abs(weight) * part.size for weight, part in parts), default=0.0),
        index=max((part.index for _, part in parts), default=0.0),
        sign=int(signs.pop()) if len(signs) == 1 and not sigma else 0,
        atoms=atoms,
        step=_common_step([abs(weight) * part.step for weight, part in parts])
        if atoms is Atoms.ONLY
        else 0.0,
        parts=tuple(parts),
        cut=partial(_cut, parts),
        key=(sigma, *((weight, part.key) for weight, part in parts)),
    )


def _edge(part: tuple[float, Marginal], side: int) -> float:
    weight, law = part
    return (law.high if side * weight > 0 else law.low) / weight


def _common_step(steps: list[float]) -> float:
    """The largest of which all are multiples but for rounding; 0 if there is none."""
    if not (least := min(steps)):
        return 0.0
    ratios = [Fraction(step / least).limit_denominator(_FINEST) for step in steps]
    divisor = math.lcm(*(ratio.denominator for ratio in ratios))
    fits = all(
        abs(ratio * least - step) <= 4 * EPSILON * step for ratio, step in zip(ratios, steps, strict=True)
    )
    return least / divisor if fits and divisor <= _FINEST else 0.0


def _cut(parts: Parts, side: int) -> Cut | None:
    """That of the parts whose branch point is the nearest, as far as the next part's."""
    distances = [abs(_edge(part, side)) for part in parts]
    nearest, length, cuts = min(distances), math.inf, []
    for (weight, law), distance in zip(parts, distances, strict=True):
        if distance > nearest * (1 + 8 * EPSILON):
            length = min(length, distance - nearest)
        elif law.cut and (cut := law.cut(side if weight > 0 else -side)):
            length = min(length, cut.length / abs(weight))
            cuts.append((abs(weight), cut))
        else:
            return None

    def jump(depth: Floats) -> Any:
        return tuple(map(sum, zip(*(cut.jump(weight * depth) for weight, cut in cuts), strict=True)))

    return Cut(jump, length)
