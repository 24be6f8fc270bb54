"""A kernel in the form that quadrature needs: as functions of a variable r on the whole real line."""

import sympy as sp
from sympy.codegen.cfunctions import log1p

from ..algebra.differences import Place, is_finite, is_negative
from ..algebra.stability import may_cancel, stabilise
from ..definitions import Kernel
from ..functions import Exprel, LogRatio
from ..symbols import r

_WITH_CUT = (sp.log, log1p, LogRatio, sp.atan, sp.asinh, sp.atanh)


def on_line(kernel: Kernel, smallest: sp.Expr, largest: sp.Expr, rises: bool) -> dict[str, sp.Expr]:
    """Stretching the support over the line turns powers at its ends into exponential tails."""
    multiplier, variable = kernel.multiplier, kernel.variable
    low, high = kernel.support.args[:2]
    y, sense, leeway = stretch(low, high)
    place, unit = Place(variable, y, (low, high)), stabilise(largest)
    bottom, top = (low, high) if rises else (high, low)
    direction = sense if rises else -sense

    fraction = sp.powsimp(multiplier.subs(variable, y) / largest)
    gap = sp.together(1 - fraction) if fraction.as_numer_denom()[1].is_Add else 1 - fraction
    density = _plain_or(kernel.density.subs(variable, y), place.value(kernel.density))
    formulas = {
        "weight": _through_logarithms(density * sense * y.diff(r)),
        "fraction": _plain_or(stabilise(fraction), place.value(multiplier) / unit),
        "gap": _plain_or(stabilise(gap), -place.change(multiplier, top) / unit),
    }
    if smallest != 0:
        rise = stabilise(fraction - smallest / largest)
        formulas["rise"] = _plain_or(rise, place.change(multiplier, bottom) / unit)
    formulas["slope"] = direction * _plain_or(
        sp.powsimp(largest * fraction.diff(r)), place.value(sp.powsimp(multiplier.diff(variable))) * y.diff(r)
    )
    if any(_has_cut(formulas[name]) for name in ("weight", "fraction", "gap")):
        formulas["leeway"] = leeway
    return formulas


def stretch(low: sp.Expr, high: sp.Expr) -> tuple[sp.Expr, int, sp.Expr]:
    """The variable in terms of r, the sign of its slope, and the Im r that turns it by a radian about an end."""
    if low == -sp.oo:
        return (r, 1, sp.S.One) if high == sp.oo else (high - sp.exp(r), -1, sp.S.One)
    if high == sp.oo:
        return low + sp.exp(r), 1, sp.S.One
    return low + sp.factor(high - low) * sp.exp(-sp.exp(r)), -1, Exprel(-sp.exp(r))


def _plain_or(plain: sp.Expr, careful: sp.Expr) -> sp.Expr:
    return careful if may_cancel(plain) and is_finite(careful) else plain


def _through_logarithms(product: sp.Expr) -> sp.Expr:
    """No factor can then overflow by itself."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(product))
    logs = (power * sp.log(stabilise(-base if is_negative(base) else base)) for base, power in powers)
    total = stabilise(sp.Add(*logs))
    expanded = sp.expand_log(total, force=True)  # which takes a negative factor apart
    total = (sp.expand_log(total) if expanded.has(sp.I) else expanded).replace(
        sp.log, lambda e: sp.loggamma(e.args[0]) if e.func == sp.gamma else sp.log(e)
    )
    return sp.exp(sp.expand_mul(total), evaluate=False)


def _has_cut(formula: sp.Expr) -> bool:
    """Whether a principal value in it would jump if r left the real axis too far."""
    bases = [power.base for power in formula.atoms(sp.Pow) if not power.exp.is_Integer]
    bases += [f.args[0] for f in formula.atoms(sp.Function) if isinstance(f, _WITH_CUT)]
    return any(base.has(r) and not isinstance(base, Exprel) for base in bases)
