"""The Ornstein-Uhlenbeck transform in closed form, for a driver whose exponent is one pole or one square root.

In either case some variable makes the integrand rational, and partial fractions give logarithms. For the
evaluators, each logarithm gives up its first Taylor terms, which cancel on paper and not in floating point.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..records import Formula, Program, Topic, helper
from ..symbols import t, u, v
from ..working import ornstein_uhlenbeck as working
from .clocks import parameter_arguments
from .ornstein_uhlenbeck import (
    POINTS,
    PROCESS,
    SETTING,
    STEPS,
    UNITS,
    age,
    share,
    speed,
    start,
    start_term,
    step,
    weight,
)

NAME = "ou_log_laplace_n0"
y, near, ratio, rise, gap, lift, common = sp.symbols("y near ratio rise gap lift common", positive=True)
span, first, last, limit, outer, pace = sp.symbols("span first last limit outer pace", positive=True)
S0, S1, S2, logarithm = sp.symbols("S0 S1 S2 logarithm", positive=True)
_USUAL, _MEETING, _CAREFUL, _VALUE = sp.symbols("poles_apart poles_meet careful value")


class _Found(NamedTuple):
    integral: sp.Expr  # of the driver's exponent, over x = speed s
    where: tuple[tuple[sp.Symbol, sp.Expr], ...]
    rational: sp.Integral  # the same over the variable that makes it rational
    lines: tuple[tuple[sp.Symbol, sp.Expr], ...]
    terms: tuple[sp.Expr, ...]  # of the integral; if they cancel, the first is among the largest
    careful: sp.Expr  # their sum without cancellation


def ou_closed_form_topics(clock: BaseClock, _: Sequence[Multiplier]) -> Iterator[Topic]:
    yield Topic(clock.name, NAME, partial(closed_form, clock, "", {}))
    for name, values in clock.definition.special_cases.items():
        yield Topic(clock.name, f"{name}_{NAME}", partial(closed_form, clock, name, values))


def closed_form(clock: BaseClock, case: str, values: Mapping[sp.Symbol, sp.Expr]) -> Iterator[Formula]:
    exponent = clock.special_case(values).exponent
    if not clock.form.branched or any(call.has(u) for call in exponent.atoms(sp.Function, sp.Integral)):
        return
    scale = clock.form.scale.subs(values)
    found = _of_a_pole(exponent, scale) or _of_a_root(exponent, scale)
    if found is None or (case and list(closed_form(clock, "", {}))):
        return
    careful = sp.Lambda((), start_term() + found.careful)
    value = sp.Lambda((), helper("unless_cancelling", _CAREFUL, *found.terms, start_term()))
    program = Program(
        (*UNITS, (near, scale + v), *found.lines, (_CAREFUL, careful), (_VALUE, value)),
        helper("within_strip", _VALUE, near, step, share),
    )
    own = [argument for argument in parameter_arguments(clock) if argument.name not in map(str, values)]
    taken = program.own_names() | {"v", "speed", "start", *(name.name for name, _ in found.where)}
    if taken.isdisjoint(argument.name for argument in own):
        yield Formula(
            f"{clock.name}.{case}{'_' * bool(case)}{NAME}",
            f"log E[exp(-u T_t - v Z(speed t))] for {PROCESS}, and the driver Z is the unregulated "
            f"{(case or clock.name).replace('_', ' ')} clock.",
            NAME,
            found.integral - start * u * weight(t),
            (*POINTS, *own, *SETTING),
            "",
            (*STEPS, "Change the variable so that the integrand is rational, and take partial fractions."),
            where=found.where,
            fixed={symbol.name: value for symbol, value in values.items()},
            program=program,
            working=partial(working.closed_form, found.rational, found.integral, found.where),
        )


def _partial_fractions(integrand: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """Of a rational function of y with simple poles: its polynomial part's primitive, and each pole's residue."""
    above, below = (sp.Poly(side, y) for side in sp.fraction(sp.cancel(integrand)))
    residues = {pole: sp.factor(above(pole) / below.diff()(pole)) for pole in sp.roots(below)}
    return above.div(below)[0].integrate().as_expr(), residues


def _by_remainders(
    integrand: sp.Expr, end: sp.Expr, rests: Mapping[sp.Expr, sp.Expr], degree: int
) -> sp.Expr:
    """The integral from 0 to `end`. `rests` has, by pole, log(1 - end / pole) less its Taylor polynomial."""
    primitive, residues = _partial_fractions(integrand)
    by_pole = {sp.cancel(pole): rest for pole, rest in rests.items()}
    terms = (-c * (y / pole) ** k / k for pole, c in residues.items() for k in range(1, degree + 1))
    polynomial = sp.factor((primitive + sp.Add(*terms)).subs(y, end))
    return polynomial + sp.Add(*(c * by_pole[sp.cancel(pole)] for pole, c in residues.items()))


def mass_of_pole(exponent: sp.Expr, scale: sp.Expr) -> sp.Expr | None:
    """If the exponent is mass * (scale / (scale + u) - 1)."""
    if not exponent.is_rational_function(u) or (mass := sp.cancel(-exponent * (scale + u) / u)).has(u):
        return None
    return mass


def _of_a_pole(exponent: sp.Expr, scale: sp.Expr) -> _Found | None:
    if (mass := mass_of_pole(exponent, scale)) is None:
        return None
    rate, depth = sp.symbols("rate depth", cls=sp.Dummy, positive=True)
    at = sp.Lambda(u, -rate * u / (depth + u))

    def summed(integrand: sp.Expr, logarithms: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
        primitive, residues = _partial_fractions(integrand)
        assert primitive == 0
        return sp.Add(*(c * logarithms[sp.cancel(pole)] for pole, c in residues.items()))

    def own(expression: sp.Expr) -> sp.Expr:
        return sp.factor_terms(expression).subs({rate: mass, depth: scale})

    pole, end = sp.cancel(-(depth + v) / step), v + u * weight(t)
    integrand = at(v + step * y) / (1 - y)
    along = sp.log(depth + end) - sp.log(depth + v)  # unlike that of their ratio, analytic on the cut plane
    integral = own(summed(integrand, {sp.S.One: -speed * t, pole: along})).subs(step, u / speed)
    # Over their common denominator, the residues weigh the two logarithms.
    residues = {
        place: sp.cancel(c * (depth + v + step) / rate)
        for place, c in _partial_fractions(integrand)[1].items()
    }
    terms = (
        residues[pole] * common * helper("log_along", near, rise),
        -residues[1] * common * age,
    )

    def rest(x: sp.Expr) -> sp.Expr:
        return helper("remainder_along", near, x)

    change, at_start = (
        at(near - depth + near * ratio * y) - at(near - depth),
        at(v).subs(depth + v, near) * age,
    )
    short = _by_remainders(
        change / (1 - y), share, {1: -helper("exp_remainder", -age), -1 / ratio: rest(rise)}, 1
    )
    # Where the two poles meet, take y / (1 - y) as the variable, which ends at exp(age) - 1.
    stretched = change.subs(y, y / (1 + y)).subs(ratio, gap - 1) / (1 + y)
    rests = {-1: -helper("exp_remainder", age), -1 / gap: gap * helper("quotient", rest(lift), gap)}
    meeting = _by_remainders(stretched, expm1(age), rests, 1)
    lines = (
        (ratio, helper("quotient", step, near)),
        (rise, ratio * share),
        (gap, 1 + ratio),
        (lift, gap * expm1(age)),
        (common, helper("quotient", mass, near + step)),
        (_USUAL, sp.Lambda((), own(short.subs(ratio + 1, gap)))),
        (_MEETING, sp.Lambda((), own(meeting))),
    )
    rational = sp.Integral(exponent.subs(u, v + u * y / speed) / (1 - y), (y, 0, speed * weight(t)))
    careful = own(at_start) + helper("where_small", _MEETING, _USUAL, gap, lift)
    return _Found(integral, (), rational, lines, tuple(map(own, terms)), careful)


def _of_a_root(exponent: sp.Expr, scale: sp.Expr) -> _Found | None:
    """The exponent is linear in y = sqrt(scale + u), which runs from S0 to S1 and would reach S2 in the limit."""
    slope = sp.powsimp(exponent.subs(u, y**2 - scale).diff(y))
    if slope.has(y):
        return None
    squares = (scale + v, scale + v + u * weight(t), scale + v + u / speed)
    where = tuple(zip((S0, S1, S2), map(sp.sqrt, squares), strict=True))
    measure, at_zero = 2 * y / (S2**2 - y**2), sp.Dummy(positive=True)
    primitive, residues = _partial_fractions((y - at_zero) * measure)
    # The logarithms of the two poles add up to -age. That of -S2 stays off its cut, as all roots are principal.
    logarithms = {-S2: logarithm, S2: -speed * t - logarithm}
    total = (
        primitive.subs(y, S1) - primitive.subs(y, S0) + sum(c * logarithms[p] for p, c in residues.items())
    )
    meanings = {at_zero: sp.sqrt(scale), logarithm: sp.log((S2 + S1) / (S2 + S0))}
    integral = slope * sp.collect(sp.expand(total), [logarithm, speed * t]).subs(meanings)

    # From the start, the poles are at limit - first = step / outer and at -outer; the end is at step * pace.
    inner = sp.Dummy(positive=True)
    centred = y * measure.subs(y, S0 + y).subs({S0: (outer - inner) / 2, S2: (outer + inner) / 2})
    rests = {
        inner: helper("log_remainder", -outer * pace, -age - logarithm, 2),
        -outer: helper("log_remainder", rise, logarithm, 2),
    }
    change = _by_remainders(centred, step * pace, rests, 2)
    change = change.subs(outer - inner, 2 * first).subs(inner, step / outer)
    lines = (
        (span, step * share),
        (first, helper("complex_root", near)),
        (last, helper("complex_root", near + span)),
        (limit, helper("complex_root", near + step)),
        (outer, helper("root_sum", limit, first, step)),
        (pace, share / helper("root_sum", last, first, span)),
        (rise, step * pace / outer),
        (logarithm, log1p(rise)),
    )
    rational = sp.Integral(slope * (y - sp.sqrt(scale)) * measure, (y, S0, S1))
    careful = sp.Mul(slope, v * age / (first + sp.sqrt(scale)) + change)
    parts = sp.collect(sp.expand(total.subs(S1, S0 + step * pace)), [logarithm, speed * t], evaluate=False)
    # A difference of roots is that of their squares over their sum.
    assert parts[speed * t] == S2 - at_zero
    duration = (v + step) * age / (limit + sp.sqrt(scale))
    terms = (parts[sp.S.One], parts[logarithm].subs(S2, limit) * logarithm, duration)
    return _Found(integral, where, rational, lines, tuple(slope * term for term in terms), careful)
