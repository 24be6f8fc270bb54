"""An exponent as amplitude * shape(u / scale): the form in which it is averaged numerically."""

from dataclasses import dataclass
from functools import partial

import sympy as sp
from sympy.codegen.cfunctions import expm1

from ..algebra.calculus import samples
from ..algebra.stability import may_cancel, stabilise, vanishes_cleanly
from ..definitions import Subordinator
from ..functions import Expm1Over, LogBesselK, LogBesselRatio, LogMixture
from ..symbols import u, w, x, z

_MOST_MULTIPLES = 20


@dataclass(frozen=True)
class NormalForm:
    amplitude: sp.Expr
    scale: sp.Expr
    shape: sp.Expr  # in w = log(1 + u / scale) if branched, else in x = u / scale
    branched: bool  # the transform is singular at u = -scale
    periodic: bool  # shape(x + 2 pi i) = shape(x)
    mild: bool  # one branch point, no pole, and on the cut an imaginary part of one sign, which gives the density
    cancels: bool  # at small arguments, so that a series has to take over

    @property
    def variable(self) -> sp.Symbol:
        return w if self.branched else x

    @property
    def parameters(self) -> list[sp.Symbol]:
        return sorted(self.shape.free_symbols - {self.variable}, key=str)

    def of_variable(self, power: sp.Expr) -> sp.Expr:
        """A power of scale + u, or an exponential of u, over its value at 0 and in the shape's variable."""
        point = self.scale * (sp.exp(w) - 1 if self.branched else x)
        slope = sp.simplify(sp.powsimp(power.diff(u) / power).subs(u, point) * point.diff(self.variable))
        return sp.exp(slope * self.variable)

    def split(self, density: sp.Expr) -> tuple[sp.Expr, sp.Expr, bool]:
        """The Levy density as a factor and a function of scale * z, which is written z, and whether it is damped.

        If it is, the function leaves out a factor exp(-z), and is then a sum of powers that cannot be high.
        """
        scaled = sp.factor_terms(sp.expand_power_base(density.subs(z, z / self.scale)))
        factor, shape = scaled.as_independent(z, as_Add=False)
        undamped = sp.powsimp(sp.expand_mul(shape * sp.exp(z)))
        powers = [
            term.as_independent(z, as_Add=False)[1].as_base_exp() for term in sp.Add.make_args(undamped)
        ]
        damped = all(base == 1 or (base == z and (power - 4).is_negative) for base, power in powers)
        return sp.powsimp(factor), undamped if damped else shape, damped

    @property
    def residue(self) -> sp.Expr | None:
        """Of the pole, if the shape is a multiple of exp(-w) plus a constant."""
        residue = sp.simplify(-self.shape.rewrite(sp.exp).diff(w) * sp.exp(w)) if self.shape.has(expm1) else w
        return residue if self.branched and residue.is_number else None

    @property
    def is_exponential(self) -> bool:
        """Whether all jumps have one size."""
        return bool(self.shape == expm1(-x, evaluate=False))

    @property
    def has_plain_discontinuity(self) -> bool:
        """Whether the imaginary part on the cut comes out free of cancellation, with no pole to add to it."""
        core = self.shape.as_coeff_Mul()[1]
        return self.mild and (core == w or (isinstance(core, Expm1Over) and core.args[1] == w))

    @property
    def keeps_faint_imaginary_parts(self) -> bool:
        """Whether doubles give the imaginary part on the cut its own digits, however large the real part is."""
        core = self.shape.as_coeff_Mul()[1]
        return self.has_plain_discontinuity or (isinstance(core, LogBesselRatio) and core.args[2] == w / 2)


def normal_form(clock: Subordinator, exponent: sp.Expr) -> NormalForm:
    places = branch_points(clock, exponent)
    mild = len(places) == 1 and _is_mild(clock, exponent, places[0])
    exponent = exponent.replace(sp.besselk, lambda order, e: sp.exp(LogBesselK(order, e)))
    if places:
        scale, variable, one_plus = sp.Min(*places), w, sp.Dummy(positive=True)
        if len(places) > 1:
            exponent = _pole_by_pole(exponent) if exponent.is_rational_function(u) else exponent
            exponent = exponent.replace(lambda e: e.is_Add and e.has(u), partial(_in_log_mixture, scale))
        scaled = exponent.subs(u, scale * (one_plus - 1))
        scaled = scaled.replace(
            lambda e: e.is_Add and e.is_rational_function(one_plus) and e.has(one_plus), sp.factor
        )
        scaled = sp.expand_log(sp.expand_power_base(scaled)).subs(one_plus, sp.exp(w))
        scaled = _in_bessel_ratios(scaled)
    else:
        rates = {-sp.diff(power.args[0], u) for power in exponent.atoms(sp.exp) if power.has(u)}
        scale = 1 / _unit(sorted((rate for rate in rates if not rate.has(u)), key=sp.default_sort_key))
        if clock.atoms:
            exponent = sp.Add(
                *(rate * expm1(-u * size, evaluate=False) for size, rate in clock.atoms.items())
            )
        variable, scaled = x, exponent.subs(u, scale * x)
    amplitude, shape = stabilise(scaled).as_independent(variable, as_Add=False)
    if amplitude.could_extract_minus_sign():
        amplitude, shape = -amplitude, -shape
    periodic = not places and _is_periodic(scaled.rewrite(sp.exp))
    return NormalForm(
        amplitude, scale, shape, bool(places), periodic, mild, not vanishes_cleanly(shape, variable)
    )


