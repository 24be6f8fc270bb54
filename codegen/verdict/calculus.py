"""The integrals and sums in a stated formula. The rule is double-exponential, which the gate's is not."""

from collections.abc import Callable
from itertools import count, pairwise
from typing import Any

from mpmath import mp

from .operations import OutOfReach, whole

Function = Callable[[Any], Any]

MOST_TERMS = 20_000
_STEP = 0.25
_NEAREST_STOP, _FARTHEST_STOP = 12, 120  # in steps
_RUNAWAY_BITS = 10**6  # of growth from one node to the next
_MOST_HALVINGS = 8
_MOST_EXTRA_PRECISION = 12  # times the working precision
_QUIET_TERMS = 12
_TERMS_TO_SEE_A_TREND = 256


def integral(function: Function, low: Any, high: Any, branch: Function | None = None) -> Any:
    """To two thirds of the working precision. `branch` changes its value wherever the function is not smooth."""
    if low == high:
        return mp.zero
    if mp.isinf(low) and mp.isinf(high):
        return integral(function, low, mp.zero, branch) + integral(function, mp.zero, high, branch)
    if mp.isinf(low):
        return -integral(function, high, low, branch)
    ends = [low, *(_breaks(branch, low, high) if branch else ()), high]
    return mp.fsum(_smooth_integral(function, *piece) for piece in pairwise(ends))


def _node(t: Any, low: Any, high: Any) -> tuple[Any, Any, Any]:
    """The nearer end, the offset from it, and the weight."""
    growth, slope = mp.exp(mp.pi / 2 * mp.sinh(t)), mp.pi / 2 * mp.cosh(t)
    if mp.isinf(high):
        return low, mp.sign(high) * growth, mp.sign(high) * growth * slope
    small = growth**2 if t < 0 else growth**-2
    offset = (high - low) * small / (1 + small)
    weight = 2 * slope * offset / (1 + small)
    return (low, offset, weight) if t < 0 else (high, -offset, weight)


def _breaks(branch: Function, low: Any, high: Any) -> list[Any]:
    places = [sum(_node(mp.mpf(i) / 32, low, high)[:2]) for i in range(-96, 97)]
    found: list[Any] = []
    for (left, before), (right, after) in pairwise((x, branch(x)) for x in places):
        while before != after and len(found) < len(places):
            beyond = right
            for _ in range(mp.prec + 10):
                middle = (left + beyond) / 2
                left, beyond = (middle, beyond) if branch(middle) == before else (left, middle)
            found.append(beyond)
            left, before = beyond, branch(beyond)
    return found


def _smooth_integral(function: Function, low: Any, high: Any) -> Any:
    """An integrand that cancels is noisy, and gets more precision before it is given up."""
    for spare_bits in (0, 4 * mp.prec):
        if (total := _by_trapezoids(function, low, high, spare_bits)) is not None:
            return total
    raise OutOfReach("the quadrature of an integral does not settle")


