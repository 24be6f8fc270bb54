"""Integrals against a Levy density as its definition has it, along rays from the ends of its pieces."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from functools import cache, cached_property
from itertools import takewhile
from operator import mul
from typing import Any

from mpmath import mp

from .line_integral import Function, ReferenceFailure, marks_of, over_line
from .transforms import expm1

_TINY = 30  # in bits: below it, a few moments stand for all jumps
_SMALL = 7


@dataclass(frozen=True)
class Ray:
    """Jump sizes origin + sense * direction * s, for s up to `length`. `density` takes the distance from the origin."""

    density: Function
    origin: Any
    sense: int
    reach: Any  # along the real axis
    turn: float = 0

    @cached_property
    def direction(self) -> Any:
        return mp.expj(-self.sense * self.turn) if self.turn else mp.one

    @property
    def length(self) -> Any:
        return self.reach / mp.cos(self.turn)

    def weight(self, s: Any) -> Any:
        return self.density(self.direction * s) * self.direction

    def integral(self, function: Function, digits: int, low: Any = 0, high: Any = None) -> Any:
        """Of function(s) against the density, from `low` to `high` or to the ray's end."""
        high = self.length if high is None else high

        def integrand(x: Any) -> Any:
            if high == mp.inf:
                step = mp.exp(x) * (low or 1)
                return function(low + step) * self._kept(low + step) * step
            share = 1 / (1 + mp.exp(-x))
            return function(high * share) * self._kept(high * share) * high * share / (1 + mp.exp(x))

        return over_line(integrand, digits)

    @cached_property
    def _kept(self) -> Function:
        return cache(self.weight)

    def size(self, s: Any) -> Any:
        return self.origin + self.sense * self.direction * s

    def moment(self, order: int, digits: int) -> Any:
        return self.integral(lambda s: self.size(s) ** order, digits)

    def exponent(self, point: Any, digits: int) -> Any:
        return self.integral(lambda s: expm1(-point * self.size(s)), digits)


def widest_turn(ray: Ray) -> float:
    """One up to which the density hardly grows."""

    def size(turn: float, x: Any) -> Any:
        s = min(mp.exp(x), ray.reach * 1.2)
        return abs(ray.density(s * mp.expj(-ray.sense * turn))) * s * s

    try:
        places = [x for x, _ in marks_of(lambda x: size(0, x) * (x < 40 and mp.exp(x) < 1.2 * ray.reach), 8)]
    except ReferenceFailure:
        places = []
    places += [-40, -4, 0, 4, 12]
    most = 1e6 * max(size(0, x) for x in places)
    turns = (1.5 * 0.7**i for i in range(14, -1, -1))
    return max(takewhile(lambda turn: all(size(turn, x) <= most for x in places), turns), default=0.0)


def _decimal(x: Any) -> Decimal:
    return (
        Decimal(0) if mp.mag(x) < -1e12 else Decimal(int(x.man) * (1 if x > 0 else -1)) * Decimal(2) ** x.exp
    )


def _dot(first: list[Decimal], second: list[Decimal]) -> Decimal:
    return sum(map(mul, first, second), Decimal(0))


@cache
def _gauss(count: int, digits: int) -> tuple[list[Decimal], list[Decimal]]:
    """On (1/2, 1), by Newton's method."""
    nodes, weights = [], []
    for i in range(count):
        x, step = Decimal(math.cos(math.pi * (4 * i + 3) / (4 * count + 2))), Decimal(1)
        while abs(step) > Decimal(10) ** (4 - digits):
            lower, upper = Decimal(1), x
            for k in range(1, count):
                lower, upper = upper, ((2 * k + 1) * x * upper - k * lower) / (k + 1)
            slope = count * (lower - x * upper) / (1 - x * x)
            x -= (step := upper / slope)
        nodes.append((x + 3) / 4)
        weights.append(1 / (2 * (1 - x * x) * slope * slope))
    return nodes, weights


