"""Steps of the Ornstein-Uhlenbeck clock."""

from collections.abc import Iterator

import sympy as sp

from ..symbols import t, u, v, whole_m
from .steps import Step, derivative_at_zero, step

s, r = sp.symbols("s r", positive=True)


def weight(decay: sp.Expr, added: sp.Expr, speed: sp.Symbol) -> Iterator[Step]:
    yield step(
        "Between jumps of the driver, a unit of y decays at the rate speed.",
        sp.Derivative(decay, s),
        -speed * decay,
    )
    text = (
        "Within the time s it adds this to T. So a jump of Z at the time t - s enters u T + v Z with the factor "
        "v + u e(s), and the start with u e(t). The jumps are independent, and come at the rate speed."
    )
    yield step(text, sp.Integral(decay.subs(s, r), (r, 0, s)), added, sp.Function("e")(s))


def cumulant(decay: sp.Expr, added: sp.Expr, speed: sp.Symbol, mean: sp.Expr) -> Iterator[Step]:
    yield from weight(decay, added, speed)
    m, k = whole_m, sp.Symbol("k", integer=True, positive=True)
    term = (v + u * added) ** (m + k) / sp.factorial(m + k)
    text = "The driver's cumulant of order m + k comes with this power, of which u**m v**k takes one term."
    yield step(text, derivative_at_zero(sp.Derivative(term, (v, k)), u, m).subs(v, 0), added**m)
    text = "In y = speed e(s), the integrand is 1 / (1 - y) less a geometric sum."
    same = {symbol: m for symbol in mean.free_symbols if symbol.name == "m"}
    yield step(text, speed * sp.Integral(added**m, (s, 0, t)), mean.subs(same))


def closed_form(
    rational: sp.Integral, found: sp.Expr, where: tuple[tuple[sp.Symbol, sp.Expr], ...]
) -> Iterator[Step]:
    variable = "the root in the driver's exponent" if where else "y = speed e(s)"
    text = f"With {variable} as the variable, the integral of that exponent is of a rational function."
    yield step(text, rational.subs(dict(where)), found.subs(dict(where)))
