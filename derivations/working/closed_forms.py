"""Steps of the series and Mellin methods."""

from collections.abc import Iterator, Mapping

import sympy as sp

from ..algebra.calculus import tidy
from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..methods.gamma_products import gamma_product
from ..methods.series import (
    Summed,
    grows_with_degree,
    rational_part,
    regulated_coefficient,
    tower_weights,
    without_growth,
)
from ..symbols import j, k, m, n, t, u, whole_m, whole_n, x, z
from . import clocks, kernels
from .steps import Step, product, quotient, step

_term = sp.Function("A")


def unregulated(clock: BaseClock, values: Mapping[sp.Symbol, sp.Expr]) -> Iterator[Step]:
    yield from clocks.exponent(clock)
    if values:
        given = clock.exponent
        for symbol, value in values.items():
            given = (
                sp.Limit(given, symbol, value)
                if (symbol, value) in clock.at_ends
                else sp.Subs(given, symbol, value)
            )
        yield step("Go to the special case.", given, clock.special_case(values).exponent)


def by_series(
    clock: BaseClock, multiplier: Multiplier, found: Summed, degree: int | None, result: sp.Expr
) -> Iterator[Step]:
    assert clock.cumulant is not None and multiplier.moment is not None
    taylor = (-1) ** k * tidy(clock.cumulant.subs(m, k) / sp.gamma(k + 1))
    given = (-1) ** k / sp.factorial(k) * clocks.unevaluated_cumulant(clock, k)
    yield step(
        "The base exponent's k-th Taylor coefficient, for k >= 1, comes from its k-th cumulant.",
        given,
        taylor,
    )
    yield kernels.moment(multiplier, k)
    level = without_growth(regulated_coefficient(clock.cumulant, multiplier.moment), found.x / u)
    text = "Regulation multiplies the k-th term by rho(k, n). Write that as A(k) times the k-th power of -x."
    yield step(text, product(taylor * u**k, multiplier.moment.subs(m, k)), product(level, (-found.x) ** k))
    if rational_part(level) is not None and found.expression.has(sp.log, sp.polylog):
        yield from _partial_fractions(level)
        text = "For x < 1, sum each fraction by itself."
    else:
        yield from _ratio_of_terms(level)
        text = "For x < 1, sum the series: the ratio's zeros and poles are the parameters of a pFq."
    total = sp.Sum(level * (-x) ** k, (k, 1, sp.oo))
    name = kernels.LOG_TRANSFORM / t
    yield step(
        f"{text} Analytic continuation does the rest.", *_whole_if_counted(total, found.expression), name
    )
    yield from _reduction(found, degree, result)


def _whole_if_counted(given: sp.Expr, found: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    whole = {n: whole_n} if grows_with_degree(found) else {}
    return given.xreplace(whole), found.xreplace(whole)


def _ratio_of_terms(level: sp.Expr) -> Iterator[Step]:
    for term in [level] if gamma_product(level, k) else sp.Add.make_args(sp.expand_mul(level)):
        parts = gamma_product(term, k)
        if parts is not None:
            ratio = parts.growth * sp.Mul(*((k + shift) ** power for shift, power in parts.powers.items()))
            name = _term(k + 1) / _term(k) if term is level else None
            yield step(
                "The ratio of successive terms is rational in k.",
                quotient(term.subs(k, k + 1), term),
                ratio,
                name,
            )


def _partial_fractions(level: sp.Expr) -> Iterator[Step]:
    _, rational, towers = rational_part(level) or (None, level, [])
    fractions = sp.apart(rational, k)
    yield step(
        "Apart from a constant, A(k) has this rational factor. Split it into partial fractions.",
        rational,
        fractions,
    )
    for tower in towers:
        for fraction in sp.Add.make_args(fractions):
            pole, power = fraction.as_independent(k, as_Add=False)[1].as_base_exp()
            if power == -1 and pole.diff(k) == 1 and pole != tower.base:
                residue, weight = tower_weights(pole - k, tower.base - k)
                split = residue / pole - sp.Sum(-weight / tower.base**j, (j, 1, n))
                text = "For whole n, split the pole of order n from the simple one."
                yield step(text, *_whole_if_counted(tower / pole, split))


def by_mellin(
    clock: BaseClock, multiplier: Multiplier, found: Summed, degree: int | None, result: sp.Expr
) -> Iterator[Step]:
    assert clock.cumulant is not None and multiplier.moment is not None
    yield clocks.base_cumulant(clock, whole_m)
    yield kernels.moment(multiplier)
    s, y = sp.Symbol("s", positive=True), sp.Symbol("y", real=True)
    factors = [e.subs(m, s - 1) for e in (clock.cumulant, multiplier.moment)]
    transform = sp.Mul(*factors)
    if (parts := gamma_product(transform, s)) is not None:
        gammas = sp.Mul(*(sp.gamma(s + shift) ** power for shift, power in parts.powers.items()))
        text = (
            "At m = s - 1 > 1, their product is the density's Mellin transform. Write it in gamma functions."
        )
        yield step(text, product(*factors), parts.constant * parts.growth**s * gammas, sp.Function("M")(s))
    inverse = sp.Integral((transform * z**-s).subs(s, 2 + sp.I * y), (y, -sp.oo, sp.oo)) / (2 * sp.pi)
    text = "Invert along the line s = 2 + i y. The shifts of the gamma functions are the parameters of a G function"
    text += "." if found.family == "meijer" else ", here an incomplete gamma function."
    yield step(text, *_whole_if_counted(inverse, found.expression.subs(x, found.x)), kernels.LEVY_DENSITY)
    yield from _reduction(found, degree, result)


def _reduction(found: Summed, degree: int | None, result: sp.Expr) -> Iterator[Step]:
    if degree is not None:
        yield step(
            f"Set n = {degree}, and reduce to simpler functions.", found.expression.subs(n, degree), result
        )
    elif result != found.expression:
        yield step(
            "Two parameters differ by 1, which leaves an incomplete gamma function.", found.expression, result
        )
