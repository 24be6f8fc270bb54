"""The Levy density of a clock that is known by its exponent alone.

The base density is the Laplace transform of the exponent's imaginary part along the cut.
"""

from bisect import bisect
from collections.abc import Callable

from ..errors import AccuracyError
from ._elementary import exp
from ._evaluator import Numeric, wanted_bits
from ._exponent import Shape
from ._precision import mp

_ATTEMPTS = 9


def density_from_cut(shape: Shape, z: Numeric, scale: Numeric) -> Numeric:
    """The regulated density over the amplitude."""
    size = z * scale
    transform = _laplace_transform(shape, size / shape.kernel.scale(shape.n))
    return scale * shape.kernel.average(lambda v: transform(size / v) * exp(-size / v) / v, shape.n)


def _laplace_transform(shape: Shape, nearest: Numeric) -> Callable[[Numeric], Numeric]:
    """As a function of sizes from `nearest` up, by a trapezoid rule that has been tried at `nearest`."""
    bits, extra = wanted_bits(), 0
    decay = reach = 0.7 * bits + 8
    step = 6 / mp.mpf(decay)
    for _ in range(_ATTEMPTS):
        # The depth along the cut falls double-exponentially in `place`, once it is too small to matter.
        places = mp.arange(-mp.log(decay), mp.log(reach / nearest * (nearest + decay)) + 1, step)
        depths = [mp.exp(place - mp.exp(-place)) / (nearest + decay) for place in places]
        widths = [d * (1 + mp.exp(-place)) * step / mp.pi for place, d in zip(places, depths, strict=True)]
        with mp.extraprec(extra):
            on_cut = [shape(mp.mpc(mp.log(depth), mp.pi)) for depth in depths]
        damped = [width * mp.exp(-nearest * depth) for width, depth in zip(widths, depths, strict=True)]
        terms = [-value.imag * weight for value, weight in zip(on_cut, damped, strict=True)]
        total, rounding = mp.fsum(terms), mp.fdot((abs(value) + 1 for value in on_cut), damped)
        if not total > mp.ldexp(rounding, bits + 24 - mp.prec - extra):
            extra = 2 * extra + mp.prec
        elif abs(terms[-1]) > mp.ldexp(total, -bits - 8):
            reach *= 2
        elif abs(2 * mp.fsum(terms[::2]) / total - 1) > mp.ldexp(1, -bits * 3 // 4):
            step /= 2
        else:
            break
    else:
        raise AccuracyError("the Levy density does not converge: the exponent is not smooth along its cut")
    weights = [-value.imag * width for value, width in zip(on_cut, widths, strict=True)]
    return _sum_of_exponentials(weights, depths, 2 * reach)


def _sum_of_exponentials(
    weights: list[Numeric], rates: list[Numeric], reach: float
) -> Callable[[Numeric], Numeric]:
    """x -> the sum of weight exp(-rate x), for positive weights and rising rates, up to rate x = `reach`."""
    bits = wanted_bits() + 24
    series = [[mp.zero] * (bits // 8 + 1)]  # in x, for the terms so far: it serves where rate x < 1 / 64
    for term, rate in zip(weights, rates, strict=True):
        series.append([])
        for power, earlier in enumerate(series[-2], 1):
            series[-1].append(earlier + term)
            term *= -rate / power

    def total(x: Numeric) -> Numeric:
        slow, last = bisect(rates, 1 / (64 * x)), bisect(rates, reach / x)
        with mp.workprec(bits):
            fast = mp.fdot((weights[i], mp.exp(-x * rates[i])) for i in range(slow, last))
            return mp.fdot((term, x**power) for power, term in enumerate(series[slow])) + fast

    return total