def _unit(sizes: list[sp.Expr]) -> sp.Expr:
    """A jump size of which all are small whole multiples, which makes the shape periodic; or else the largest."""
    if not sizes:
        return sp.S.One
    ratios = [size / sizes[0] for size in sizes]
    if all(ratio.is_Rational for ratio in ratios) and max(ratios) <= _MOST_MULTIPLES * sp.gcd(ratios):
        return sizes[0] * sp.gcd(ratios)
    return sp.Max(*sizes)


def _is_periodic(shape: sp.Expr) -> bool:
    return bool(sp.expand(shape.subs(x, x + 2 * sp.pi * sp.I) - shape) == 0)


def _pole_by_pole(exponent: sp.Expr) -> sp.Expr:
    """In partial fractions, unless those would blow up where two poles meet."""
    parts = [sp.factor(part) for part in sp.Add.make_args(sp.apart(sp.cancel(exponent / u), u))]
    return sp.factor(exponent) if any(may_cancel(sp.denom(part)) for part in parts) else u * sp.Add(*parts)


def _in_log_mixture(scale: sp.Expr, total: sp.Expr) -> sp.Expr:
    """p + q u, for one of several branch points, in terms of w."""
    constant, slope = total.subs(u, 0), total.diff(u)
    if slope.has(u) or not constant.is_positive:
        return total
    return constant * sp.exp(LogMixture(scale * slope / constant, w))


def _in_bessel_ratios(shape: sp.Expr) -> sp.Expr:
    """Each Bessel function against its value at 0. K is even in its order: take the sign that leaves least over."""
    for bessel in sorted((e for e in shape.atoms(LogBesselK) if e.has(w)), key=sp.default_sort_key):
        order, start = bessel.args[0], bessel.args[1].subs(w, 0)
        s = sp.expand_log(sp.log(sp.simplify(bessel.args[1] / start)), force=True)
        if order.has(w) or s.diff(w).has(w):
            continue
        equals = (LogBesselRatio(o, start, s) + o * s + LogBesselK(order, start) for o in (order, -order))
        shape = min((sp.expand_mul(shape.xreplace({bessel: e})) for e in equals), key=sp.count_ops)
    return shape


def _is_mild(clock: Subordinator, exponent: sp.Expr, scale: sp.Expr) -> bool:
    for values in samples(clock.parameters):
        near, nearer = (
            exponent.subs(u, scale * (sp.Rational(1, 10**digits) - 1)).subs(values).evalf(15)
            for digits in (10, 20)
        )
        if not abs(nearer) < 3 * abs(near):  # a logarithm doubles
            return False
        if any(logarithm.has(sp.besselk) for logarithm in exponent.atoms(sp.log)):
            continue  # its principal value says nothing of the sign
        on_cut = (exponent.subs(u, -scale * (1 + sp.Integer(3) ** i)).subs(values) for i in range(-3, 14))
        if any(sp.im(value.evalf(15)).is_positive for value in on_cut):  # the integral along it would cancel
            return False
    return True


def branch_points(clock: Subordinator, exponent: sp.Expr) -> list[sp.Expr]:
    """How far below zero a root, logarithm or denominator has a polynomial in u vanish."""
    powers = [e for e in exponent.atoms(sp.Pow) if e.base.has(u) and not (e.exp.is_Integer and e.exp > 0)]
    arguments = [e.base for e in powers] + [
        e.args[-1] for e in exponent.atoms(sp.log, sp.besselk) if e.has(u)
    ]
    values = next(samples(clock.parameters))
    bases = (factor.as_base_exp()[0] for e in arguments for factor in sp.Mul.make_args(sp.factor(e)))
    roots = {root for base in bases if base.has(u) and base.is_polynomial(u) for root in sp.roots(base, u)}
    return sorted((-root for root in roots if root.subs(values).evalf().is_negative), key=sp.default_sort_key)
