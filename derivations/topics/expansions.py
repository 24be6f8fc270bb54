"""The transform's derivatives in u, and its expansions at small and at large u."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp
from sympy.calculus.util import function_range

from ..algebra.calculus import euler_integral, tidy
from ..algebra.time_limit import attempt
from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..functions import Expectation
from ..methods.gamma_products import gamma_product
from ..methods.residues import LargeArgument, Poles
from ..methods.series import without_growth
from ..records import TIME, Argument, Formula, Topic, U
from ..symbols import V, j, k, m, n, rho, t, u, x, z
from ..working import expansions as working
from .clocks import parameter_arguments, regulated_arguments
from .kernels import own_arguments

HIGHEST_DERIVATIVE = 20
MOST_TERMS = 100
_HIGHEST_DEGREE = 20  # at large u, where n is the order of a pole
_TERMS = Argument("m", sp.Range(1, MOST_TERMS + 1))


def expansion_topics(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Topic]:
    yield Topic(clock.name, "log_laplace_derivative", partial(_derivative, clock, multipliers))
    yield Topic(clock.name, "log_laplace_small_u", partial(_at_small_u, clock, multipliers))
    for each in multipliers:
        yield Topic(clock.name, f"log_laplace_large_u_{each.kind.lower()}", partial(_at_large_u, clock, each))


def _tilted_moment(clock: BaseClock) -> sp.Expr | None:
    """The integral of z**m exp(-u z) against the Levy measure, if it is one term."""
    if len(clock.definition.atoms) == 1:
        ((size, rate),) = clock.definition.atoms.items()
        return rate * size**m * sp.exp(-u * size)
    if clock.density is None:
        return None
    return euler_integral(z**m * sp.exp(-u * z) * clock.density, z, sp.S.Zero, sp.oo)


def _derivative(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    tilted = _tilted_moment(clock)
    if tilted is None or clock.cumulant is None:
        return
    expression = t * (-1) ** m * Expectation(V**m * tilted.subs(u, u * V))
    order = Argument("m", sp.Range(1, HIGHEST_DERIVATIVE + 1), default=1)
    yield Formula(
        f"{clock.name}.log_laplace_derivative",
        "The m-th derivative in u of the log-Laplace transform.",
        "log_laplace_derivative",
        expression,
        (U, order, *regulated_arguments(clock, multipliers), TIME),
        "",
        ("Differentiate Levy and Khintchine's formula under the integral.", "Average over the multiplier V."),
        method="integral",
        working=partial(working.derivative, clock, multipliers, tilted, expression),
    )


def _at_small_u(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    if clock.cumulant is None:
        return
    coefficient = tidy(clock.cumulant.subs(m, k) / sp.gamma(k + 1))
    if (parts := gamma_product(coefficient, k)) is None:
        return
    level = without_growth(coefficient, parts.growth)
    yield Formula(
        f"{clock.name}.log_laplace_small_u",
        "The log-Laplace transform's Taylor polynomial of degree m at u = 0.",
        "log_laplace_small_u",
        t * sp.Sum((level * rho(k, n) * (-x) ** k).subs(k, j), (j, 1, m)),
        (U, _TERMS, *regulated_arguments(clock, multipliers), TIME),
        "",
        (
            "The k-th Taylor coefficient comes from the k-th cumulant.",
            "Regulation multiplies it by rho(k, n).",
        ),
        where=((x, parts.growth * u),),
        working=partial(working.small_u, clock, multipliers, level, parts.growth * u),
    )


def _at_large_u(clock: BaseClock, multiplier: Multiplier) -> Iterator[Formula]:
    if clock.cumulant is None or multiplier.moment is None:
        return
    if (parts := gamma_product(clock.cumulant * multiplier.moment, m)) is None:
        return
    sides = LargeArgument.of(*parts.sides(), x).args[:2]
    poles = Poles.of(*sides)
    if len(poles.ladders) > 1 or poles.divisor != 1:
        return
    last = m + _floor(-poles.ladders[0], clock) if poles.ladders else sp.S.Zero
    counts = any(order.has(n) for order in poles.single.values())
    degrees = sp.Range(1, _HIGHEST_DEGREE + 1) if counts else sp.Interval.Lopen(0, _HIGHEST_DEGREE)
    where = (
        ""
        if clock.form.branched
        else " It holds for Re u > 0, where what it leaves out decays exponentially."
    )
    yield Formula(
        f"{clock.name}.log_laplace_large_u_{multiplier.kind.lower()}",
        f"The log-Laplace transform of kind {multiplier.kind} at large u, down to the power -m of u.{where}",
        "log_laplace_large_u",
        t * parts.constant * LargeArgument(*sides, x, m, last),
        (U, _TERMS, *parameter_arguments(clock), Argument("n", degrees), *own_arguments(multiplier), TIME),
        "",
        (
            "The Mellin transform at s is Gamma(s) times the regulated cumulant of order -s.",
            "Move the contour of its inverse to the right; each pole that it passes leaves a term.",
        ),
        where=((x, parts.growth * u),),
        fixed={"kind": (multiplier.kind,)},
        working=partial(working.large_u, clock, multiplier, poles, parts.constant, parts.growth * u),
    )


def _floor(number: sp.Expr, clock: BaseClock) -> sp.Expr:
    """An integer, if it is the same throughout the domain."""
    own = [symbol for symbol in clock.definition.parameters if number.has(symbol)]
    if len(own) == 1 and number.free_symbols == set(own):
        free = sp.Dummy(real=True)
        step = partial(function_range, number.subs(own[0], free), free, clock.definition.parameters[own[0]])
        values = attempt("the range of a parameter", step)
        if values is not None and values.inf.is_finite:
            least = sp.floor(values.inf)
            if values.is_subset(sp.Interval.Ropen(least, least + 1)):
                return least
    return sp.floor(number)
