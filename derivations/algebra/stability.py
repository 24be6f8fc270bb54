"""Rewrite an expression so that floating point does not cancel in it."""

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ..functions import (
    Expm1Over,
    Expm1OverSlope,
    Exprel,
    GammaP,
    GammaQ,
    InverseGammaP,
    InverseGammaQ,
    LogMixture,
)
from ..symbols import r, w, x


def _difference(total: sp.Expr) -> sp.Expr:
    """1 - P is Q, and exp(a) - exp(b) is exp(b) expm1(a - b)."""
    if len(total.args) != 2:
        return total
    for first, second in (total.args, total.args[::-1]):
        ratio = sp.powsimp(-first / second)
        if isinstance(ratio, GammaP):
            return second * GammaQ(*ratio.args)
        base, exponent = ratio.as_base_exp()
        is_power = exponent.free_symbols or base == sp.E
        if is_power and base.is_positive and not first.is_number:
            return -second * expm1(stabilise(exponent * sp.log(base)), evaluate=False)
    return total


def _logarithm(argument: sp.Expr) -> sp.Expr:
    if argument.is_Add and sp.S.One in argument.args:
        return log1p(argument - 1, evaluate=False)
    for factor in sp.Mul.make_args(argument):
        if isinstance(factor, expm1):  # log(1 - exp(-x)) must outlast the underflow of x
            (inner,) = factor.args
            return sp.expand_log(sp.log(argument / factor * inner), force=True) + sp.log(Exprel(inner))
    return sp.log(argument)


def _quotient(product: sp.Expr) -> sp.Expr:
    """expm1(c w) / c has a removable singularity at c = 0, and expm1(w) / exp(w) overflows needlessly."""
    for factor in product.args:
        if isinstance(factor, expm1):
            if sp.exp(-factor.args[0]) in product.args:
                return product / factor * sp.exp(factor.args[0]) * -expm1(-factor.args[0], evaluate=False)
            for c in sp.Mul.make_args(factor.args[0]):
                if c.is_Symbol and c not in (r, w, x) and 1 / c in product.args:
                    return product / factor * c * Expm1Over(c, factor.args[0] / c)
    return product


def _inverse(a: sp.Expr, level: sp.Expr) -> sp.Expr:
    return InverseGammaQ(a, 1 - level) if level.is_Add and 1 in level.args else InverseGammaP(a, level)


def stabilise(expression: sp.Expr) -> sp.Expr:
    expression = sp.factor_terms(expression, clear=False).replace(lambda e: e.is_Add, _difference)
    expression = expression.replace(InverseGammaP, _inverse)
    return expression.replace(sp.log, _logarithm).replace(lambda e: e.is_Mul, _quotient)


def _has_difference(expression: sp.Expr) -> bool:
    """Whether terms of opposite signs might cancel. In an exponent that is harmless, and 1 - x is then exact."""
    if expression.is_Add and len(expression.args) == 2 and any((-term).is_Symbol for term in expression.args):
        return any(not (term.is_Integer or (-term).is_Symbol) for term in expression.args)
    if expression.is_Add and len({term.could_extract_minus_sign() for term in expression.args}) > 1:
        return True
    if isinstance(expression, sp.exp):
        return any(map(_has_difference, expression.atoms(sp.log)))
    return any(map(_has_difference, expression.args[:1] if expression.is_Pow else expression.args))


def may_cancel(expression: sp.Expr) -> bool:
    """By a difference, or near a zero of a sine or cosine."""
    return _has_difference(expression) or expression.has(sp.sin, sp.cos)


def vanishes_cleanly(expression: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether the zero at variable = 0 comes from a factor, rather than from terms that cancel."""
    if expression.is_Add:
        return all(vanishes_cleanly(term, variable) for term in expression.args)
    if expression.is_Mul:
        regular = all(factor.subs(variable, 0).is_finite is not False for factor in expression.args)
        return regular and any(vanishes_cleanly(factor, variable) for factor in expression.args)
    if isinstance(expression, expm1 | log1p | Expm1Over | Expm1OverSlope | LogMixture):
        return vanishes_cleanly(expression.args[-1], variable)
    return bool(expression == variable)
