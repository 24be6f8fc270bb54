"""The Levy density as the keyhole integral of the exponent, by the trapezoid rule along the cut."""

from bisect import bisect
from itertools import accumulate
from typing import Any

from mpmath import mp

from .line_integral import Function, ReferenceFailure

_ATTEMPTS = 10


def density_from_cut(exponent: Function, scale: Any, smallest: Any, digits: int) -> Function:
    """For jump sizes from `smallest` up."""
    depths, weights = _rule(exponent, scale, smallest, digits)
    # Where size * depth is small, the moments of the nodes so far stand in for many exponentials.
    moments, terms = [], weights
    for power in range(digits // 2 + 2):
        moments.append(list(accumulate(terms, initial=mp.zero)))
        terms = [-term * depth / (power + 1) for term, depth in zip(terms, depths, strict=True)]

    def density(size: Any) -> Any:
        if scale * (size - smallest) > 3 * digits:
            return mp.zero
        first, last = bisect(depths, 0.02 / size), bisect(depths, depths[-1] * smallest / size)
        with mp.workdps(digits + 10):
            near = mp.polyval([row[first] for row in reversed(moments)], size)
            rest = mp.fdot(weights[first:last], [mp.exp(-size * depth) for depth in depths[first:last]])
        return mp.exp(-scale * size) * (near + rest)

    return density


def _rule(exponent: Function, scale: Any, smallest: Any, digits: int) -> tuple[list[Any], list[Any]]:
    """Depths beyond the branch point and their weights, refined until they give the density at `smallest`."""
    step, reach, extra = mp.mpf(3) / digits, 3 * digits, 0
    first, tolerance = -2.4 * digits - mp.log(3 * digits / scale + smallest), mp.mpf(10) ** -digits
    values: dict[Any, Any] = {}
    for _ in range(_ATTEMPTS):
        depths = [mp.exp(first + step * i) for i in range(int((mp.log(reach / smallest) - first) / step))]
        with mp.extradps(extra):
            values |= {d: exponent(mp.mpc(-scale - d)) for d in depths if d not in values}
        weights = [-mp.im(values[depth]) * depth * step / mp.pi for depth in depths]
        damping = [mp.exp(-smallest * depth) for depth in depths]
        total, coarse = mp.fdot(weights, damping), 2 * mp.fdot(weights[::2], damping[::2])
        rounding = mp.fdot([(abs(values[d]) + 1) * d for d in depths], damping) * mp.eps / mp.mpf(10) ** extra
        if rounding > 1e-5 * tolerance * total:
            extra, values = 2 * extra + mp.dps, {}
        elif weights[-1] * damping[-1] > tolerance * total:
            reach *= 2
        elif abs(coarse / total - 1) > tolerance**0.65:
            step /= 2
        else:
            return depths, weights
    raise ReferenceFailure("the integral along the cut does not settle")
