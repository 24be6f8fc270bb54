# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""A Levy measure, from the logarithm of its density: its moments, its two tails, and how far a ray may turn.

Everything is integrated over y, the logarithm of the distance from an end of a piece of the density.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import takewhile

from ..errors import AccuracyError
from ._elementary import exp
from ._evaluator import Numeric, wanted_bits
from ._kernel import Kernel
from ._precision import mp
from ._quadrature import integrate_function

Height = Callable[[Numeric], Numeric]  # the logarithm of an integrand's size

_WIDEST_ANGLE = 1.45
_ALL_SCALES = (0, 1, -1, 2, -2, 4, -4, 8, -8, 16, -16, 64, -64, 700, -700)


def around_peak(height: Height, top: Numeric = mp.inf) -> list[Numeric]:
    """Places that resolve the peak of a function that rises and falls below `top`; none if it does only one."""
    places = [min(0, top - 1) + step for step in (-mp.one, mp.zero, mp.one)]
    row = [(place, height(place)) for place in places]
    while not row[1][1] >= max(row[0][1], row[2][1]):
        rises, width = row[2][1] > row[0][1], row[2][0] - row[0][0]
        if width > 1e12 or (rises and row[2][0] >= top):
            return []
        place = min(row[2][0] + 2 * width, top) if rises else row[0][0] - 2 * width
        row = [*row[1:], (place, height(place))] if rises else [(place, height(place)), *row[:2]]
    for _ in range(200):
        side = 0 if row[0][1] < row[2][1] else 2
        if not row[1][1] - row[side][1] > 1:
            break
        middle = (row[side][0] + row[1][0]) / 2
        row = sorted([*row, (middle, height(middle))])
        row = row[:3] if row[1][1] > row[2][1] else row[1:]
    width = max(row[1][0] - row[0][0], row[2][0] - row[1][0])
    return [row[1][0] + width * multiple for multiple in (-8, -3, -1, 0, 1, 3, 8)]


def spanning(
    height: Height, marks: Iterable[Numeric], low: Numeric = -mp.inf, high: Numeric = mp.inf
) -> list[Numeric]:
    """Those of `marks` that lie between two limits, and more out to each limit or to where nothing is left."""
    edges = sorted(
        {mp.mpf(place) for place in (*marks, low, high) if low <= place <= high and mp.isfinite(place)}
    )
    row = [(place, height(place)) for place in edges or [mp.zero]]
    for side, limit in ((-1, low), (1, high)):
        row.reverse()
        step = max(abs(row[-1][0] - row[-2][0]) if row[1:] else 0, mp.one)
        while not mp.isfinite(limit):
            row.append((place := row[-1][0] + side * step, height(place)))
            least = max(level for _, level in row) - 0.7 * wanted_bits() - 16 - mp.log(step)
            if row[-1][1] <= min(least, row[-2][1]):
                break
            if (step := 2 * step) > 1e40:
                raise AccuracyError("an integral against the Levy density does not converge")
    return sorted(place for place, _ in row)


