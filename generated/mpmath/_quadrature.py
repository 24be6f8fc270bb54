# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Adaptive Gauss-Legendre quadrature to a relative tolerance, with a bounded amount of work.

Lobatto's rule estimates the error. It has nodes at the ends and the middle of a panel, where two Gauss rules would
agree in overlooking a jump.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..errors import AccuracyError
from ._evaluator import Numeric
from ._precision import mp

Panel = Callable[[Numeric, Numeric, int], Numeric]  # (low, high, order) -> the weighted terms of that rule

_MOST_PANELS = 1500


def _legendre(degree: int, x: int, bits: int) -> tuple[int, int]:
    """The polynomials of `degree` - 1 and `degree`, in fixed point."""
    before, value = 1 << bits, x
    for k in range(2, degree + 1):
        before, value = value, ((2 * k - 1) * (x * value >> bits) - (k - 1) * before) // k
    return before, value


@lru_cache(maxsize=64)
def _on_unit_interval(order: int, bits: int) -> list[tuple[Numeric, Numeric]]:
    """Gauss's nodes and weights for an even order and Lobatto's for an odd one, by Newton's method."""
    bits += 20
    lobatto, one = order % 2, 1 << bits
    degree, rule = order - lobatto, []
    for index in range((order + 1) // 2):
        angle = index / degree if lobatto else (index + 0.75) / (order + 0.5)
        x, step = int(math.cos(math.pi * angle) * 2**50) << (bits - 50), one
        while abs(step) > 1 << 10:
            before, value = _legendre(degree, x, bits)
            excess = (before << bits) - x * value  # (1 - x**2) P' / degree
            step = -excess // (order * value) if lobatto else value * (one * one - x * x) // (degree * excess)
            x -= step
        node = mp.ldexp(x, -bits)
        if lobatto:
            weight = 2 / (order * degree * mp.ldexp(value, -bits) ** 2)
        else:
            weight = 2 * (1 - node**2) / (degree * mp.ldexp(excess, -2 * bits)) ** 2
        rule += [(node, weight), (-node, weight)]
    return rule[:order]


def rule(start: Numeric, stop: Numeric, order: int) -> list[tuple[Numeric, Numeric]]:
    """Nodes and weights on the straight line from `start` to `stop`."""
    middle, half = (stop + start) / 2, (stop - start) / 2
    return [(middle + half * node, half * weight) for node, weight in _on_unit_interval(order, mp.prec)]


def significant(edges: Sequence[Numeric], values: Sequence[Numeric], bits: int) -> Sequence[Numeric]:
    """`edges` less those at either end where the integrand, with these `values`, is negligible."""
    sizes = [abs(value) * max(1, abs(edge)) for edge, value in zip(edges, values, strict=True)]
    matter = [place for place, size in enumerate(sizes) if not size < mp.ldexp(max(sizes), -bits - 16)]
    return edges[max(matter[0] - 1, 0) : matter[-1] + 2]


class _Part(NamedTuple):
    error: Numeric
    value: Numeric
    size: Numeric
    low: Numeric
    high: Numeric


def _size(value: Numeric) -> Numeric:
    """The modulus or a little more, without a root."""
    return abs(value.real) + abs(value.imag) if isinstance(value, mp.mpc) else abs(value)


def integrate(panel: Panel, edges: Sequence[Numeric], bits: int) -> Numeric:
    """The integral to `bits` bits. The worst panel is halved until two rules agree on the whole."""
    fine_order = 2 * (bits // 14 + 5)
    coarse_order = 2 * (fine_order * 2 // 5) + 1

    def estimate(low: Numeric, high: Numeric) -> _Part:
        value = mp.fsum(panel(low, high, fine_order))
        return _Part(_size(value - mp.fsum(panel(low, high, coarse_order))), value, _size(value), low, high)

    parts = [estimate(low, high) for low, high in pairwise(edges)]
    while len(parts) < _MOST_PANELS:
        total = mp.fsum(part.value for part in parts)
        if not mp.isfinite(total):
            break
        # An integral that is zero, such as that of an odd function, is only ever known to rounding.
        rounding = mp.ldexp(mp.fsum(part.size for part in parts), 16 - mp.prec)
        if mp.fsum(part.error for part in parts) <= max(mp.ldexp(abs(total), -bits), rounding):
            return total
        *_, low, high = parts.pop(max(range(len(parts)), key=lambda place: parts[place].error))
        parts += [estimate(low, (low + high) / 2), estimate((low + high) / 2, high)]
    raise AccuracyError("the integral over the multiplier does not converge to the working precision")


def integrate_function(
    function: Callable[[Numeric], Numeric], edges: Sequence[Numeric], bits: int
) -> Numeric:
    def panel(low: Numeric, high: Numeric, order: int) -> list[Numeric]:
        return [weight * function(node) for node, weight in rule(low, high, order)]

    return integrate(panel, significant(edges, [function(edge) for edge in edges], bits), bits)
