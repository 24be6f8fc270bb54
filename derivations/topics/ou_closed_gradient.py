"""The derivatives of the Ornstein-Uhlenbeck transform in closed form, for a driver whose exponent is one pole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..records import Formula, Program, Topic, helper
from ..symbols import t, u, v
from ..working import gradients as working
from .composition_gradients import of_ornstein_uhlenbeck
from .ornstein_uhlenbeck import age, share, speed, start, step, weight
from .ou_closed_forms import NAME, closed_form, logarithm, mass_of_pole, near, pace, span

_NAME = f"{NAME}_gradient"
_TOTAL, _IN_STEP, _IN_V, _AT_END = sp.symbols("total in_step in_v at_end")
limit, inverse = sp.symbols("limit inverse", positive=True)


def ou_closed_gradient_topics(clock: BaseClock, _: Sequence[Multiplier]) -> Iterator[Topic]:
    yield Topic(clock.name, _NAME, partial(_gradient, clock))


def _slopes(integral: sp.Expr, scale: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """In the step, without cancellation; and what that in v has more."""

    def in_lines(expression: sp.Expr) -> sp.Expr:
        over_end = sp.factor(expression).subs(near + share * step, 1 / inverse)
        return over_end.subs(near + step, limit).subs(share, pace / inverse)

    units = {u: step * speed, v: near - scale, t: age / speed}
    integral = integral.subs(weight(t), share / speed).subs(sp.exp(-speed * t), 1 - share).subs(units)
    in_step, in_v = (
        integral.diff(symbol).replace(sp.log, lambda e: logarithm - age if e.has(step) else sp.S.Zero)
        for symbol in (step, near)
    )
    # It is a multiple of log(1 + x) - x, where log(1 + x) = -logarithm, and both vanish where the poles meet.
    factor = -sp.cancel(in_step.diff(logarithm))
    x = in_lines(-in_step.subs(logarithm, 0) / factor)
    rest = helper("quotient", helper("log_remainder", x, -logarithm, 2), limit**2) - (x / limit) ** 2 / 2
    return sp.Mul(in_lines(factor) * limit**2, rest, evaluate=False), in_lines(in_v - in_step)


def _program(clock: BaseClock, integral: sp.Expr, mass: sp.Expr) -> Program:
    """The integral is the mass times a function of v / scale, step / scale and the age."""
    scale, parameters = clock.form.scale, clock.definition.parameters
    general = of_ornstein_uhlenbeck((u, v, speed, start, t))[1]
    known = {"value": _TOTAL, "step": _IN_STEP, "v": _IN_V, "age": _AT_END}
    names = {sp.Symbol(f"integral.{field}"): name for field, name in known.items()}
    results = {key: e.xreplace(names) for key, e in general.result.items() if key != "driver"}
    for symbol in parameters:
        in_mass, in_scale = (sp.cancel(part.diff(symbol) / part) for part in (mass, scale))
        results[symbol.name] = _TOTAL * in_mass - (v * _IN_V + step * _IN_STEP) * in_scale
    in_step, more = _slopes(integral, scale)
    own, setting = (sp.symbols([f"{name}={name}" for name in names]) for names in (parameters, (speed, t)))
    lines = (
        *general.lines[:-1],
        (near, scale + v),
        (span, step * share),
        (limit, near + step),
        (inverse, helper("quotient", 1, near + span)),
        (pace, share * inverse),
        (logarithm, age + helper("log_along", near, helper("quotient", span, near))),
        (_TOTAL, helper(NAME, u, v, *own, *setting, sp.Symbol("start=0"))),
        (_IN_STEP, in_step),
        (_IN_V, _IN_STEP + helper("quotient", more * near, near)),
        (_AT_END, helper("log_laplace", v + span, *own)),
    )
    return Program(lines, results)


def _gradient(clock: BaseClock) -> Iterator[Formula]:
    for base in closed_form(clock, "", {}):
        scale, parameters = clock.form.scale, clock.definition.parameters
        mass = mass_of_pole(clock.exponent, scale)
        if mass is None or not all(part.is_rational_function(*parameters) for part in (mass, scale)):
            return
        program = _program(clock, base.expression.subs(start, 0), mass)
        if {"value", *program.own_names()} & {*map(str, parameters)}:
            return
        symbols = {symbol.name: symbol for symbol in (u, v, speed, start, t, *parameters)}
        found = {"value": base.expression} | {name: base.expression.diff(x) for name, x in symbols.items()}
        yield replace(
            base,
            id=f"{clock.name}.{_NAME}",
            summary=f"{NAME} with its derivative in each number.",
            quantity=_NAME,
            expression=found,
            steps=("Differentiate the closed form.",),
            program=program,
            working=partial(working.chain_rule, "the closed form", found, (u, v)),
        )
