"""A base exponent that SymPy has not put in normal form: its own formula, or Levy and Khintchine's integral."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

from ..errors import AccuracyError
from ._evaluator import Numeric, wanted_bits
from ._ladder import along_ray
from ._measure import Leg, Measure
from ._precision import mp
from ._taylor import base_cumulant
from ._watch import Watch, first_singularity

IN_DOUBLES, WITH_GUARD_DIGITS = 30.0, 2.0**24  # by how much the density may grow on a ray


@lru_cache(maxsize=1024)
def _remembered(method: Callable[..., Any], arguments: tuple[Any, ...], *bits: int) -> Any:
    return method(*arguments)


def remembered(method: Callable[..., Any]) -> Callable[..., Any]:
    """For equal arguments, at the same precision."""
    return lambda *arguments: _remembered(method, arguments, mp.prec, wanted_bits())


def spread_of(numbers: tuple[Numeric, ...]) -> int:
    """How far they are from 1 and from 0, in bits: what cancellation among them can cost."""
    return sum(abs(mp.mag(x)) + max(0, -mp.mag(x - 1) if x != 1 else 0) for x in numbers if x)


class Base:
    """`reach` is the depth down to which it is finite on the real axis, and `unit` a scale for its argument."""

    region: str
    oscillates: bool
    reach: Callable[[], Numeric]
    unit: Callable[[], Numeric]
    jump_rate: Callable[[], Numeric]

    def towards(self, x: Numeric) -> Callable[[Numeric], Numeric]:
        """The exponent, by a method that is good at x, in the upper half-plane, and between x and the positive axis."""
        raise NotImplementedError

    def abscissa(self) -> Numeric:
        return -self.reach()

    def opening(self) -> Numeric:
        """The largest angle about the abscissa at which it is served."""
        return +mp.pi if self.region == "plane" else mp.pi / 2

    def is_narrow(self) -> bool:
        """Whether it oscillates for long, if not for ever."""
        return self.oscillates


@dataclass(frozen=True)
class FormulaBase(Base):
    formula: Callable[..., Numeric]
    parameters: tuple[Numeric, ...]
    region: str

    @property
    def oscillates(self) -> bool:  # type: ignore[override]
        return self.region != "plane" or self.reach() == mp.inf

    def _watched(self, x: Numeric, watch: Watch) -> Numeric:
        """Its terms cancel near 0, where it vanishes; and far out, if a drift has been taken out of it."""
        with mp.extraprec(64 * (min(abs(mp.mag(x)), 1000) // 32)):
            return self.formula(x, watch, *self.parameters)

    def __call__(self, x: Numeric) -> Numeric:
        if not x:
            return x
        if mp.mag(x) < -1000 and self.reach() > 0:
            return x * mp.ldexp(self(mp.ldexp(1, -999)), 999)
        if isinstance(x, mp.mpf):
            return self._watched(x, Watch()).real
        # Just above the cut, no step can put the point on its other side.
        return self._watched(x if x.imag else mp.mpc(x.real, abs(x) * mp.eps**2), Watch())

    def towards(self, x: Numeric) -> Callable[[Numeric], Numeric]:
        return self

    @remembered
    def reach(self) -> Numeric:
        return first_singularity(self._watched, spread_of(self.parameters))

    @remembered
    def unit(self) -> Numeric:
        if self.reach() < mp.inf:
            return self.reach() or mp.one
        depth = mp.ldexp(1, -20 - 2 * spread_of(self.parameters))
        while self(-2 * depth) < 3 * self(-depth):
            depth *= 2
        return depth

    @remembered
    def cumulant(self, m: int) -> Numeric:
        if self.reach() > 0:
            return base_cumulant(lambda x: self(x * self.unit()), m, self.unit(), branched=False)
        if any(self.cumulant(lower) == mp.inf for lower in range(1, m)):
            return mp.inf
        return self._derivative_at_zero(m)

    def _derivative_at_zero(self, m: int) -> Numeric:
        """It rises as u falls to 0, and tends to its limit as a power of u does."""
        values, bits = [], 2 * wanted_bits()
        for smallness in range(bits, 5 * bits, bits):
            with mp.extraprec((m + 1) * smallness):
                row = [
                    self.formula(mp.ldexp(i + 1, -smallness), Watch(), *self.parameters) for i in range(m + 1)
                ]
                total = mp.fsum((-1) ** i * mp.binomial(m, i) * value.real for i, value in enumerate(row))
                values.append(mp.ldexp(total, m * smallness))
        return _limit(values, f"the cumulant of order {m}")

    @remembered
    def _far_out(self) -> tuple[Numeric, Numeric]:
        """The jump rate and the index. A logarithm's share of the latter vanishes only at astronomical u."""
        bits = wanted_bits()
        with mp.workprec(4 * bits + 200 + spread_of(self.parameters)):
            try:
                rough, fine = self.formula(far := mp.ldexp(1, mp.prec), Watch(), *self.parameters), self(far)
                if abs(rough - fine) < mp.ldexp(abs(fine), -3 * bits):
                    return self._activity(2 ** (bits + 20))
            except OverflowError:
                pass
        with mp.extraprec(24 * bits):
            return self._activity(2 * bits)

    def _activity(self, largeness: int) -> tuple[Numeric, Numeric]:
        def growth(power: int) -> Numeric:
            return -self.formula(mp.ldexp(1, power), Watch(), *self.parameters).real

        def index(power: int) -> Numeric:
            first, second, third = (growth(power + i) for i in range(3))
            return mp.log((third - second) / (second - first), 2)

        rate = _limit([growth(i * largeness) for i in range(1, 5)], "the jump rate")
        if rate < mp.inf:
            return rate, mp.zero
        far, further = index(3 * largeness), index(4 * largeness)
        if abs(far - further) > mp.ldexp(1, -wanted_bits() - 4):
            return rate, mp.nan
        return rate, further if further > mp.ldexp(1, -wanted_bits() - 4) else mp.zero

    def jump_rate(self) -> Numeric:
        return self._far_out()[0]

    def index(self) -> Numeric:
        if mp.isnan(self._far_out()[1]):
            raise AccuracyError("could not decide the index: the exponent comes too slowly to its power of u")
        return self._far_out()[1]


