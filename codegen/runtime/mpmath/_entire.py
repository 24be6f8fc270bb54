"""The regulated exponent of a clock whose transform has no singularity."""

from ._evaluator import Numeric
from ._exponent import STEEPEST_TILT, Exponent, Shape
from ._precision import mp
from ._smooth_averages import of_entire


class EntireExponent(Exponent):
    """For a clock with no branch point. The shape takes z = u / scale."""

    def __init__(self, shape: Shape, scale: Numeric) -> None:
        self.shape = shape
        self.reach = scale / shape.kernel.scale(shape.n)

    def at(self, u: Numeric) -> Numeric:
        if u.imag < 0:
            return mp.conj(self.at(mp.conj(u)))
        z = u / self.reach
        if not mp.isnormal(z):
            return self.shape(z) if z or self.shape.power else z
        # The best tilt makes z V real near the end of the arc that dominates.
        steps = 0 if z.imag < 3 else min(int(mp.nint(mp.atan2(z.imag, abs(z.real)) * 6 / mp.pi)), 2)
        return self.shape.integral(
            lambda fraction, _: self.shape(z * fraction),
            steps * STEEPEST_TILT / 2,
            of_entire,
            z,
            fades=self.shape.power > 0,
        )

    by_quadrature = at
