# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Levy and Khintchine's integral along one ray, at the hundreds of points that a mean over V needs.

The ray is cut into octaves, all with the same Gauss rule, so that squaring takes exp(-x z) from one octave to the
next. Lower octaves enter by their moments, and higher ones by their mass. Decimals do this in a tenth of mpmath's time.
"""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from functools import lru_cache, partial
from itertools import count
from operator import add, mul, sub
from typing import NamedTuple

from ._elementary import exp, expm1
from ._evaluator import Numeric, wanted_bits
from ._measure import Leg, around_peak, spanning
from ._precision import mp
from ._quadrature import integrate, integrate_function, rule

Pair = tuple[Decimal, Decimal]  # a complex number

_SERIES_BELOW = 5  # the octaves with |x z| < 2**-5 enter by their moments
_MOST_OCTAVES = 64
_REFINEMENTS = 5
_ZERO = Decimal(0)


def _decimal(x: Numeric) -> Decimal:
    sign, mantissa, exponent, _ = x._mpf_
    return (
        _ZERO
        if exponent < -(10**15)
        else Decimal(int(-mantissa if sign else mantissa)) * Decimal(2) ** exponent
    )


def _pair(z: Numeric) -> Pair:
    return _decimal(z.real), _decimal(z.imag)


def _dot(first: list[Decimal], second: list[Decimal]) -> Decimal:
    return sum(map(mul, first, second), _ZERO)


class _Sums(NamedTuple):
    """Integrals of the density against the powers of the distance, and the first one's error."""

    real: list[Decimal]
    imag: list[Decimal]
    error: Decimal

    def plus(self, other: "_Sums") -> "_Sums":
        real, imag = (list(map(add, *parts)) for parts in zip(self[:2], other[:2], strict=True))
        return _Sums(real, imag, self.error + other.error)


@dataclass(frozen=True)
class _Octave:
    real: list[Decimal]  # the density times the rule's weights
    imag: list[Decimal]
    mass: _Sums


