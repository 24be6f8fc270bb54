"""Adaptive Gauss-Legendre quadrature to a relative tolerance, with a bounded amount of work."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise

from mpmath import mp

from ..errors import AccuracyError
from ._evaluator import Numeric

Panel = Callable[[Numeric, Numeric, int], Numeric]  # (low, high, order) -> the weighted terms of that rule

_MOST_PANELS = 1500


@lru_cache(maxsize=32)
def _legendre(order: int, bits: int) -> list[tuple[Numeric, Numeric]]:
    """Nodes and weights of an even order, by Newton's method in fixed point."""
    bits += 20
    one = 1 << bits
    rule = []
    for index in range(order // 2):
        x = int(math.cos(math.pi * (index + 0.75) / (order + 0.5)) * 2**50) << (bits - 50)
        step = one
        while abs(step) > 1 << 10:
            before, value = one, x
            for k in range(2, order + 1):
                before, value = value, ((2 * k - 1) * (x * value >> bits) - (k - 1) * before) // k
            slope = (order * ((before << bits) - x * value) << bits) // ((one << bits) - x * x)
            step = (value << bits) // slope
            x -= step
        node = mp.ldexp(x, -bits)
        weight = 2 / ((1 - node**2) * mp.ldexp(slope, -bits) ** 2)
        rule += [(node, weight), (-node, weight)]
    return rule


def rule(start: Numeric, stop: Numeric, order: int) -> list[tuple[Numeric, Numeric]]:
    """Nodes and weights on the straight line from `start` to `stop`."""
    middle, half = (stop + start) / 2, (stop - start) / 2
    return [(middle + half * node, half * weight) for node, weight in _legendre(order, mp.prec)]


def significant(edges: Sequence[Numeric], values: Sequence[Numeric], bits: int) -> Sequence[Numeric]:
    """`edges` less those at either end where the integrand, with these `values`, is negligible."""
    sizes = [abs(value) * max(1, abs(edge)) for edge, value in zip(edges, values, strict=True)]
    matter = [place for place, size in enumerate(sizes) if not size < mp.ldexp(max(sizes), -bits - 16)]
    return edges[max(matter[0] - 1, 0) : matter[-1] + 2]


def integrate(panel: Panel, edges: Sequence[Numeric], bits: int) -> Numeric:
    """The integral to `bits` bits. The worst panel is halved until two rules agree on the whole."""
    fine_order = 2 * (bits // 14 + 5)
    coarse_order = 2 * (fine_order * 2 // 5)

    def estimate(low: Numeric, high: Numeric) -> tuple[Numeric, ...]:
        terms = panel(low, high, fine_order)
        value = mp.fsum(terms)
        return abs(value - mp.fsum(panel(low, high, coarse_order))), value, low, high

    panels = [estimate(low, high) for low, high in pairwise(edges)]
    while len(panels) < _MOST_PANELS:
        error, total = (mp.fsum(entry[field] for entry in panels) for field in (0, 1))
        if not mp.isfinite(total):
            break
        # An integral that is zero, such as that of an odd function, is only ever known to rounding.
        rounding = mp.ldexp(mp.fsum(abs(entry[1]) for entry in panels), 16 - mp.prec)
        if error <= max(mp.ldexp(abs(total), -bits), rounding):
            return total
        worst = max(panels, key=lambda entry: entry[0])
        panels.remove(worst)
        low, high = worst[2:]
        panels += [estimate(low, (low + high) / 2), estimate((low + high) / 2, high)]
    raise AccuracyError("the integral over the multiplier does not converge to the working precision")


def integrate_function(
    function: Callable[[Numeric], Numeric], edges: Sequence[Numeric], bits: int
) -> Numeric:
    def panel(low: Numeric, high: Numeric, order: int) -> list[Numeric]:
        return [weight * function(node) for node, weight in rule(low, high, order)]

    return integrate(panel, significant(edges, [function(edge) for edge in edges], bits), bits)