def _by_trapezoids(function: Function, low: Any, high: Any, spare_bits: int) -> Any:
    tolerance = mp.ldexp(1, -2 * mp.prec // 3)

    def term(t: Any) -> Any:
        end, offset, weight = _node(mp.mpf(t), low, high)
        # Beside an end, the distance from it has to survive in expressions such as 1 - y and exp(y) - 1.
        extra = max(0, max(mp.mag(end), 0) - mp.mag(offset))
        if extra > _MOST_EXTRA_PRECISION * mp.prec:
            if end:
                raise OutOfReach("an integral does not converge at one of its ends")
            extra = 0
        with mp.extraprec(extra + spare_bits):
            value = function(end + offset) * weight
        if not mp.isfinite(value):
            raise ZeroDivisionError("an integrand is not finite")
        return value

    terms = {0: term(0)}
    for side in (-1, 1):
        for i in count(side, side):
            terms[i] = term(i * _STEP)
            if (
                abs(i) > _NEAREST_STOP
                and mp.mag(terms[i]) - mp.mag(terms[i - side]) > _RUNAWAY_BITS
                and terms[i - side]
            ):
                raise OutOfReach("an integral does not converge")
            negligible = tolerance * max(map(abs, terms.values()))
            if abs(i) >= _NEAREST_STOP and abs(terms[i]) <= min(negligible, abs(terms[i - side])):
                break
            if abs(i) > _FARTHEST_STOP:
                raise OutOfReach("an integral does not converge")
    matter = [i for i, value in terms.items() if abs(value) >= negligible]
    first, last = min(matter) - 1, max(matter) + 1
    total, size = mp.fsum(terms.values()) * _STEP, mp.fsum(terms.values(), absolute=True) * _STEP
    for halvings in range(1, _MOST_HALVINGS + 1):
        step = _STEP / 2**halvings
        new = [term(first * _STEP + i * step) for i in range(1, (last - first) * 2**halvings, 2)]
        before, total = total, total / 2 + mp.fsum(new) * step
        size = size / 2 + mp.fsum(new, absolute=True) * step
        if abs(total - before) <= size * tolerance**0.8:  # a halving doubles the digits
            return total
    return None


def _indices(low: Any, high: Any) -> tuple[list[Any], int]:
    """With the sign that SymPy gives a range that runs backwards."""
    length = whole(high - low + 1, "the number of terms")
    if abs(length) > MOST_TERMS:
        raise OutOfReach(f"a sum or product has more than {MOST_TERMS:,} terms")
    return [(low if length >= 0 else high + 1) + i for i in range(abs(length))], 1 if length >= 0 else -1


def product(function: Function, low: Any, high: Any) -> Any:
    if high == mp.inf:
        return mp.exp(series(lambda k: mp.log(function(k)), low, high))
    indices, sign = _indices(low, high)
    return mp.fprod(map(function, indices)) ** sign


def series(function: Function, low: Any, high: Any) -> Any:
    if low == mp.ninf:
        split = min(high, mp.zero)
        return series(lambda k: function(-k), -split, mp.inf) + series(function, split + 1, high)
    if high != mp.inf:
        indices, sign = _indices(low, high)
        return sign * mp.fsum(map(function, indices))
    terms, largest, quiet = [], mp.zero, 0
    for i in range(MOST_TERMS // 4):
        terms.append(function(low + i))
        if not mp.isfinite(terms[-1]):
            raise ZeroDivisionError("a term of a sum is not finite")
        largest = max(largest, abs(terms[-1]))
        quiet = quiet + 1 if abs(terms[-1]) <= largest * mp.eps else 0
        if quiet >= (_QUIET_TERMS if largest else _TERMS_TO_SEE_A_TREND):
            return mp.fsum(terms)
        if i == _TERMS_TO_SEE_A_TREND and _keeps_growing(*_trend(terms)):
            break
        if i == _TERMS_TO_SEE_A_TREND and _falls_slowly(*_trend(terms)):
            return largest * _extrapolated(lambda k, unit=largest: function(k) / unit, low)  # type: ignore[misc]
    raise OutOfReach(f"a sum does not converge within {MOST_TERMS // 4:,} terms")


def _trend(terms: list[Any]) -> list[Any]:
    """Their size a quarter of the way, half of the way and at the end."""
    return [max(map(abs, terms[len(terms) // part - 4 :][:4])) for part in (4, 2, 1)]


def _keeps_growing(early: Any, middle: Any, late: Any) -> bool:
    """Geometrically, with no sign of a turn."""
    return bool(late > middle > early > 0 and late / middle > (middle / early) ** 1.92)


def _falls_slowly(early: Any, middle: Any, late: Any) -> bool:
    """Like a power of the index, or a geometric series at the rim of its disc."""
    return bool(early > middle > late > 0 and late / middle > max((middle / early) ** 2.2, 1e-6))


def _extrapolated(function: Function, low: Any) -> Any:
    for method in ("richardson+shanks", "levin"):
        try:
            return mp.nsum(function, [low, mp.inf], method=method, strict=True, maxterms=4 * mp.dps + 100)
        except (mp.NoConvergence, ValueError, ZeroDivisionError):
            continue
    raise OutOfReach("a sum converges too slowly, or not at all")
