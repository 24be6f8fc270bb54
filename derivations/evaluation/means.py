"""A mean over V as an Integral that SymPy's quadrature can take."""

import sympy as sp
from sympy.core.function import AppliedUndef

from ..analysis.multiplier import Multiplier
from ..functions import GammaP, InverseGammaP
from ..symbols import V, n, p, v
from .plain import gamma_p_as_series

_LONGEST_EXPANSION = 5  # SymPy writes P(n, y) as n terms that cancel


def divides_by_v(integrand: sp.Expr) -> bool:
    """Then V needs its own digits near 0, and must not get there doubly fast: exp(-1 / V) would never be evaluated."""
    powers = any(power.base == V and power.exp.is_negative for power in integrand.atoms(sp.Pow))
    return powers or any(call.func.__name__ == "function" for call in integrand.atoms(AppliedUndef))


def mean(multiplier: Multiplier, integrand: sp.Expr, degree: sp.Expr = n) -> sp.Expr:
    """Over the kernel's own variable, unless that would mislead at this degree. The result keeps the symbol n."""
    kernel, (y, low, high) = multiplier.kernel, multiplier.limits
    steep = high == sp.oo and divides_by_v(integrand) and not kernel.multiplier.has(GammaP)
    value = kernel.multiplier
    has_root = any(power.base == V and not power.exp.is_integer for power in integrand.atoms(sp.Pow))
    if divides_by_v(integrand) or (degree.is_number and (has_root or degree > _LONGEST_EXPANSION)):
        value = value.replace(GammaP, gamma_p_as_series)
    if low == 0 and degree.is_number and power_at_zero(kernel.density, y).subs(n, degree).is_negative:
        # Quadrature would quietly lose the mass next to the density's pole. Less its value there, the rest is bounded.
        start = integrand.subs(V, value.subs(y, 0))
        if not start.has(sp.nan, sp.zoo):
            rest, point = (integrand.subs(V, value) - start) * kernel.density, sp.asinh(y) if steep else y
            return start + sp.Integral(rest.subs(y, point) * point.diff(y), multiplier.limits)
    bounded = over_bounded_variable(multiplier, integrand) if steep else None
    return (
        sp.Integral(integrand.subs(V, value) * kernel.density, multiplier.limits)
        if bounded is None
        else bounded
    )


def mean_by_degree(multiplier: Multiplier, integrand: sp.Expr) -> sp.Expr:
    """The mean's derivative in n. Less its value at V = 1, the integrand keeps a limit at n = 0."""
    kernel = multiplier.kernel
    density = kernel.density.subs(sp.gamma(n), sp.gamma(n + 1) / n)
    change = integrand.subs(V, kernel.multiplier) - integrand.subs(V, 1)
    return sp.Integral(change.diff(n) * density + change * density.diff(n), multiplier.limits)


def power_at_zero(density: sp.Expr, y: sp.Symbol) -> sp.Expr:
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