class _Tabulated:
    """A ray's exponent at many points up to `largest` in size, from one table of its density.

    Cell k holds s from top / 2 to top = 2**k units. A cell's exponentials are the squares of those of the one before.
    """

    def __init__(self, ray: Ray, count: int, largest: Any, digits: int, mass: Callable[[int], Any]) -> None:
        self.ray, self.digits, self.mass_beyond = ray, digits, mass
        self.context = Context(prec=digits + 18, Emax=MAX_EMAX, Emin=MIN_EMIN)
        self.last = 0 if ray.length < mp.inf else math.inf
        self.unit = mp.one if self.last else ray.length
        self.first = int(min(-mp.mag(largest * self.unit) - _TINY, self.last))
        self.orders = range(1, (digits + 3) * 10 // (3 * (_SMALL + 1)) + 3)
        with localcontext(self.context):
            self.nodes, self.widths = _gauss(count, self.context.prec)
            self.powers = [[node**j for node in self.nodes] for j in self.orders]
            top = mp.ldexp(self.unit, self.first)

            def seed(order: int) -> Any:
                return ray.integral(lambda s: (s / top) ** order, digits, high=top)

            seeds = [seed(j) if j <= digits // 9 + 1 else mp.zero for j in self.orders]
            self.moments = [[(_decimal(seed.real), _decimal(seed.imag)) for seed in seeds]]
        self.places = [mp.mpf(str(node)) for node in self.nodes]
        self.cell, self.beyond = cache(self._cell), dict[int, tuple[Decimal, Decimal]]()
        self.exhausted = False  # no later cell adds to the mean

    def _cell(self, k: int) -> tuple[list[Decimal], list[Decimal]]:
        top = mp.ldexp(self.unit, k)
        values = [self.ray.weight(top * place) * top for place in self.places]
        real, imag = ([_decimal(getattr(value, part)) for value in values] for part in ("real", "imag"))
        return list(map(mul, real, self.widths)), list(map(mul, imag, self.widths))

    def _moments_up_to(self, k: int) -> int:
        while self.first + len(self.moments) <= min(k, self.last) and not self.exhausted:
            real, imag = self.cell(self.first + len(self.moments))
            own = [(_dot(real, row), _dot(imag, row)) for row in self.powers]
            rows = zip(self.orders, self.moments[-1], own, strict=True)
            self.moments.append([(a / 2**j + c, b / 2**j + d) for j, (a, b), (c, d) in rows])
            (a, b), (c, d) = own[0], self.moments[-1][0]
            self.exhausted = abs(a) + abs(b) < (abs(c) + abs(d)).scaleb(-self.digits - 8)
        return min(k, self.first + len(self.moments) - 1)

    def _beyond(self, k: int) -> tuple[Decimal, Decimal]:
        if k not in self.beyond:
            known = min((i for i in self.beyond if i > k), default=None)
            if known is None:
                known = 0 if self.last == 0 else k + max(20, (k - self.first) // 4)
                mass = self.mass_beyond(known) if self.last else mp.zero
                self.beyond[known] = _decimal(mass.real), _decimal(mass.imag)
            for i in range(known, k, -1):
                (a, b), (real, imag) = self.beyond[i], self.cell(i)
                self.beyond[i - 1] = a + sum(real), b + sum(imag)
        return self.beyond[k]

    def _taylor(self, rate: Any, k: int) -> list[tuple[Decimal, Decimal]]:
        a, b = (_decimal(mp.ldexp(part, k)) for part in (rate.real, rate.imag))
        terms = [(a, b)]
        for j in self.orders[1:]:
            c, d = terms[-1]
            terms.append(((a * c - b * d) / j, (a * d + b * c) / j))
        return terms

    def __call__(self, point: Any) -> Any:
        """The integral of exp(-point (z - origin)) - 1."""
        rate = -point * self.ray.sense * self.ray.direction * self.unit
        with localcontext(self.context):
            wanted = -mp.mag(rate) - _SMALL - 1
            k = self._moments_up_to(wanted)
            pairs = list(zip(self._taylor(rate, k), self.moments[k - self.first], strict=True))
            real, imag = (
                sum(a * c - b * d for (a, b), (c, d) in pairs),
                sum(a * d + b * c for (a, b), (c, d) in pairs),
            )
            if k == wanted and k < self.last:
                more = self._exponentials(rate, k)
                real, imag = real + more[0], imag + more[1]
        return mp.mpc(str(real), str(imag))

    def _exponentials(self, rate: Any, start: int) -> tuple[Decimal, Decimal]:
        a, b = map(list, zip(*self._taylor(rate, start + 1), strict=True))
        waves = [(1 + _dot(a, list(row)), _dot(b, list(row))) for row in zip(*self.powers, strict=True)]
        real, imag = (-part for part in self._beyond(start))
        decay, before = -float(mp.ldexp(rate.real, start)), Decimal(0)
        for k in range(start + 1, start + 40):
            if k > self.last or decay * 2 ** (k - start - 1) > 2.4 * self.digits + 12:
                return real, imag
            (p, q), (c, s) = self.cell(k), map(list, zip(*waves, strict=True))
            even, odd = _dot(p, c) - _dot(q, s), _dot(p, s) + _dot(q, c)
            real, imag, size = real + even, imag + odd, abs(even) + abs(odd)
            if size <= before and size < (abs(real) + abs(imag)).scaleb(-self.digits - 8):
                return real, imag
            waves, before = [(x * x - y * y, 2 * x * y) for x, y in waves], size
        raise ReferenceFailure("Levy and Khintchine's integral does not converge along its ray")


def tabulated(ray: Ray, largest: Any, scale: Any, digits: int) -> Function:
    """The ray's exponent between 0 and the point `largest`, by a rule that has been tried on the way."""
    whole = ray.moment(0, digits + 5) if ray.origin else 0
    mass = cache(lambda k: ray.integral(lambda _: 1, digits, low=mp.ldexp(1, k)))

    def exponent(table: _Tabulated, point: Any) -> Any:
        if point.real * (ray.origin - (ray.reach if ray.sense < 0 else 0)) > 2.4 * digits + 20:
            return -whole
        return whole * expm1(-point * ray.origin) + mp.exp(-point * ray.origin) * table(point)

    trials = [
        largest,
        *(largest * size for size in (0.6, *(x * scale / abs(largest) for x in (1, 9, 70, 500))) if size < 1),
    ]
    count, before = digits * 3 // 4, None
    for _ in range(9):
        table = _Tabulated(ray, count, abs(largest), digits, mass)
        values = [exponent(table, point) for point in trials]
        # The error of the finer rule is about the 1.5th power of the coarser one's.
        if before and all(
            abs(a - b) < abs(b) * mp.mpf(10) ** (-0.8 * digits) for a, b in zip(before, values, strict=True)
        ):
            return lambda point: exponent(table, point) if point else point
        count, before = count * 3 // 2, values
    raise ReferenceFailure("Levy and Khintchine's integral does not settle")
