"""A mean over V as an Integral that SymPy's quadrature can take."""

import sympy as sp
from sympy.core.function import AppliedUndef

from .functions import GammaP, InverseGammaP
from .multiplier import Multiplier
from .plain import gamma_p_as_series
from .symbols import V, n, p, v

_s = sp.Symbol("s", positive=True)


def divides_by_v(integrand: sp.Expr) -> bool:
    """Then V needs its own digits near 0, and must not get there doubly fast: exp(-1 / V) would never be evaluated."""
    powers = any(power.base == V and power.exp.is_negative for power in integrand.atoms(sp.Pow))
    return powers or any(call.func.__name__ == "function" for call in integrand.atoms(AppliedUndef))


def mean(multiplier: Multiplier, integrand: sp.Expr, degree: sp.Expr = n) -> sp.Expr:
    """Over the kernel's own variable, unless that would mislead at this degree. The result keeps the symbol n."""
    kernel, (y, low, high) = multiplier.kernel, multiplier.limits
    steep = high == sp.oo and divides_by_v(integrand) and not kernel.multiplier.has(GammaP)
    value = kernel.multiplier
    if divides_by_v(integrand):
        value = value.replace(GammaP, gamma_p_as_series)
    whole = integrand.subs(V, value) * kernel.density
    power = _power_at_zero(kernel.density, y) + 1 if low == 0 else sp.S.One
    if degree.is_number and (power.subs(n, degree) - 1).is_negative:
        # Quadrature would quietly lose the mass that the density has next to 0.
        point = sp.asinh(_s ** (1 / power)) if steep else _s ** (1 / power)
        changed = sp.powsimp(sp.powdenest(whole.subs(y, point) * point.diff(_s)), combine="exp")
        return sp.Integral(changed, (_s, 0, high if high == sp.oo else high**power))
    bounded = over_bounded_variable(multiplier, integrand) if steep else None
    return sp.Integral(whole, multiplier.limits) if bounded is None else bounded


def _power_at_zero(density: sp.Expr, y: sp.Symbol) -> sp.Expr:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.expand_power_base(density)))
    return sp.Add(*(power for base, power in powers if base == y and not power.has(y)))


def over_bounded_variable(multiplier: Multiplier, integrand: sp.Expr) -> sp.Expr | None:
    """Over V itself, or else over a uniform variable, where either needs no inverse of P."""
    if multiplier.density is not None and not multiplier.density.has(InverseGammaP):
        return sp.Integral(
            integrand.subs(V, v) * multiplier.density, (v, multiplier.smallest, multiplier.largest)
        )
    if multiplier.quantile is not None and not multiplier.quantile.has(InverseGammaP):
        return sp.Integral(integrand.subs(V, multiplier.quantile), (p, 0, 1))
    return None