def _limit(values: list[Numeric], what: str) -> Numeric:
    """Of four rising values, at arguments whose logarithms are evenly spaced."""
    steps = [after - before for before, after in pairwise(values)]
    tolerance = mp.ldexp(abs(values[-1]), -wanted_bits() - 4)
    if abs(steps[-1]) <= tolerance:
        return values[-1]
    before, last = steps[1] / steps[0], steps[2] / steps[1]
    if last > 1 - 1e-12 or last > max(before + 1e-3, 0.6):  # as a logarithm does, or a logarithm of that
        return mp.inf
    first, second = (
        values[i + 2] - steps[i + 1] ** 2 / (steps[i + 1] - steps[i]) for i in range(2)
    )  # Aitken's
    if abs(first - second) <= tolerance:
        return second
    raise AccuracyError(f"could not decide {what}: the exponent comes too slowly to its limit")


@dataclass(frozen=True)
class IntegralBase(Base):
    measure: Measure
    region: str

    @property
    def oscillates(self) -> bool:  # type: ignore[override]
        return any(leg.origin for leg in self.measure.legs)

    def is_narrow(self) -> bool:
        return self.oscillates or min(self.angles(WITH_GUARD_DIGITS)) < 0.6

    @remembered
    def reach(self) -> Numeric:
        return min(leg.tail_decay() for leg in self.measure.legs)

    @remembered
    def unit(self) -> Numeric:
        if self.reach() < mp.inf:
            return self.reach() or mp.one
        legs = self.measure.legs
        return 1 / max(
            leg.origin + (mp.exp(leg.landmarks[-4]) if leg.length == mp.inf else 0) for leg in legs
        )

    def angles(self, amplification: float) -> list[float]:
        """For each leg. The two of a piece have to meet."""
        return [
            min(leg.angle(amplification) for leg in piece.legs)
            for piece in self.measure.pieces
            for _ in piece.legs
        ]

    @remembered
    def opening(self) -> Numeric:
        if self.oscillates:
            return super().opening()
        return min(mp.pi / 2 + min(self.angles(IN_DOUBLES)) / 2, mp.pi / 2 / max(self.index(), 0.5))

    def towards(self, x: Numeric) -> Callable[[Numeric], Numeric]:
        legs = zip(self.measure.legs, self.angles(WITH_GUARD_DIGITS), strict=True)
        shares = [partial(along_ray, leg, *self._ray(leg, angle, x)) for leg, angle in legs]

        def exponent(point: Numeric) -> Numeric:
            if point.imag < 0:
                return mp.conj(exponent(mp.conj(point)))
            total = mp.fsum(share(point) for share in shares) if point else point
            return total.real if isinstance(point, mp.mpf) else total

        return exponent

    def _ray(self, leg: Leg, angle: float, x: Numeric) -> tuple[float, float]:
        """Its turn, halfway between where exp(-x z) and the density cease to decay; and the room on either side."""
        reach = self.reach()
        direction = float(mp.arg(x + (reach if reach < mp.inf else 0)))
        if leg.length < mp.inf or (reach == mp.inf and x.real < 0 and direction > math.pi / 2 + 0.55 * angle):
            is_slow = x.imag < 3 * (1 / leg.length or self.unit())
            return (0.0, max(angle, 0.02)) if is_slow else (angle / 2, max(angle / 2, 0.02))
        quarters = min(max(round(2 * (direction - math.pi / 2 + angle) / angle), 0), 3) if angle else 0
        turn = quarters * angle / 4
        return turn, max(min(angle - turn, math.ceil(8 * (math.pi / 2 - direction + turn)) / 8), 0.02)

    def cumulant(self, m: int) -> Numeric:
        return self.measure.moment(m)

    def jump_rate(self) -> Numeric:
        return self.measure.moment(0)

    def index(self) -> Numeric:
        return max(leg.index() for leg in self.measure.legs)
