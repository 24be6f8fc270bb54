"""Steps of the transform's derivatives and expansions."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ..algebra.calculus import euler_integral
from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..methods import residues
from ..methods.residues import Poles, s
from ..symbols import k, m, n, u, whole_m, x, z
from . import clocks, kernels
from .steps import Step, product, step


def derivative(
    clock: BaseClock, multipliers: Sequence[Multiplier], tilted: sp.Expr, result: sp.Expr
) -> Iterator[Step]:
    if clock.density is None:
        given = sp.Derivative(clock.exponent, (u, whole_m))
    else:
        given = (-1) ** whole_m * sp.Integral(
            sp.powsimp(z**whole_m * clock.density) * sp.exp(-u * z), (z, 0, sp.oo)
        )
    text = "Each derivative of the base exponent brings down a factor -z for a jump of size z."
    yield step(text, given, ((-1) ** m * tilted).subs(m, whole_m))
    yield from kernels.averages(multipliers, result)


def small_u(
    clock: BaseClock, multipliers: Sequence[Multiplier], level: sp.Expr, point: sp.Expr
) -> Iterator[Step]:
    given = (-u) ** k / sp.factorial(k) * clocks.unevaluated_cumulant(clock, k)
    text = "The base exponent's k-th Taylor term comes from its k-th cumulant. Regulation multiplies it by rho(k, n)."
    yield step(text, given, product(level, (-point) ** k))
    yield from kernels.moments(multipliers)


def large_u(
    clock: BaseClock, multiplier: Multiplier, poles: Poles, constant: sp.Expr, point: sp.Expr
) -> Iterator[Step]:
    text = "Continued to -1 < s < 0, this is the Mellin transform of exp(-u z) - 1, the exponent of one jump."
    of_jump = u ** (s - 1) * sp.exp(-u * z)
    yield step(text, sp.Integral(of_jump, (u, 0, sp.oo)), euler_integral(of_jump, u, sp.S.Zero, sp.oo))
    yield clocks.base_cumulant(clock, whole_m)
    yield kernels.moment(multiplier)
    assert clock.cumulant is not None and multiplier.moment is not None
    transform = poles.transform()
    given = product(sp.gamma(s), clock.cumulant.subs(m, -s), multiplier.moment.subs(m, -s), u**-s)
    text = (
        "Sum over the weighted jumps, which takes both to the order -s. The exponent is the inverse of this."
    )
    yield step(text, given, product(constant, transform, point**-s))
    whole = {n: sp.Symbol("n", positive=True, integer=True)}
    for place in (sp.S.Zero, *poles.single):
        regular, order = residues.regular_part(poles, x, place)
        text = "Move the contour to the right. It passes a simple pole with this residue."
        if order != 1:
            text = "It passes a pole of higher order with this leading coefficient, which brings powers of log x."
        sides = sp.Limit((s - place) ** order * transform * x**-s, s, place), regular.subs(s, place)
        yield step(text, *(side.xreplace(whole if order.has(n) else {}) for side in sides))
    for start in poles.ladders:
        text = (
            "It passes a ladder of poles, for k >= 0. Where one meets another pole, their order rises by one."
        )
        place = start + residues.k
        yield step(text, sp.Limit((s - place) * transform * x**-s, s, place), -residues.ladder_term(poles, x))
