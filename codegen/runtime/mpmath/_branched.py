"""The regulated exponent of a clock whose transform has a cut, as a function of w = log(1 + u / |abscissa|)."""

from ._elementary import log1p
from ._evaluator import Numeric, wanted_bits
from ._exponent import STEEPEST_TILT, Exponent, Shape
from ._precision import mp
from ._quadrature import integrate_function
from ._smooth_averages import beside_singularity


class BranchedExponent(Exponent):
    """The base clock's branch point is at u = -scale, and its shape takes w."""

    def __init__(self, shape: Shape, scale: Numeric) -> None:
        self.shape = shape
        self.reach = scale / shape.kernel.scale(shape.n)

    def at(self, u: Numeric) -> Numeric:
        return self._value(u / self.reach, (u + self.reach) / self.reach)

    by_quadrature = at

    def shifted(self, gap: Numeric) -> Numeric:
        """At u = abscissa + gap."""
        return self._value((gap - self.reach) / self.reach, gap / self.reach)

    def _value(self, z: Numeric, one_plus: Numeric) -> Numeric:
        if isinstance(z, mp.mpf) and one_plus < 0:
            return mp.inf
        if z.imag < 0:
            return mp.conj(self._value(mp.conj(z), mp.conj(one_plus)))
        if not mp.isnormal(z):
            return self.shape(z.real) if z or self.shape.power else z

        def integrand(fraction: Numeric, gap: Numeric) -> Numeric:
            scaled = z * fraction
            return self.shape(log1p(scaled) if scaled.real > -0.5 else mp.log(gap + one_plus * fraction))

        near_cut = one_plus.real < 0 and one_plus.imag < -2 * one_plus.real
        return self.shape.integral(integrand, STEEPEST_TILT if near_cut else 0, beside_singularity, z)

    def across_pole(self, depth: Numeric, residue: Numeric) -> Numeric:
        """`across_cut` for a shape that is residue * exp(-w) plus a constant: the pole spreads like V."""
        spread = self.shape.kernel.density_at(depth / self.reach, self.shape.n) if self.shape.n else 0
        return -mp.pi * residue * spread

    def across_cut(self, depth: Numeric) -> Numeric:
        """The imaginary part at u = abscissa - depth + 0i, to its own relative accuracy."""
        kernel, n, odds = self.shape.kernel, self.shape.n, depth / self.reach
        if not n:
            return self.shape(mp.mpc(mp.log(odds), mp.pi)).imag
        # Only multipliers so large that u V lies on the cut add to it: those beyond `start`.
        start, edges = kernel.locate(odds, n), kernel.edges(n)
        towards_top, top, bottom = (-1, edges[0], edges[-1]) if kernel.falls(n) else (1, edges[-1], edges[0])
        if start is None or towards_top * (start - bottom) <= 0:
            return self.shifted(mp.mpc(-depth)).imag

        def integrand(log_offset: Numeric) -> Numeric:
            r = start + towards_top * mp.exp(log_offset)
            excess = abs(odds * kernel.fraction(r, n) - kernel.gap(r, n)) or mp.eps * odds
            return self.shape(mp.mpc(mp.log(excess), mp.pi)).imag * kernel.weight(r, n) * mp.exp(log_offset)

        farthest = mp.log(max(towards_top * (top - start), 3 * towards_top * start))  # even past `top`
        marks = [-(mp.mpf(2) ** power) for power in range(wanted_bits().bit_length() + 1, -1, -1)]
        marks += [mp.mpf(mark) for mark in range(1, int(farthest), 2)]
        return integrate_function(integrand, [*(x for x in marks if x < farthest), farthest], wanted_bits())
