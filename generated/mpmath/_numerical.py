# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""E[psi(u V)] for a base exponent whose singularity is found numerically (Theorem 1)."""

from dataclasses import dataclass
from fractions import Fraction

from .._domains import outside_region
from ..errors import AccuracyError
from ._bases import Base, remembered
from ._evaluator import Numeric, wanted_bits
from ._exponent import STEEPEST_TILT
from ._kernel import Kernel
from ._precision import mp
from ._smooth_averages import beside_singularity, of_entire


def power_of(u: Numeric, power: Numeric | Fraction) -> Numeric:
    """u**power, but -inf at a real u < 0, where a stable clock's transform diverges."""
    return -mp.inf if isinstance(u, mp.mpf) and u < 0 else mp.power(u, power)


@dataclass(frozen=True)
class NumericalExponent:
    base: Base
    kernel: Kernel
    n: Numeric

    def at(self, u: Numeric) -> Numeric:
        return self._value(u * self.kernel.scale(self.n))

    by_quadrature = at

    def shifted(self, gap: Numeric) -> Numeric:
        """At u = abscissa + gap."""
        return self._value(gap * self.kernel.scale(self.n) - self.base.reach())

    def _value(self, x: Numeric) -> Numeric:
        if x.imag < 0:
            return mp.conj(self._value(mp.conj(x)))
        if not x:
            return x
        if x == mp.inf:
            return -self.base.jump_rate()
        reach = self.base.reach()
        if abs(x + reach) <= mp.ldexp(reach, 16 - mp.prec) < mp.inf:
            return self._at_abscissa()
        if isinstance(x, mp.mpf) and (x < -reach or x == -mp.inf):
            return mp.inf
        is_far_left = x.real < -(reach if reach < mp.inf else 1000 * self.base.unit())
        opening = self.base.opening() if is_far_left and isinstance(x, mp.mpc) else mp.pi
        if mp.arg(x + (reach if reach < mp.inf else 0)) > opening:
            raise outside_region(float(opening))
        return self._average(x, isinstance(x, mp.mpf))

    @remembered
    def _average(self, x: Numeric, is_real: bool) -> Numeric:
        exponent = self.base.towards(x)
        at_top = exponent(x)  # first, as the integrals for smaller points then build on this one's
        if not self.n:
            return at_top

        def integrand(fraction: Numeric, _: Numeric) -> Numeric:
            return exponent(x * fraction)

        mean = None
        if reach := self.base.reach():
            shortcut = of_entire if reach == mp.inf else beside_singularity
            mean = shortcut(self.kernel, self.n, integrand, x / self.base.unit())
        return self.kernel.integral(integrand, self.n, self._tilt(x)) if mean is None else mean

    def _tilt(self, x: Numeric) -> float:
        reach, unit = self.base.reach(), self.base.unit()
        if reach == mp.inf:  # the best tilt makes x V real near the end of the arc that dominates
            steps = min(int(mp.nint(mp.atan2(x.imag, abs(x.real)) * 6 / mp.pi)), 2)
            return steps * STEEPEST_TILT / 2 if x.imag > 3 * unit else 0
        return STEEPEST_TILT if mp.arg(x + reach) > (1 if self.base.is_narrow() else 2) else 0

    def _at_abscissa(self) -> Numeric:
        """The limit from the right."""
        bits = wanted_bits()
        with mp.extraprec(4 * bits):
            reach = self.base.reach()
            near, nearer = (self._average(reach * (mp.ldexp(1, -i * bits) - 1), True) for i in (3, 4))
        if nearer > 1.05 * near:  # a logarithm grows by a third
            return mp.inf
        if nearer - near > mp.ldexp(nearer, -bits):
            raise AccuracyError("could not decide whether the transform is finite at its abscissa")
        return nearer
