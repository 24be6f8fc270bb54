"""E[V**m] for a multiplier P(order, rate * y), which SymPy cannot integrate: the C(m, n) of Corollary 2."""

from fractions import Fraction
from functools import cache
from math import comb
from typing import NamedTuple

import sympy as sp

from ..algebra.calculus import in_common_functions, integral, tidy
from ..analysis.multiplier import Multiplier
from ..functions import GammaP, Hyper, InverseGammaP, Words, word_counts
from ..symbols import m, n, v, whole_n
from .gamma_products import gamma_product

j, k = sp.symbols("j k", integer=True, nonnegative=True)

MOST_WORK = 10**9  # for m**3 * order**2, in an exact value: a few seconds


class Expansion(NamedTuple):
    """1 - V is the sum of `weight` over k < `order`. Against the density, `integrand` gives leading * ratio**k."""

    order: sp.Expr
    weight: sp.Expr
    integrand: sp.Expr
    leading: sp.Expr
    ratio: sp.Expr

    @property
    def term(self) -> sp.Expr:
        above, below = sp.fraction(self.ratio)
        return sp.powsimp(self.leading * above**k * below**-k)


def _incomplete_gamma(multiplier: Multiplier) -> GammaP | None:
    """V, if it is P(order, rate * y) on the half-line."""
    y, low, high = multiplier.limits
    function = multiplier.kernel.multiplier.replace(sp.lowergamma, lambda a, e: GammaP(a, e) * sp.gamma(a))
    if not isinstance(function, GammaP) or (low, high) != (0, sp.oo):
        return None
    return None if function.args[0].has(y) or (function.args[1] / y).has(y) else function


@cache
def _weight(function: GammaP, index: sp.Expr) -> sp.Expr:
    """P(index, s) - P(index + 1, s). It vanishes at s = 0, and by parts it is the slope of the second."""
    s = sp.Dummy(positive=True)
    weight = GammaP(index + 1, s).diff(s)
    assert sp.gammasimp(sp.expand((GammaP(index, s) - GammaP(index + 1, s) - weight).diff(s) / weight)) == 0
    return weight.subs(s, function.args[1])


@cache
def _on_half_line(integrand: sp.Expr, y: sp.Symbol) -> sp.Expr | None:
    return integral("a term of C(m, n)", sp.powsimp(sp.expand_power_base(integrand)), (y, 0, sp.oo))


def expansion(multiplier: Multiplier) -> Expansion | None:
    """None unless the order is whole at each whole n, and the terms are fractions in geometric progression."""
    function, y = _incomplete_gamma(multiplier), multiplier.kernel.variable
    if function is None or not function.args[0].subs(n, whole_n).is_integer:
        return None
    order = function.args[0]
    weight = _weight(function, k)
    # The sum of the weights is a polynomial times this factor. Its j-th power has Words(k, j, order) such terms.
    decay = weight.subs(k, 0)
    integrand = sp.powsimp(decay ** (j - 1) * weight)
    term = _on_half_line(integrand * multiplier.kernel.density, y)
    if term is None:
        return None
    term = sp.expand_power_base(term)
    leading, ratio = (sp.factor(tidy(e)) for e in (term.subs(k, 0), term.subs(k, k + 1) / term))
    if ratio.has(k) or not all(e.subs({j: 2, n: 5}).is_Rational for e in (leading, ratio)):
        return None
    return Expansion(order, weight, integrand, leading, ratio)


def rational_moment(multiplier: Multiplier) -> sp.Expr | None:
    """E[V**m] as a finite sum, for whole m and n: (2.3.2)."""
    parts = expansion(multiplier)
    if parts is None:
        return None
    complement_moment = sp.Sum(Words(k, j, parts.order) * parts.term, (k, 0, j * (parts.order - 1)))
    # The binomial theorem, for V**m = (1 - (1 - V))**m.
    return sp.Sum((-1) ** j * sp.binomial(m, j) * complement_moment, (j, 0, m))


def exact_moment(multiplier: Multiplier, power: int, degree: int) -> sp.Rational | None:
    """The value of `rational_moment`, in whole numbers, which are far quicker. None beyond MOST_WORK."""
    parts = expansion(multiplier)
    if parts is None or power**3 * (order := int(parts.order.subs(n, degree))) ** 2 > MOST_WORK:
        return None
    total = Fraction(0)
    for i in range(power + 1):
        leading, ratio = (e.subs({j: i, n: degree}) for e in (parts.leading, parts.ratio))
        counts, scaled, above = word_counts(i, order), 0, 1
        for count in counts:
            scaled, above = scaled * ratio.q + count * above, above * ratio.p
        total += (
            (-1) ** i
            * comb(power, i)
            * Fraction(leading.p * scaled, leading.q * ratio.q ** (len(counts) - 1))
        )
    return sp.Rational(total.numerator, total.denominator)


def by_parts(multiplier: Multiplier) -> sp.Expr | None:
    """E[V**m] is the integral of m V**(m - 1) times this: the slope of V, times the chance to exceed y."""
    function, y = _incomplete_gamma(multiplier), multiplier.kernel.variable
    if function is None:
        return None
    s = sp.Dummy(positive=True)
    tail = _on_half_line(multiplier.kernel.density.subs(y, y + s), s)
    return None if tail is None else sp.powsimp(function.diff(y) * tail)


def first_moment(multiplier: Multiplier) -> sp.Expr | None:
    """C(1, n), at any real n."""
    integrand = by_parts(multiplier)
    return None if integrand is None else _on_half_line(integrand, multiplier.kernel.variable)


def second_moment_term(multiplier: Multiplier) -> tuple[sp.Expr, sp.Expr] | None:
    """V is the sum of the weights at order + k, over k >= 0. This is the k-th term of E[V**2], and its integral."""
    function, rest = _incomplete_gamma(multiplier), by_parts(multiplier)
    if function is None or rest is None:
        return None
    integrand = 2 * _weight(function, function.args[0] + k) * rest
    term = _on_half_line(integrand, multiplier.kernel.variable)
    return None if term is None else (integrand, term)


def second_moment(multiplier: Multiplier) -> sp.Expr | None:
    """C(2, n), at any real n."""
    found = second_moment_term(multiplier)
    if found is None:
        return None
    series = gamma_product(sp.expand_power_exp(found[1]) * sp.gamma(k + 1), k)
    return series and sp.powsimp(found[1].subs(k, 0)) * Hyper.of(*series.sides(), series.growth)


def elementary_moment(multiplier: Multiplier, degree: sp.Expr) -> sp.Expr | None:
    """C(m, 1), at any real m: where the order is 1, V has an elementary density."""
    function = _incomplete_gamma(multiplier)
    if function is None or function.args[0].subs(n, degree) != 1 or multiplier.density is None:
        return None
    density = multiplier.density.subs(n, degree).replace(InverseGammaP, lambda _, p: -sp.log(1 - p))
    return in_common_functions(integral("C(m, 1)", v**m * density, (v, 0, 1)))


def closed_moment(multiplier: Multiplier, power: sp.Expr, degree: sp.Expr) -> sp.Expr | None:
    """E[V**power] at this positive degree, if any method gives it in closed form."""
    if power == 0:
        return sp.S.One
    found = multiplier.moment
    if found is None and power == 1:
        found = first_moment(multiplier)
    if found is None and degree.is_number:
        found = elementary_moment(multiplier, degree)
    if found is None and power.is_Integer and degree.is_Integer:
        found = exact_moment(multiplier, int(power), int(degree))
    if found is None and power == 2:
        found = second_moment(multiplier)
    return None if found is None else found.xreplace({m: power, n: degree})