def _far_out() -> Numeric:
    """A logarithm beside which all others are negligible. The caller doubles the precision."""
    return mp.ldexp(1, mp.prec // 2 - 30)


@dataclass(frozen=True)
class Leg:
    """Jump sizes origin + sense * distance, for distances up to `length`."""

    function: Callable[..., Numeric]
    parameters: tuple[Numeric, ...]
    origin: Numeric
    sense: int
    length: Numeric
    decay: Numeric = 0

    def log_density(self, y: Numeric) -> Numeric:
        distance = mp.exp(y)
        return self.function(distance, y, *self.parameters) - self.decay * distance

    def height(self, power: Numeric, y: Numeric, turn: float = 0) -> Numeric:
        """Of distance**power times the density, on the ray that leaves the axis downwards at the angle `turn`."""
        return self.log_density(self.on_ray(y, turn)).real + power * y

    def on_ray(self, y: Numeric, turn: float) -> Numeric:
        return mp.mpc(y, -self.sense * turn) if turn else y

    def top(self, turn: float = 0) -> Numeric:
        """The two legs of a bounded piece meet below its middle."""
        return mp.log(self.length / mp.cos(turn))

    @property
    def landmarks(self) -> list[Numeric]:
        return _landmarks(self, mp.prec)

    def angle(self, amplification: float) -> float:
        """Within which the density is analytic, and grows by no more than this factor."""
        return _angle(self, amplification, mp.prec)

    def moment(self, m: int) -> Numeric:
        def height(y: Numeric) -> Numeric:
            return self.height(1, y) + m * (
                mp.log(self.origin + self.sense * mp.exp(y)) if self.origin else y
            )

        with mp.extraprec(mp.prec):
            for side in (-1, 1) if self.length == mp.inf else (-1,):
                if not height(2 * side * _far_out()) + mp.log(2) < height(side * _far_out()) - 1e-9:
                    return mp.inf
        edges = spanning(height, around_peak(height, self.top()), high=self.top())
        return integrate_function(lambda y: exp(height(y)), edges, wanted_bits())

    def tail_decay(self) -> Numeric:
        """The rate of the exponential at which the density decays."""
        if self.length < mp.inf:
            return mp.inf
        with mp.extraprec(mp.prec):
            places = [(mp.exp(y), y) for y in (_far_out(), 2 * _far_out())]
            far, further = (-self.function(z, y, *self.parameters) / z for z, y in places)
        if abs(further - far) <= 1e-9 * abs(far):
            return self.decay + further
        return mp.inf if abs(further) > abs(far) else mp.mpf(self.decay)

    def index(self) -> Numeric:
        with mp.extraprec(mp.prec):
            power = self.height(1, -_far_out()) / _far_out()
        return power if not self.origin and power > mp.ldexp(1, -wanted_bits() - 20) else mp.zero


@lru_cache(maxsize=256)
def _landmarks(leg: Leg, bits: int) -> list[Numeric]:
    """About the peaks of the measure and of its mean, but only once where the two are much the same."""
    mass, mean = (around_peak(partial(leg.height, power), leg.top()) for power in (1, 2))
    return mean if mass and mean and mean[1] < mass[3] < mean[-2] else [*mass, *mean]


@lru_cache(maxsize=256)
def _angle(leg: Leg, amplification: float, bits: int) -> float:
    top = leg.top(_WIDEST_ANGLE / 2)
    places = sorted({min(mp.mpf(y), top) for y in (*leg.landmarks, *_ALL_SCALES)})
    ends = [places[0], places[-1]]
    levels = [(leg.height(0, y), y) for y in places]
    most = [max(level + power * y for level, y in levels) + mp.log(amplification) for power in (1, 2)]
    places = [y for _, y in sorted(levels, key=lambda pair: -pair[0] - 2 * pair[1])]

    def is_tame(angle: float, places: list[Numeric]) -> bool:
        return all(leg.height(0, y, angle) <= min(most[0] - y, most[1] - 2 * y) for y in places)

    # exp(-z**5) decays again beyond a sector in which it grows, so the far ends are tried from the axis outwards.
    angles = takewhile(
        lambda angle: is_tame(angle, ends), (_WIDEST_ANGLE * 0.8**i for i in range(40, -1, -1))
    )
    for angle in reversed(list(angles)):
        if is_tame(angle, places):
            return angle
    return 0.0


@dataclass(frozen=True)
class Piece:
    """A term of the density on an interval: exp(function - decay * distance), at a distance from `start`."""

    function: Callable[..., Numeric]
    parameters: tuple[Numeric, ...]
    decay: Numeric = 0
    start: Numeric = 0
    end: Numeric = mp.inf
    from_end: Callable[..., Numeric] | None = None

    @property
    def legs(self) -> list[Leg]:
        length = mp.mpf(self.end - self.start) / 2
        legs = [Leg(self.function, self.parameters, self.start, 1, length, self.decay)]
        return [*legs, Leg(self.from_end, self.parameters, self.end, -1, length)] if self.from_end else legs

    def density(self, z: Numeric) -> Numeric:
        """Continued a little beyond the ends, where rounding may put a node."""
        leg = self.legs[-1 if z > (self.start + self.end) / 2 else 0]
        return exp(leg.log_density(mp.log(abs(z - leg.origin) or z * mp.eps)).real)

    def regulated_density(self, z: Numeric, kernel: Kernel, n: Numeric) -> Numeric:
        if not n:
            return self.density(z) if self.start <= z < self.end else mp.zero
        low, high = z / self.end, z / self.start if self.start else mp.inf
        return kernel.average_between(lambda v: self.density(z / v) / v if v else v, n, low, high)


@dataclass(frozen=True)
class Measure:
    pieces: tuple[Piece, ...]

    @property
    def legs(self) -> Iterator[Leg]:
        return (leg for piece in self.pieces for leg in piece.legs)

    def moment(self, m: int) -> Numeric:
        return _moment(self, m, mp.prec, wanted_bits())

    def regulated_density(self, z: Numeric, kernel: Kernel, n: Numeric) -> Numeric:
        return mp.fsum(piece.regulated_density(z, kernel, n) for piece in self.pieces)


@lru_cache(maxsize=256)
def _moment(measure: Measure, m: int, *bits: int) -> Numeric:
    return mp.fsum(leg.moment(m) for leg in measure.legs)


def measure(*pieces: Piece) -> Measure:
    return Measure(pieces)
