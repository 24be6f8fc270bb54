"""Sum the regulated exponent's Taylor series in closed form: the transforms of Propositions 1 and 2.

Regulation multiplies the k-th cumulant by rho(k, n), so the series is that of (2.1) with one more factor.
"""

from typing import NamedTuple

import sympy as sp

from ..algebra.calculus import is_finished, tidy
from ..functions import Hyper, MeijerG
from ..symbols import j, k, m, n, u, x
from .gamma_products import gamma_product


class Summed(NamedTuple):
    expression: sp.Expr  # in x
    x: sp.Expr  # a multiple of u, or of z
    family: str


def sum_series(cumulant: sp.Expr, moment: sp.Expr, *, as_pfq: bool = False) -> Summed | None:
    """The sum over k >= 1 of cumulant(k) moment(k) (-u)**k / k!; `as_pfq` leaves it a power series."""
    coefficient = regulated_coefficient(cumulant, moment)
    parts = gamma_product(coefficient, k)
    if parts is None:
        return None
    level = without_growth(coefficient, parts.growth)
    summed = None if as_pfq else _by_partial_fractions(level)
    family = "polylog" if summed is not None and summed.has(sp.polylog) else "hypergeometric"
    summed = _hypergeometric(level) if summed is None else summed
    return None if summed is None else Summed(summed, parts.growth * u, family)


def regulated_coefficient(cumulant: sp.Expr, moment: sp.Expr) -> sp.Expr:
    """Of (-u)**k."""
    return tidy(cumulant.subs(m, k) / sp.gamma(k + 1)) * moment.subs(m, k)


def without_growth(coefficient: sp.Expr, growth: sp.Expr) -> sp.Expr:
    """The coefficient of (-x)**k, where x = growth * u."""
    return sp.powsimp(sp.expand_power_exp(coefficient) / sp.expand_power_base(growth**k))


def _hypergeometric(level: sp.Expr) -> sp.Expr | None:
    """The sum over k >= 1 of level(k) (-x)**k.

    Gamma(k + a) / Gamma(a) is the rising factorial, so the shifts are the parameters of a pFq.
    """
    for first in (0, 1):
        leading = tidy(level.subs(k, first))
        parts = gamma_product(level.subs(k, k + first) * sp.gamma(k + 1), k)
        if parts is not None and leading != 0 and not leading.has(sp.zoo, sp.nan):
            series = Hyper.of(*parts.sides(), -x)
            return leading * (series - 1) if first == 0 else -leading * x * series
    return None


def rational_part(level: sp.Expr) -> tuple[sp.Expr, sp.Expr, list[sp.Expr]] | None:
    """`level` as a constant, a rational function of k, and at most one tower (k + q)**-n."""
    constant, varying = level.as_independent(k, as_Add=False)
    towers = [f for f in sp.Mul.make_args(varying) if f.is_Pow and f.exp == -n and (f.base - k).is_Integer]
    rational = varying / sp.Mul(*towers)
    return (constant, rational, towers) if len(towers) <= 1 and rational.is_rational_function(k) else None


def tower_weights(shift: sp.Expr, q: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Of 1 / (k + shift) and of 1 / (k + q)**j, in the partial fractions of 1 / ((k + shift) (k + q)**n).

    One is the residue at k = -shift; the others come from the geometric series of 1 / (k + shift) about k = -q.
    """
    return (q - shift) ** -n, -((q - shift) ** (j - n - 1))


def _by_partial_fractions(level: sp.Expr) -> sp.Expr | None:
    """Each partial fraction sums by itself."""
    parts = rational_part(level)
    if parts is None:
        return None
    constant, rational, towers = parts
    total = sp.S.Zero
    for fraction in sp.Add.make_args(sp.apart(rational, k)):
        weight, pole = fraction.as_independent(k, as_Add=False)
        base, power = pole.as_base_exp() if pole.has(k) else (k, 0)
        if power > 0 or base.diff(k).has(k):
            return None
        weight, shift = weight * base.diff(k) ** power, sp.expand(base.subs(k, 0) / base.diff(k))
        part = _with_tower(shift, -power, towers[0].base - k) if towers else _power_sum(shift, -power)
        if part is None:
            return None
        total += sp.expand_mul(weight * part)
    return constant * total


def _with_tower(shift: sp.Expr, order: sp.Expr, q: sp.Expr) -> sp.Expr | None:
    """The sum of (-x)**k / ((k + shift)**order (k + q)**n)."""
    if order == 0 or shift == q:
        return _power_sum(q, n + order)
    if order != 1:
        return None
    residue, weight = tower_weights(shift, q)
    simple, layer = residue * _power_sum(shift, 1), sp.expand_mul(weight * _power_sum(q, j))
    higher = (
        sp.Sum(term, (j, 2, n)) if term.has(sp.polylog) else sp.summation(term, (j, 2, n))
        for term in sp.Add.make_args(layer)
    )
    return simple + sp.expand_func(layer.subs(j, 1)) + sp.Add(*map(sp.factor_terms, higher))


def _power_sum(shift: sp.Expr, order: sp.Expr) -> sp.Expr:
    """The sum over k >= 1 of (-x)**k / (k + shift)**order."""
    if order == 0:
        return -x / (1 + x)
    if shift.is_Integer and shift >= 0:
        head = sp.Add(*((-x) ** i / sp.Integer(i) ** order for i in range(1, shift + 1)))
        return sp.expand_func((sp.polylog(order, -x) - head) / (-x) ** shift)
    parts = gamma_product(sp.gamma(k + 1) / (k + 1 + shift) ** order, k)
    assert parts is not None
    return -x / sp.factor(1 + shift) ** order * Hyper.of(*parts.sides(), -x)


def grows_with_degree(expression: sp.Expr) -> bool:
    """Whether n counts parameters or terms, and so has to be whole."""
    counts = [count for f in expression.atoms(Hyper, MeijerG) for side in f.args[:2] for _, count in side]
    counts += [f.args[0] for f in expression.atoms(sp.polylog)]
    return expression.has(sp.Sum) or any(count.has(n) for count in counts)


def in_simpler_functions(expression: sp.Expr) -> sp.Expr | None:
    """The same without pFq, where SymPy's tables have it."""
    written_out = expression.replace(lambda e: isinstance(e, Hyper | sp.Sum), lambda e: e.doit())
    expanded = sp.hyperexpand(written_out).replace(
        sp.polylog, lambda s, e: sp.expand_func(sp.polylog(s, sp.unpolarify(e)))
    )
    # On the principal sheet, Ei(x exp(i pi)) = i pi - E1(x) and log(x exp(i pi)) = i pi + log(x).
    turned = x * sp.exp_polar(sp.I * sp.pi)
    expanded = expanded.subs(
        {sp.Ei(turned): sp.I * sp.pi - sp.E1(x), sp.log(turned): sp.I * sp.pi + sp.log(x)}
    )
    return expanded if is_finished(expanded) and not expanded.has(Hyper, sp.I) else None
