"""The regulated transform on its cut, in real terms: (4.2.3)."""

import sympy as sp

from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..functions import Expm1Over, FirstSingularity, InverseGammaP
from ..symbols import V, t, u, v, w, z
from .means import power_at_zero

gap, depth = sp.Symbol("gap"), sp.Symbol("depth", positive=True)


def abscissa(clock: BaseClock) -> sp.Expr:
    if (form := clock.numerical) and (form.powers or form.largest_jump is not None):
        return sp.S.Zero if form.powers else -sp.oo
    if form and form.formula is None:
        tail = sp.Add(*(each.density for each in form.pieces if each.end == sp.oo))
        return sp.Limit(sp.log(tail) / z, z, sp.oo) / sp.Function("sup")(V)
    if form:
        return -FirstSingularity(sp.Lambda(u, clock.exponent)) / sp.Function("sup")(V)
    return -clock.form.scale / sp.Function("sup")(V) if clock.form.branched else -sp.oo


def imaginary_part(clock: BaseClock, beyond: sp.Expr) -> sp.Expr:
    """Of the base exponent just above its cut, where 1 + u / scale = -beyond. The form must be plain."""
    real = sp.Dummy(real=True)
    shape = clock.form.shape.replace(Expm1Over, lambda c, e: (sp.exp(c * e) - 1) / c)
    parameters = {symbol: sp.Dummy(real=True, nonzero=True) for symbol in clock.form.parameters}
    part = sp.im(sp.expand(shape.subs(w, real + sp.I * sp.pi).subs(parameters)))
    back = {dummy: symbol for symbol, dummy in parameters.items()}
    return clock.form.amplitude * part.subs(back).subs(sp.exp(real), beyond).subs(real, sp.log(beyond))


def discontinuity(clock: BaseClock, multiplier: Multiplier | None) -> sp.Expr:
    """Im log_laplace at abscissa - depth; without a multiplier, at n = 0.

    Only a V above `least` puts u V on the cut. Quadrature would not notice that edge, so the integral starts there.
    """
    form = clock.form
    least = 1 / (1 / (multiplier.largest if multiplier else 1) + depth / form.scale)
    if form.residue is not None:  # a pole, whose imaginary part is a point mass at V = least
        return -sp.pi * t * form.amplitude * form.residue * least * sp.Function("f_V")(least)
    if multiplier is None:
        return t * imaginary_part(clock, depth / form.scale)
    if multiplier.preimage is None:
        raise ValueError(
            f"SymPy cannot invert the multiplier of kind {multiplier.kind}, to find where the cut begins"
        )
    y, low, high = multiplier.limits
    edge = multiplier.preimage.subs(
        v, least if multiplier.smallest == 0 else sp.Max(least, multiplier.smallest)
    )
    integrand = imaginary_part(clock, multiplier.kernel.multiplier / least - 1) * multiplier.kernel.density
    if (
        edge.has(InverseGammaP)
        or (multiplier.rises and high == sp.oo)
        or (not multiplier.rises and low == -sp.oo)
    ):
        return t * sp.Integral(integrand, (y, edge, high) if multiplier.rises else (y, low, edge))
    # Between fixed limits, the derivative in depth has no singularity; and the power absorbs a pole of the density.
    s, far = sp.Symbol("s", positive=True), high if multiplier.rises else low
    power = power_at_zero(multiplier.kernel.density, y) + 1 if far == 0 else sp.S.One
    width = sp.Dummy(positive=True)
    point = far + (-width if multiplier.rises else width) * s ** (1 / power)
    slope = width * (s ** (1 / power)).diff(s)
    integrand = sp.powsimp(
        sp.powdenest(sp.expand_power_base(integrand.subs(y, point) * slope)), combine="exp"
    )
    return t * sp.Integral(integrand.subs(width, far - edge if multiplier.rises else edge - far), (s, 0, 1))


def density_by_inversion(clock: BaseClock) -> sp.Expr:
    """The base Levy density, from the exponent alone: -psi' is the Laplace transform of z times it.

    Bromwich's line is bent to the left, clear of the cut, where a principal value might not be the right one.
    """
    s = sp.Symbol("s", positive=True)
    upper, lower = (
        clock.exponent.diff(u).subs(u, turn * s / z) * sp.exp(turn * s) * turn
        for turn in (sp.I - 1, -sp.I - 1)
    )
    return sp.Integral(sp.I * (upper - lower) / (2 * sp.pi * z**2), (s, 0, sp.oo))
