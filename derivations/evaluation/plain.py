"""Rewrite the derivations' own functions in SymPy's."""

import sympy as sp

from ..algebra.calculus import is_numeric, short_sums_written_out
from ..algebra.repeated import Hyper, MeijerG, RepeatedHyper, RepeatedMeijerG
from ..functions import (
    UNKNOWN,
    Bell,
    GammaP,
    GammaPFall,
    InverseGammaP,
    LogPowerBesselK,
    SmallestRoot,
    Supremum,
    polynomial,
)
from ..methods.residues import LargeArgument
from ..symbols import u

ROOT_DIGITS = 50
_LONGEST_BELL = 20  # it has a term for each partition of its order


def plain(expression: sp.Expr) -> sp.Expr:
    if expression.has(GammaPFall):
        expression = expression.replace(sp.Integral, _by_terms_of_fall)
    for head, rewrite in (
        (InverseGammaP, _inverse_gamma_p),
        (GammaP, _gamma_p),
        (GammaPFall, _gamma_p_fall),
        (LargeArgument, lambda *arguments: LargeArgument(*arguments).doit()),
        (Hyper, RepeatedHyper),
        (MeijerG, RepeatedMeijerG),
        (SmallestRoot, _smallest_root),
        (Bell, _bell),
        (LogPowerBesselK, lambda *arguments: LogPowerBesselK(*arguments).doit()),
    ):
        if expression.has(head):
            expression = expression.replace(head, rewrite)
    return expression


def expandable(expression: sp.Expr) -> sp.Expr:
    """The same, in a form of which SymPy takes the series. Of Max it takes none, nor of lowergamma at 0."""
    if isinstance(expression, sp.Max):
        return expression.rewrite(sp.Piecewise)
    if expression.has(u) and not expression.has(sp.Integral):
        expression = expression.replace(sp.lowergamma, lambda a, x: x**a / a * sp.hyper([a], [a + 1], -x))
    return _cases_outermost(expression)


def _cases_outermost(expression: sp.Expr) -> sp.Expr:
    """SymPy's series of a product with a Piecewise in it quietly drops terms."""
    found = expression.atoms(sp.Piecewise)
    if len(found) > 1 and expression.is_Add:
        return sp.Add(*map(_cases_outermost, expression.args))
    if len(found) != 1 or expression in found:
        return expression
    (cases,) = found
    # Out of an integral or a sum, a condition would lose the variable that is bound there.
    if any(binder.has(cases) for binder in expression.atoms(sp.Integral, sp.Sum, sp.Product, sp.Subs)):
        return expression
    return sp.Piecewise(
        *((expression.xreplace({cases: e}), condition) for e, condition in cases.args), evaluate=False
    )


def _bell(order: sp.Expr, parts: sp.Expr, name: sp.Symbol) -> sp.Expr:
    """Written out, or else as the derivative that defines it."""
    value = sp.Function(name.name)
    if order.is_Integer and parts.is_Integer and order <= _LONGEST_BELL:
        return sp.bell(order, parts, [value(i + 1) for i in range(order)])
    i, x = sp.Symbol("i", integer=True, positive=True), sp.Symbol("x")
    series = short_sums_written_out(sp.Sum(value(i) * x**i / sp.factorial(i), (i, 1, order)))
    return sp.Subs(sp.Derivative(series**parts, (x, order)), x, 0) / sp.factorial(parts)


def _gamma_p(a: sp.Expr, x: sp.Expr) -> sp.Expr:
    return sp.lowergamma(a, x) / sp.gamma(a)


def _gamma_p_fall(a: sp.Expr, x: sp.Expr) -> sp.Expr:
    """From the power series of P, term by term."""
    series = x**a * sp.hyper([a, a], [a + 1, a + 1], -x) / (a * sp.gamma(a + 1))
    return series - _gamma_p(a, x) * (sp.log(x) - sp.digamma(a))


