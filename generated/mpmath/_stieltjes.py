# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The Levy density of a clock that is known by its exponent alone.

The base density is the Laplace transform of the exponent's imaginary part along the cut.
"""

from mpmath import mp

from ..errors import AccuracyError
from ._elementary import exp
from ._evaluator import Numeric, wanted_bits
from ._exponent import Shape


def density_from_cut(shape: Shape, z: Numeric, scale: Numeric) -> Numeric:
    """The regulated density over the amplitude."""
    size, reach = z * scale, 0.7 * wanted_bits() + 8
    nearest = size / shape.kernel.scale(shape.n)
    step = 6 / mp.mpf(reach)
    # The depth along the cut falls double-exponentially in `place`, once it is too small to matter.
    places = mp.arange(-mp.log(reach), mp.log(reach / nearest * (nearest + reach)) + 1, step)
    log_depths = [place - mp.exp(-place) - mp.log(nearest + reach) for place in places]
    depths = [mp.exp(log_depth) for log_depth in log_depths]
    weights = [
        -shape(mp.mpc(log_depth, mp.pi)).imag * depth * (1 + mp.exp(-place)) * step / mp.pi
        for place, log_depth, depth in zip(places, log_depths, depths, strict=True)
    ]

    def terms(x: Numeric) -> list[Numeric]:
        return [
            weight * mp.exp(-x * depth)
            for weight, depth in zip(weights, depths, strict=True)
            if x * depth < 2 * reach
        ]

    trial = terms(nearest)
    if abs(2 * mp.fsum(trial[::2]) / mp.fsum(trial) - 1) > mp.ldexp(1, 8 - wanted_bits() // 2):
        raise AccuracyError("the Levy density does not converge: the exponent is not smooth along its cut")
    return scale * shape.kernel.average(lambda v: mp.fsum(terms(size / v)) * exp(-size / v) / v, shape.n)
