# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The integral over x in (0, age) of f(v + step y), where y = 1 - exp(-x), for f analytic on a cut plane.

The argument runs along a segment. Unless one panel serves, the path takes two legs, from each end to a knee that
lies away from the cut, in the logarithm of the distance from that end.
"""

from collections.abc import Callable

from ..errors import AccuracyError
from ._elementary import exp, expm1
from ._evaluator import Numeric, wanted_bits
from ._precision import mp
from ._quadrature import integrate_function, rule

Integrand = Callable[[Numeric, Numeric], Numeric]  # (the argument of f, y) -> value

_DEEPEST = 2048  # beyond the ratio of any two arguments


def _crosses_the_cut(transform: Callable[[Numeric], Numeric], v: Numeric, end: Numeric) -> bool:
    """Whether the segment meets the negative axis at a point at which f is not a positive number."""
    if (v.imag < 0) == (end.imag < 0):
        return False
    place = v.real + (end.real - v.real) * v.imag / (v.imag - end.imag)
    there = transform(place) if place < 0 else mp.zero
    return bool(there.imag or not 0 <= there.real < mp.inf)


def _knee(v: Numeric, span: Numeric, detour: bool) -> Numeric:
    """As a share of the span. No cut lies to the right of a segment, nor further from the axis."""
    end = v + span
    if detour:
        return (max(abs(v), abs(end)) / 2 - v) / span
    if isinstance(end, mp.mpf):
        return mp.mpf(0.5)
    beside_the_cut = (v.imag < 0) == (end.imag < 0) and min(v.real, end.real) < 0
    lift = abs(span.real) * (-1 if v.imag < 0 else 1) * beside_the_cut
    return (1 + mp.mpc(abs(span.imag), lift) / span) / 2


def _by_one_panel(integrand: Integrand, v: Numeric, step: Numeric, age: Numeric) -> Numeric:
    """None unless Gauss's rule agrees with Lobatto's, which sees the ends."""

    def by(order: int) -> Numeric:
        shares = ((-expm1(-x), weight) for x, weight in rule(mp.zero, age, order))
        return mp.fsum(weight * integrand(v + step * y, y) for y, weight in shares)

    order = 2 * (wanted_bits() // 8 + 3)
    fine = by(order)
    return fine if abs(fine - by(order - 3)) <= mp.ldexp(abs(fine), -wanted_bits()) else None


def along_relaxation(
    integrand: Integrand, transform: Callable[[Numeric], Numeric], v: Numeric, step: Numeric, age: Numeric
) -> Numeric:
    """The integral of an `integrand` that is singular where the `transform` is."""
    if not age or not step:
        return age * integrand(v, 1 + expm1(-age) / age) if age else age  # it is linear in y
    share, rest = -expm1(-age), exp(-age)
    span = step * share
    if not mp.isfinite(at_ends := transform(v) + transform(v + span)):
        return at_ends
    detour = _crosses_the_cut(transform, v, v + span)
    if not detour and age < 4 and (value := _by_one_panel(integrand, v, step, age)) is not None:
        return value
    out = share * _knee(v, span, detour)
    back = share - out

    def on_both_legs(depth: Numeric) -> Numeric:
        near, far = out * (distance := exp(-depth)), back * distance
        from_the_start = integrand(v + step * near, near) * near / (1 - near)
        return from_the_start + integrand(v + span - step * far, share - far) * far / (rest + far)

    offsets = [2**power for power in range(1, _DEEPEST.bit_length())]
    marks = {mp.zero, *map(mp.mpf, offsets)}
    if age > 16:  # the far leg keeps its weight down to that depth
        marks |= {age + offset for offset in offsets} | {
            age - offset for offset in offsets if 2 * offset < age
        }
    try:
        return integrate_function(on_both_legs, sorted(marks), wanted_bits())
    except AccuracyError:
        raise AccuracyError("the integral of the driver's transform does not converge") from None


def integral_over_relaxation(
    transform: Callable[[Numeric], Numeric], v: Numeric, step: Numeric, age: Numeric
) -> Numeric:
    return along_relaxation(lambda point, _: mp.convert(transform(point)), transform, v, step, age)