def _by_terms_of_fall(integrand: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
    """The two terms cancel far out. In one integrand, `evalf` would chase the digits of every such value."""
    for fall in integrand.atoms(GammaPFall):
        if not (weight := integrand / fall).has(GammaPFall):
            return sp.Add(*(sp.Integral(weight * term, *limits) for term in _gamma_p_fall(*fall.args).args))
    return sp.Integral(integrand, *limits)


def gamma_p_as_series(a: sp.Expr, x: sp.Expr) -> sp.Expr:
    """P(a, x) to divide by. At a whole or half-whole a, SymPy turns lowergamma into terms that cancel near x = 0."""
    if is_numeric(a) and not (2 * a).is_Integer:
        return _gamma_p(a, x)
    return x**a * sp.exp(-x) * sp.hyper([1], [a + 1], x) / sp.gamma(a + 1)


def _inverse_gamma_p(a: sp.Expr, p: sp.Expr) -> sp.Expr:
    """SymPy has no such function, so the root of P(a, y) = p is taken as a residue.

    Between the path y = s + i s / (s + a + 1) and its mirror image, P' has a positive real part. That region is
    convex, so it holds no other root. In a ratio of two residues, the error that the pole causes in quadrature cancels.
    """
    if a == 1:
        return -sp.log(1 - p)
    if a == sp.S.Half:
        return sp.erfinv(p) ** 2
    if is_numeric(a) and is_numeric(p):
        return _bisected(a, p) if 0 < p < 1 else sp.nan
    s = sp.Symbol("s", positive=True)

    def along(power: int, side: sp.Expr) -> sp.Expr:
        y = s + side * s / (s + a + 1)
        return y ** (a - 1 + power) * sp.exp(-y) * y.diff(s) / (_gamma_p(a, y) - p)

    above, below = (sp.Integral(sp.I * (along(i, sp.I) - along(i, -sp.I)), (s, 0, sp.oo)) for i in (1, 0))
    return above / below


def _bisected(a: sp.Expr, p: sp.Expr) -> sp.Expr:
    """The y at which P(a, y) = p, as a Float. Its logarithm is bisected, against the smaller of the two tails."""
    digits = ROOT_DIGITS + 20
    order, below, above = (e.evalf(digits) for e in (a, p * sp.gamma(a), (1 - p) * sp.gamma(a)))

    def is_short(logarithm: sp.Float) -> bool:
        y = sp.exp(logarithm)
        return bool(sp.lowergamma(order, y) < below if below < above else sp.uppergamma(order, y) > above)

    low, high = sp.Float(-1, digits), sp.Float(1, digits)
    while not is_short(low):
        low *= 2
    while is_short(high):
        high += 1
    while high - low > 10.0**-ROOT_DIGITS * max(1, -low * 1e-15):
        middle = (low + high) / 2
        low, high = (middle, high) if is_short(middle) else (low, middle)
    return sp.exp(low).evalf(ROOT_DIGITS)


def _with_rational_coefficients(expression: sp.Expr) -> sp.Poly:
    numbers = sp.Poly(expression, UNKNOWN).all_coeffs()
    return sp.Poly([e if e.is_Rational else sp.Rational(e.evalf(ROOT_DIGITS + 10)) for e in numbers], UNKNOWN)


def _roots(cubic: sp.Poly) -> list[sp.Expr]:
    """Those at or above zero, rising, as Floats."""
    ends = cubic.sqf_part().intervals(inf=0, eps=sp.Rational(1, 10 ** (3 * ROOT_DIGITS)), fast=True)
    return sorted(sp.Float(low, ROOT_DIGITS) for (low, _), _ in ends)


def supremum(function: Supremum) -> sp.Expr:
    """Its value, once the coefficients are numbers."""
    half = len(function.args) // 2
    above, below = (
        _with_rational_coefficients(polynomial(e)) for e in (function.args[:half], function.args[half:])
    )
    turns = _roots(above.diff() * below - above * below.diff())
    return max([above.LC() / below.LC(), *(above.eval(s) / below.eval(s) for s in (0, *turns))])


def _smallest_root(*coefficients: sp.Expr) -> sp.Expr:
    """Of a cubic that is negative or zero at 0, and has a root at or above 0."""
    c0, c1, c2, c3 = coefficients
    if c0 == 0:
        return sp.S.Zero
    if all(is_numeric(e) for e in coefficients) and not all(e.is_Rational for e in coefficients):
        return _roots(_with_rational_coefficients(polynomial(coefficients)))[0]
    # With s = -c0 / (y + c1 / 3), the root is the largest real y with y**3 = 3 p y + 2 q: Cardano's formulas.
    p, q = c1**2 / 9 - c0 * c2 / 3, c1**3 / 27 - c0 * c1 * c2 / 6 + c0**2 * c3 / 2
    up, down = (sp.cbrt(sign * q + sp.sqrt(q**2 - p**3)) for sign in (1, -1))
    # Not by acos, which SymPy takes for 0 at an exact number just below 1.
    angle = sp.atan2(sp.sqrt(p**3 - q**2), q)
    y = sp.Piecewise(
        (2 * sp.sqrt(p) * sp.cos(angle / 3), q**2 <= p**3),
        (up + p / up, q >= 0),
        (-down - p / down, True),
        evaluate=is_numeric(p) and is_numeric(q),
    )
    return -c0 / (y + c1 / 3)
