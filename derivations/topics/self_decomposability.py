"""Whether a clock's law is self-decomposable: it is if and only if z times its Levy density falls."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ..algebra.calculus import Domains, inside
from ..algebra.time_limit import attempt
from ..analysis.base_clock import BaseClock
from ..records import Formula, Topic
from ..symbols import NONNEGATIVE, z
from ..working import clocks as working
from ..working.steps import Step, step
from .clocks import parameter_arguments

_MOST_OPERATIONS = 40  # of a density, beyond which multiplying out would take long


def self_decomposability_topics(clock: BaseClock) -> Iterator[Topic]:
    yield Topic(clock.name, "self_decomposable", partial(_self_decomposable, clock))


def _self_decomposable(clock: BaseClock) -> Iterator[Formula]:
    verdict = attempt(f"the self-decomposability of {clock.name}", partial(_verdict, clock))
    if verdict is not None:
        yield Formula(
            f"{clock.name}.self_decomposable",
            "1 if the base clock is self-decomposable, as it then is at every degree; else 0.",
            "self_decomposable",
            verdict,
            parameter_arguments(clock),
            "",
            (
                "A law is self-decomposable if k(z), which is z times its Levy density, falls.",
                "Such a k has infinitely many jumps, as it stays away from 0 at small z.",
                "Regulation turns k into E[k(z / V)], which falls if k does.",
            ),
            working=partial(_working, clock),
        )


def _verdict(clock: BaseClock) -> sp.Expr | None:
    """None unless it is proved on the whole domain."""
    domains, rate, density = dict(clock.definition.parameters), clock.jump_rate, _smooth_density(clock)
    if not isinstance(rate, sp.Piecewise):
        return _on(domains, density, rate)
    (below, condition), (above, _) = rate.args
    symbol = condition.lts  # whose sign decides whether the jumps are finitely many
    sides = ((domains[symbol] - NONNEGATIVE, below), (domains[symbol] & NONNEGATIVE, above))
    first, second = (_on(domains | {symbol: side}, density, each) for side, each in sides)
    return None if None in (first, second) else sp.Piecewise((first, condition), (second, True))


def _smooth_density(clock: BaseClock) -> sp.Expr | None:
    """A slope says nothing of a step."""
    pieces = clock.numerical.pieces if clock.numerical else ()
    if clock.density is None or any((piece.start, piece.end) != (0, sp.oo) for piece in pieces):
        return None
    return None if clock.density.has(sp.Piecewise, sp.Heaviside, sp.Integral) else clock.density


def _on(domains: Domains, density: sp.Expr | None, rate: sp.Expr) -> sp.Expr | None:
    ends = [(symbol, end) for symbol, domain in domains.items() for end in domain.args[:2] if end in domain]
    if not rate.has(sp.oo):  # nor is it a Limit that SymPy has left open
        at_ends = (rate.subs(*end) for end in ends)
        return None if any(each == 0 or each.has(sp.oo, sp.zoo, sp.nan) for each in at_ends) else sp.S.Zero
    if density is None:
        return None
    free = {symbol: sp.Dummy(positive=True) for symbol in domains}
    onto = {symbol: sp.together(inside(domains[symbol], x / (1 + x))) for symbol, x in free.items()}
    fall = -(z * density).diff(z)
    # A limit of falling functions falls, so the inside of the domain settles a 1 at its ends, but not a 0.
    if fall.subs(onto).is_nonnegative:
        return sp.S.One
    if not ends and sp.powsimp(z * density).subs(onto).subs(z, 0) == 0:
        return sp.S.Zero
    if sp.count_ops(density) > _MOST_OPERATIONS:
        return None
    if not (relative := sp.powsimp(sp.expand(fall / density))).is_rational_function(z):
        return None
    above, below = sp.fraction(sp.cancel(relative.subs(onto)))
    if (above / below).is_nonnegative:
        return sp.S.One
    rises_from_0 = below.is_positive and sp.Poly(above, z).coeffs()[-1].is_negative
    return sp.S.Zero if rises_from_0 and not ends else None


def _working(clock: BaseClock) -> Iterator[Step]:
    if clock.jump_rate != sp.oo and not clock.jump_rate.has(sp.Limit):
        yield from working.jump_rate(clock)
    if clock.density is not None:
        text = (
            "The law is self-decomposable where this slope of z times the Levy density is nowhere positive."
        )
        yield step(text, sp.Derivative(z * clock.density, z), sp.factor_terms((z * clock.density).diff(z)))
