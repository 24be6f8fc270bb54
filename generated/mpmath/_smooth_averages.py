# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Averages over the multiplier of a function that is analytic on all of its range, from few of its values.

The function gives way to its Chebyshev interpolant in log(fraction + offset), whose last terms must be negligible.
That is integrated on the usual panels, with the usual check, from moments that are kept for each panel.
The sums are in fixed point, as integers cost a fiftieth of what mpmath's numbers do.
"""

import cmath
import math
from collections.abc import Callable
from functools import lru_cache
from operator import add, mul, sub

from mpmath import libmp

from ..errors import AccuracyError
from ._evaluator import Numeric, wanted_bits
from ._kernel import Kernel, panel_nodes
from ._precision import mp
from ._quadrature import integrate, significant

Function = Callable[[Numeric, Numeric], Numeric]  # of the fraction and the gap
Shortcut = Callable[[Kernel, Numeric, Function, Numeric, int], Numeric]

_STRAIGHT = 6  # the offset is 2 to this power where the logarithm would not help
_MARGIN = 4  # bits beyond those wanted
_MOST_LOSS = 36  # bits by which the average may be below the function's largest value
_GUARD = 72
_MOST_TERMS = 400  # or 3.5 for each bit; beyond, quadrature of the function itself is cheaper
_TAIL = 3


def beside_singularity(kernel: Kernel, n: Numeric, function: Function, z: Numeric, power: int = 0) -> Numeric:
    """For a function that is singular where 1 + z * fraction vanishes. None where this method does not serve."""
    if not abs(mp.mag(z)) < 200:
        return None

    def rate(level: int) -> float:
        """At which the terms fall, by the ellipse through the singularity."""
        offset = 2.0**level
        length = math.log1p(1 / offset)
        place = 2 * cmath.log(1 - 1 / (complex(z) * offset) or 1e-17) / length - 1
        return min(cmath.acosh(place).real, math.asinh(4 * math.pi / length))

    level = max([_STRAIGHT, *range(0, -max(mp.mag(z), 0) - 6, -3)], key=rate)
    return _average(kernel, n, function, level, power, lambda depth: depth / max(rate(level), 1e-9))


def of_entire(kernel: Kernel, n: Numeric, function: Function, z: Numeric, power: int = 0) -> Numeric:
    """The same for one that grows like exp(-z * fraction)."""
    if not mp.mag(z) < 20:
        return None
    x, y = abs(float(z.real)), float(z.imag)

    def terms(depth: float) -> float:
        rates = (0.1 * 1.2**step for step in range(24))
        return min((depth + (math.hypot(x * math.cosh(r), y * math.sinh(r)) - x) / 2) / r for r in rates)

    return _average(kernel, n, function, _STRAIGHT, power, terms)


def _average(
    kernel: Kernel, n: Numeric, function: Function, level: int, power: int, terms: Callable[[float], float]
) -> Numeric:
    """`terms(depth)` guesses how many it takes to fall by so many e-folds. The function is about fraction**power."""
    bits = wanted_bits() + _MARGIN
    most = min(_MOST_TERMS, 3.5 * bits)
    if terms(bits * math.log(2)) > most:
        return None
    try:
        mass = kernel.moment(0, n)
        loss = mp.mag(mass / kernel.moment(max(power, 1), n))
        count = terms((bits + loss) * math.log(2)) + _TAIL + power
        for _ in range(2):
            if count > most or loss > _MOST_LOSS:
                break
            total, largest, tail = _attempt(kernel, n, function, level, 4 * math.ceil(count / 4))
            if not mp.isfinite(tail):
                break
            loss = mp.mag(largest * mass) - mp.mag(total) if total else math.inf
            if loss <= _MOST_LOSS and tail * mass <= mp.ldexp(abs(total), -bits):
                return total
            count = (
                count * (bits + loss) / max(mp.mag(largest) - mp.mag(tail) - 1, 1) + 8 if tail else math.inf
            )
    except AccuracyError:  # quadrature of the function itself has the last word
        pass
    return None


def _attempt(kernel: Kernel, n: Numeric, function: Function, level: int, count: int) -> tuple[Numeric, ...]:
    """The interpolant's average, the function's largest value, and the error, by the last terms."""
    width = wanted_bits() + _GUARD
    values = [mp.convert(function(*node)) for node in _chebyshev_nodes(level, count, mp.prec)]
    is_complex = any(isinstance(value, mp.mpc) for value in values)
    parts = [[value.real for value in values], *([[value.imag for value in values]] if is_complex else [])]
    series = [_series(part, width) for part in parts]

    def panel(low: Numeric, high: Numeric, order: int) -> list[Numeric]:
        moments = _moments(kernel, n, level, low, high, order, width, mp.prec).at_least(count)
        sums = [_floating(sum(map(mul, terms, moments)), scale - 2 * width) for terms, scale in series]
        return [mp.make_mpc(tuple(sums)) if is_complex else mp.make_mpf(sums[0])]

    total = integrate(panel, _edges(kernel, n, wanted_bits() + _MOST_LOSS, mp.prec), wanted_bits())
    tail = sum(mp.ldexp(sum(map(abs, terms[-_TAIL:])), scale - width) for terms, scale in series)
    # What a far larger jump adds to the function may lie wholly below the first node.
    bottom = [mp.ldexp(sum(terms[::2]) - sum(terms[1::2]), scale - width) for terms, scale in series]
    miss = abs(function(mp.ldexp(1, -mp.prec), mp.one) - mp.mpc(*bottom))
    return total, mp.ldexp(1, max(scale for _, scale in series)), tail + miss / 16


def _fixed(number: Numeric, width: int) -> int:
    sign, mantissa, exponent, _ = number._mpf_
    if exponent and not mantissa:
        raise AccuracyError("a value is not finite")
    shift = exponent + width
    size = mantissa << shift if shift >= 0 else mantissa >> min(-shift, mantissa.bit_length())
    return int(-size if sign else size)


def _floating(fixed: int, exponent: int) -> tuple[int, ...]:
    """As mpmath holds a number."""
    size = libmp.MPZ(abs(fixed))
    return tuple(libmp.normalize(int(fixed < 0), size, exponent, size.bit_length(), mp.prec, "n"))


def _series(values: list[Numeric], width: int) -> tuple[list[int], int]:
    """Chebyshev's coefficients, in units of 2**(scale - width), and the scale."""
    scale = max((each._mpf_[2] + each._mpf_[3] for each in values if each), default=-(2**20))
    fixed, half = [_fixed(each, width - scale) for each in values], len(values) // 2
    folded = [list(map(operation, fixed[:half], reversed(fixed))) for operation in (add, sub)]
    rows = enumerate(_cosines(len(values), width))
    terms = [(sum(map(mul, row, folded[k % 2])) >> width) // half for k, row in rows]
    return [terms[0] // 2, *terms[1:]], scale


@lru_cache(maxsize=64)
def _cosines(count: int, width: int) -> list[list[int]]:
    """Each polynomial at the first half of the nodes."""
    with mp.workprec(width + 8):
        turn = [_fixed(mp.cospi(mp.mpf(step) / (2 * count)), width) for step in range(count)]
    turn += [0, *(-each for each in reversed(turn[1:]))]
    turn += [-each for each in turn]
    return [[turn[k * odd % (4 * count)] for odd in range(1, count, 2)] for k in range(count)]


@lru_cache(maxsize=256)
def _chebyshev_nodes(level: int, count: int, bits: int) -> list[tuple[Numeric, Numeric]]:
    half_length = mp.log(1 + mp.ldexp(1, -level)) / 2
    places = [mp.cospi(mp.mpf(odd) / (2 * count)) for odd in range(1, count, 2)]
    places += [-place for place in reversed(places)]
    fractions = [mp.ldexp(mp.exp(half_length * (1 + place)) - 1, level) for place in places]
    return [(fraction, 1 - fraction) for fraction in fractions]


@lru_cache(maxsize=64)
def _edges(kernel: Kernel, n: Numeric, depth: int, bits: int) -> list[Numeric]:
    edges = kernel.edges(n)
    return list(significant(edges, [kernel.weight(edge, n) for edge in edges], depth))


class _Moments:
    """The sums of one rule on one panel for each Chebyshev polynomial, as far as they have been asked for."""

    def __init__(
        self,
        kernel: Kernel,
        n: Numeric,
        level: int,
        low: Numeric,
        high: Numeric,
        order: int,
        width: int,
        bits: int,
    ) -> None:
        def logarithm(fraction: Numeric) -> int:
            ratio = libmp.mpf_add(libmp.fone, libmp.mpf_shift(fraction._mpf_, -level), width + 16)
            return _fixed(mp.make_mpf(libmp.mpf_log(ratio, width + 16)), width + 8)

        nodes, length = panel_nodes(kernel, n, 0, low, high, order, bits), logarithm(mp.one)
        places = [(logarithm(node[1].real) << (width + 1)) // length - (1 << width) for node in nodes]
        weights = [_fixed(node[0].real, width) for node in nodes]
        self._places, self._shift = places, width - 1
        self._state: tuple[list[int], ...] = (
            [],
            [x * w >> width for x, w in zip(places, weights, strict=True)],
            weights,
        )

    def at_least(self, count: int) -> list[int]:
        sums, before, now = self._state
        if len(sums) < count:
            sums, places, shift = sums.copy(), self._places, self._shift
            for _ in range(count - len(sums)):
                sums.append(sum(now))
                before, now = now, [(x * a >> shift) - b for x, a, b in zip(places, now, before)]  # noqa: B905
            self._state = sums, before, now
        return sums


_moments = lru_cache(maxsize=2048)(_Moments)