class _Ladder:
    """Octave k holds the distances from 2**(k - 1) to 2**k, in units of the leg's length if that is finite."""

    def __init__(self, leg: Leg, turn: float, order: int) -> None:
        self.leg, self.turn, self.bits = leg, turn, wanted_bits() + 6
        self.context = Context(prec=int(0.302 * self.bits) + 16, Emax=MAX_EMAX, Emin=MIN_EMIN)
        self.last = 0 if leg.length < mp.inf else math.inf
        self.log_unit = mp.zero if self.last else leg.top(turn)
        self.unit = -leg.sense * mp.exp(leg.on_ray(self.log_unit, turn))
        self.terms = next(
            j for j in count(1) if (_SERIES_BELOW - 1) * j + math.log2(math.factorial(j)) > self.bits + 8
        )
        nodes, weights = zip(*rule(mp.mpf(0.5), mp.one, order), strict=True)
        self.logs = [
            (mp.log(node), mp.log(weight / node)) for node, weight in zip(nodes, weights, strict=True)
        ]
        with localcontext(self.context):
            places = list(map(_decimal, nodes))
            self.powers = [[place**j for place in places] for j in range(1, self.terms + 1)]
            self.of_node = list(map(list, zip(*self.powers, strict=True)))
            self.null = _last_polynomials([4 * place - 3 for place in places])
        self.octaves: dict[int, _Octave] = {}
        self.below: dict[int, _Sums] = {}
        self.above: dict[int, _Sums] = {0: _Sums([_ZERO], [_ZERO], _ZERO)} if self.last == 0 else {}
        self.ceiling = min(self.last, self._end_of_mean())

    def _end_of_mean(self) -> float:
        """The octave beyond which nothing is added to the mean, if there is one."""
        height = partial(self.leg.height, 2, turn=self.turn)
        if self.last == 0 or not (marks := around_peak(partial(self.leg.height, 2))):
            return math.inf
        return int(spanning(height, marks[3:5], low=marks[3])[-1] / mp.ln2) + 1

    def _weight(self, y: Numeric, log_width: Numeric = 0) -> Numeric:
        point = self.leg.on_ray(y, self.turn)
        return exp(self.leg.log_density(point) + point + log_width)

    def _error(self, real: list[Decimal], imag: list[Decimal], size: Decimal) -> Decimal:
        """Gauss's rule is exact to twice the degree of the last Legendre coefficients."""
        tail = abs(_dot(real, self.null)) + abs(_dot(imag, self.null))
        return tail * tail / (size + tail) if tail else tail

    def _octave(self, k: int) -> _Octave:
        if k not in self.octaves:
            top = self.log_unit + k * mp.ln2
            pairs = (_pair(self._weight(top + log_node, log_width)) for log_node, log_width in self.logs)
            real, imag = map(list, zip(*pairs, strict=True))
            total = sum(real, _ZERO), sum(imag, _ZERO)
            error = self._error(real, imag, abs(total[0]) + abs(total[1]))
            self.octaves[k] = _Octave(real, imag, _Sums([total[0]], [total[1]], error))
        return self.octaves[k]

    def _far(self, k: int, side: int) -> _Sums:
        """By adaptive quadrature: the moments up to the top of octave k (side -1), or the mass beyond it."""
        start = self.log_unit + k * mp.ln2
        nodes: dict[tuple[Numeric, Numeric], list[tuple[Numeric, Numeric]]] = {}
        limits = (-mp.inf, start) if side < 0 else (start, mp.inf)
        edges = spanning(
            partial(self.leg.height, 2 if side < 0 else 1, turn=self.turn), self.leg.landmarks, *limits
        )

        def panel(low: Numeric, high: Numeric, order: int) -> list[Numeric]:
            terms = [
                (y, self._weight(y) * width * (mp.exp(y - start) if side < 0 else 1))
                for y, width in rule(low, high, order)
            ]
            nodes.setdefault((low, high), terms)  # the finer rule comes first
            return [term for _, term in terms]

        real, imag = _pair(integrate(panel, edges, self.bits))
        if side > 0:
            return _Sums([real], [imag], _ZERO)
        kept = [
            node
            for (low, high), terms in nodes.items()
            if (low, (low + high) / 2) not in nodes
            for node in terms
        ]
        ratios, pairs = [_decimal(mp.exp(y - start)) for y, _ in kept], [_pair(term) for _, term in kept]
        moments: tuple[list[Decimal], list[Decimal]] = [], []
        for found, terms in zip(moments, map(list, zip(*pairs, strict=True)), strict=True):
            for _ in range(self.terms):
                found.append(sum(terms, _ZERO))
                terms = list(map(mul, terms, ratios))
        return _Sums(*moments, _ZERO)

    def moments(self, k: int) -> _Sums:
        """Of the octaves up to k, in units of its top."""
        if k not in self.below:
            first = next((i for i in range(k, k - _MOST_OCTAVES, -1) if i in self.below), k)
            sums = self.below[first] = self.below.get(first) or self._far(k, -1)
            halves = [Decimal(2) ** -j for j in range(1, self.terms + 1)]
            for i in range(first + 1, k + 1):
                octave = self._octave(i)
                real, imag = ([_dot(part, row) for row in self.powers] for part in (octave.real, octave.imag))
                lower = _Sums(
                    list(map(mul, sums.real, halves)), list(map(mul, sums.imag, halves)), sums.error / 2
                )
                sums = self.below[i] = lower.plus(_Sums(real, imag, octave.mass.error))
        return self.below[k]

    def mass(self, k: int) -> _Sums:
        """Of the octaves beyond k."""
        if k not in self.above:
            last = next((i for i in range(k, k + _MOST_OCTAVES) if i in self.above), None)
            if last is None:
                last = 0 if self.last == 0 else int(min(k + _MOST_OCTAVES // 2, max(self.ceiling, k)))
            sums = self.above[last] = self.above.get(last) or self._far(last, 1)
            for i in range(last, k, -1):
                sums = self.above[i - 1] = sums.plus(self._octave(i).mass)
        return self.above[k]

    def _series(self, rate: Numeric) -> tuple[list[Decimal], list[Decimal]]:
        """rate**j / j!, from j = 1."""
        (a, b), real, imag = _pair(rate), [Decimal(1)], [_ZERO]
        for j in range(1, self.terms + 1):
            c, d = real[-1], imag[-1]
            real.append((a * c - b * d) / j)
            imag.append((a * d + b * c) / j)
        return real[1:], imag[1:]

    def at(self, x: Numeric) -> tuple[Numeric, Numeric]:
        """The integral of exp(-x (z - origin)) - 1, and its error."""
        rate = x * self.unit
        first = -_SERIES_BELOW - mp.mag(rate)
        k = int(min(first, self.ceiling))
        with localcontext(self.context):
            moments, (a, b) = self.moments(k), self._series(rate * mp.ldexp(1, k))
            real = _dot(a, moments.real) - _dot(b, moments.imag)
            imag = _dot(a, moments.imag) + _dot(b, moments.real)
            error = moments.error * (abs(a[0]) + abs(b[0]))
            if first < self.ceiling:
                real, imag, error = map(add, (real, imag, error), self._climb(rate, k))
        return mp.mpc(str(real), str(imag)), mp.mpf(str(error))

    def _climb(self, rate: Numeric, first: int) -> tuple[Decimal, Decimal, Decimal]:
        """The octaves above `first`."""
        a, b = self._series(rate * mp.ldexp(1, first + 1))
        cosines, sines = [1 + _dot(a, row) for row in self.of_node], [_dot(b, row) for row in self.of_node]
        mass = self.mass(first)
        real, imag, error = -mass.real[0], -mass.imag[0], mass.error
        small, size = Decimal(2) ** (-self.bits - 8), _ZERO
        damping = float(-rate.real * mp.ldexp(1, first))  # at the foot of the octave
        for k in range(first + 1, first + _MOST_OCTAVES - 24):
            if k > self.last or damping > 0.7 * self.bits + 8:
                return real, imag, error
            octave, before = self._octave(k), size
            evens = list(map(sub, map(mul, octave.real, cosines), map(mul, octave.imag, sines)))
            odds = list(map(add, map(mul, octave.real, sines), map(mul, octave.imag, cosines)))
            even, odd = sum(evens, _ZERO), sum(odds, _ZERO)
            real, imag, size = real + even, imag + odd, abs(even) + abs(odd)
            error += self._error(evens, odds, size) + size * small / 256
            if k >= self.ceiling and size <= min(before, small * (abs(real) + abs(imag))):
                return real, imag, error
            cosines, sines = (
                list(map(mul, map(add, cosines, sines), map(sub, cosines, sines))),
                list(map(mul, map(add, cosines, cosines), sines)),
            )
            damping *= 2
        return real, imag, (abs(real) + abs(imag)) * Decimal("1e400")  # it has not come to an end


def _last_polynomials(places: list[Decimal]) -> list[Decimal]:
    """At these nodes, the sum of the two highest Legendre polynomials that they tell apart, normalised."""
    before, last = [Decimal(1)] * len(places), places
    for k in range(2, len(places)):
        triples = zip(places, last, before, strict=True)
        before, last = last, [((2 * k - 1) * x * p - (k - 1) * q) / k for x, p, q in triples]
    return [(p + q) * Decimal(2 * len(places)).sqrt() for p, q in zip(last, before, strict=True)]


@lru_cache(maxsize=64)
def _mass(leg: Leg, turn: float, *bits: int) -> Numeric:
    def integrand(y: Numeric) -> Numeric:
        return exp(leg.log_density(point := leg.on_ray(y, turn)) + point)

    edges = spanning(partial(leg.height, 1, turn=turn), leg.landmarks, high=leg.top(turn))
    return integrate_function(integrand, edges, wanted_bits() + 40)


@lru_cache(maxsize=32)
def _ladders(leg: Leg, turn: float, order: int, *bits: int) -> list[_Ladder]:
    """The coarsest that has done well so far comes last."""
    return [_Ladder(leg, turn, order)]


def along_ray(leg: Leg, turn: float, margin: float, x: Numeric) -> Numeric:
    """The leg's share of the exponent. Within the angle `margin` of the ray, the integrand still decays."""
    bits, shift = wanted_bits(), x * leg.origin
    mass = _mass(leg, turn, mp.prec, bits) if leg.origin else 0
    if x.real * (leg.origin - (leg.length if leg.sense < 0 else 0)) > bits + 40 and x.imag >= 0:
        return -mass
    order = 4 * math.ceil(max(0.09 * (bits + 12) / math.asinh(2.83 * math.tan(0.8 * margin)), bits / 18))
    ladders, factor = _ladders(leg, turn, order, mp.prec, bits), exp(-shift)
    while abs(x + leg.decay) > 1e-6 * leg.decay:
        value, error = ladders[-1].at(x)
        total = mass * expm1(-shift) + factor * value
        if abs(factor) * (error + mp.ldexp(abs(mass), -bits - 40) * min(1, abs(shift))) <= mp.ldexp(
            abs(total), -bits
        ):
            return total
        if len(ladders) == _REFINEMENTS or mp.mag(error) > mp.mag(value) + 1000:
            break
        ladders.append(_Ladder(leg, turn, 4 * math.ceil(order * 1.5 ** len(ladders) / 4)))
    return _adaptively(leg, turn, x)


def _adaptively(leg: Leg, turn: float, x: Numeric) -> Numeric:
    """For a point beside the abscissa, or so far to the left that the integrand has a narrow peak."""

    def power(y: Numeric) -> Numeric:
        return -x * (leg.origin + leg.sense * mp.exp(leg.on_ray(y, turn)))

    def height(y: Numeric) -> Numeric:
        return leg.height(1, y, turn) + mp.log(min(1, abs(exponent := power(y)))) + max(exponent.real, 0)

    def integrand(y: Numeric) -> Numeric:
        logarithm, exponent = leg.log_density(point := leg.on_ray(y, turn)) + point, power(y)
        return (
            exp(logarithm) * expm1(exponent)
            if abs(exponent) < 1
            else exp(logarithm + exponent) - exp(logarithm)
        )

    marks = [*leg.landmarks, *around_peak(height, leg.top(turn)), -mp.log(abs(x))]
    return integrate_function(integrand, spanning(height, marks, high=leg.top(turn)), wanted_bits())
