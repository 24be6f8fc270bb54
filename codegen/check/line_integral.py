"""mpmath's Gauss-Legendre rules over the real line, made safe for integrals that are tiny, huge or sharply peaked."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

from mpmath import mp
from mpmath.calculus.quadrature import GaussLegendre

Function = Callable[[Any], Any]

_MOST_PIECES = 4000


class ReferenceFailure(ArithmeticError):
    """The reference itself cannot be had to the precision asked for."""


def marks_of(function: Function, digits: int, extra: Sequence[Any] = ()) -> list[tuple[Any, Any]]:
    """Points that span all of `function` that matters, each with the integral's rough size there."""
    shift = mp.mpf(digits % 7) / 16  # so that two precisions do not share their pieces

    def sized(r: Any) -> tuple[Any, Any]:
        return r, abs(function(r)) * max(1, abs(r) / 2)

    marks = [sized(r) for r in sorted({r + shift for r in (-8, -4, -1.5, *range(6))} | set(extra))]
    for end, place in ((0, 0), (-1, None)):
        for _ in range(1000):
            r, size = marks[end]
            inner = marks[1 if end == 0 else -2][1]
            if size <= inner and size <= max(size for _, size in marks) * mp.mpf(10) ** -(digits + 5):
                break
            marks.insert(
                len(marks) if place is None else place, sized(2 * r if end == 0 or r > 12 else r + 1)
            )
        else:
            raise ReferenceFailure("the defining integral does not converge")
    for _ in range(30):  # close in on a peak so sharp that the nodes of a rule could miss it
        top = max(range(1, len(marks) - 1), key=lambda place: marks[place][1])
        steep = [side for side in (top + 1, top - 1) if marks[side][1] < marks[top][1] * 1e-9]
        if not steep:
            break
        marks = sorted(marks + [sized((marks[top][0] + marks[side][0]) / 2) for side in steep])
    floor = max(size for _, size in marks) * mp.mpf(10) ** -(digits + 5)
    matter = [place for place, (_, size) in enumerate(marks) if size >= floor]
    return marks[max(matter[0] - 1, 0) : matter[-1] + 2]


@lru_cache(maxsize=64)
def _rule(level: int, digits: int) -> tuple[list[Any], list[Any], list[list[Any]]]:
    """3 * 2**(level - 1) nodes, their weights, and those of two middle and the last two Legendre coefficients."""
    with mp.workdps(2 * digits + 10):
        nodes, weights = map(list, zip(*GaussLegendre(mp).calc_nodes(level, mp.prec), strict=True))
        rows = [weights, [weight * x for weight, x in zip(weights, nodes, strict=True)]]
        for k in range(2, len(nodes)):
            triples = zip(nodes, rows[-1], rows[-2], strict=True)
            rows.append([((2 * k - 1) * x * last - (k - 1) * before) / k for x, last, before in triples])
    return nodes, weights, [*rows[len(nodes) // 2 - 1 : len(nodes) // 2 + 1], *rows[-2:]]


@lru_cache(maxsize=8192)
def _nodes(low: Any, high: Any, level: int, digits: int) -> list[Any]:
    """Exact, so that every precision meets the same ones."""
    middle, half = (mp.ldexp(mp.fadd(high, sign * low, exact=True), -1) for sign in (1, -1))
    return [mp.fadd(middle, mp.fmul(half, x, exact=True), exact=True) for x in _rule(level, digits)[0]]


def _piece(function: Function, low: Any, high: Any, level: int, digits: int) -> tuple[Any, Any]:
    """The integral and its error. The rule is exact to twice the degree of the last coefficient."""
    _, weights, rows = _rule(level, digits)
    values, half = [function(x) for x in _nodes(low, high, level, digits)], (high - low) / 2
    total = mp.fdot(weights, values) * half
    with mp.workprec(30):
        sizes = [abs(mp.fdot(row, values)) for row in rows]
        middle, last = sizes[0] + sizes[1], sizes[2] + sizes[3]
        return total, 4 * abs(half) * last * (min(1, last / middle) ** 1.8 if middle else 1)


def between(function: Function, marks: Sequence[Any], scale: Any, digits: int) -> Any:
    """The integral across `marks`, to `digits` of `scale`."""
    full = digits + digits // 12 + 1
    top = 4 if digits <= 32 else 5 if digits <= 70 else 6 if digits <= 200 else 7
    tolerance = mp.mpf(10) ** -full
    pending, total = [(mp.mpf(low), mp.mpf(high), 0) for low, high in pairwise(marks)], mp.zero
    for _ in range(_MOST_PIECES):
        if not pending:
            return total
        low, high, level = pending.pop()
        if not level:  # a piece with a small share needs fewer nodes
            size = (high - low) * max(abs(function(x)) for x in (low, high))
            level = top - (size < scale * tolerance**0.55) - (size < scale * tolerance**0.85)
        value, error = _piece(function, low, high, level, digits)
        if not mp.isfinite(value):
            break
        scale = max(scale, abs(value))
        if error <= scale * tolerance:
            total += value
        elif level < top:
            pending.append((low, high, level + 1))
        else:
            pending += [(low, (low + high) / 2, 0), ((low + high) / 2, high, 0)]
    raise ReferenceFailure("quadrature of the defining integral does not settle")


def over_line(function: Function, digits: int, singular: Any = None, extra: Sequence[Any] = ()) -> Any:
    """`singular` is a point where the function is not smooth; it is pushed out to infinity from both sides."""
    if singular is not None:

        def outwards(side: int, s: Any) -> Any:
            return function(singular + side * mp.exp(s)) * mp.exp(s)

        return over_line(partial(outwards, -1), digits) + over_line(partial(outwards, 1), digits)
    marks = marks_of(function, digits, extra)
    scale = max(size for _, size in marks)
    return between(function, [r for r, _ in marks], scale, digits) if scale else mp.zero


def solve(function: Function, low: Any, high: Any) -> Any:
    """The root of a monotone function between two ends, by bisection and then mpmath's secant method."""
    rises = function(high) > function(low)
    while high - low > 1e-9 * max(1, abs(low)):
        middle = mp.sinh((mp.asinh(low) + mp.asinh(high)) / 2)
        low, high = (low, middle) if (function(middle) > 0) == rises else (middle, high)
    scale = abs(function(high) - function(low))
    return mp.findroot(lambda r: function(r) / scale, (low, high), verify=False, maxsteps=16)
