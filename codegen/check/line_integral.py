"""mpmath.quad over the real line, made safe for integrals that are tiny, huge or sharply peaked."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from mpmath import mp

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


def _scaled(function: Function, middle: Any, half: Any, factor: Any, bits: int, x: Any) -> Any:
    outer, mp.prec = mp.prec, bits
    try:
        return function(middle + half * x) * factor
    finally:
        mp.prec = outer


def between(function: Function, marks: Sequence[Any], scale: Any, digits: int) -> Any:
    """The integral across `marks`, to `digits` of `scale`."""
    full = digits + digits // 12 + 1
    degree = 4 if digits <= 32 else 5 if digits <= 70 else 6 if digits <= 200 else 7
    pending, total = [(low, high, 0) for low, high in pairwise(marks)], mp.zero
    for _ in range(_MOST_PIECES):
        if not pending:
            return total
        low, high, size = pending.pop()
        half = (high - low) / 2
        size = size or half * max(abs(function(low + half * x)) for x in (0.125, 1.875)) or scale * mp.eps
        if not mp.isfinite(size):
            break
        scale = max(scale, size)
        # mp.quad's tolerance is absolute, and its error estimate holds only for an integral near 1.
        # So each piece is scaled to that, and asked for half the digits if its share is that small.
        wanted = full // 2 if size < scale * mp.mpf(10) ** (full // 2 - full) else full
        scaled = partial(_scaled, function, low + half, half, half / size, mp.prec)
        with mp.workdps(wanted):
            value, error = mp.quad(scaled, [-1, 1], method="gauss-legendre", maxdegree=degree, error=True)
        if not mp.isfinite(value):
            break
        if abs(value) > 100:
            pending.append((low, high, size * abs(value)))
        elif error * size * max(1, abs(value)) <= scale * mp.mpf(10) ** -full:
            total += value * size
        else:
            pending += [(low, low + half, 0), (low + half, high, 0)]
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
