"""The derivatives of a clock's transform in u, in its parameters, in the degree and in time."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from ..algebra.stability import may_cancel, vanishes_cleanly
from ..analysis.base_clock import BaseClock
from ..analysis.flow import flow
from ..analysis.multiplier import Multiplier
from ..functions import ByDegree, Expectation, Expm1Over, Expm1OverSlope
from ..records import TIME, Formula, Program, Shape, Topic, U, helper
from ..symbols import V, n, t, u, w
from ..working import gradients as working
from .clocks import regulated_arguments

_NAME = "log_laplace_gradient"
_ELEMENTARY = (sp.exp, sp.log, expm1, log1p, Expm1Over, Expm1OverSlope)
_EXPONENT, _MEAN, _SLOPE, _FACTOR, _KIND = sp.symbols("exponent mean slope factor kind")


def clock_gradient_topics(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Topic]:
    yield Topic(clock.name, _NAME, partial(_gradient, clock, multipliers))


def _gradient(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    in_degree = all(flow(each) for each in multipliers)
    if (program := _program(clock, in_degree)) is None:
        return
    scaled = clock.exponent.subs(u, u * V)
    slopes = {x: sp.factor_terms(sp.powsimp(scaled.diff(x))) for x in (u, *clock.definition.parameters)}
    expression = {"value": t * Expectation(scaled)} | {x.name: t * Expectation(e) for x, e in slopes.items()}
    expression |= {"n": t * ByDegree(scaled)} if in_degree else {}
    yield Formula(
        f"{clock.name}.{_NAME}",
        "The log-Laplace transform with its derivative in each number; at an end of a range, from within.",
        _NAME,
        expression | {"t": Expectation(scaled)},
        (U, *regulated_arguments(clock, multipliers), TIME),
        "",
        (
            "Differentiate the base exponent under the mean over V.",
            "In n, follow each quantile of V: the mean is that of u V psi'(u V) times the rate at which log V moves.",
        ),
        method="integral",
        program=program,
        working=partial(working.of_a_clock, scaled, slopes, multipliers if in_degree else ()),
    )


def _shapes(clock: BaseClock) -> dict[sp.Symbol, Shape] | None:
    """The shape's derivatives in its variable and its parameters, if doubles can hold them."""
    form = clock.form
    if not all(
        isinstance(f, _ELEMENTARY) for f in form.shape.atoms(sp.Function, sp.Integral, sp.Min, sp.Max)
    ):
        return None
    # A branched exponent averages what vanishes at 0, so there the slope in x = u / scale is taken times x.
    slope = form.shape.diff(form.variable) * (-expm1(-w, evaluate=False) if form.branched else 1)
    found = {form.variable: slope} | {symbol: form.shape.diff(symbol) for symbol in form.parameters}
    if form.cancels and not form.branched:
        return None
    if any(may_cancel(sp.denom(term)) for e in found.values() for term in sp.Add.make_args(e)):
        return None
    return {
        symbol: Shape(
            "_gradient_slope" if symbol == form.variable else f"_gradient_in_{symbol}",
            (form.variable, *form.parameters),
            sp.powsimp(e),
            cancels=(form.branched or symbol != form.variable) and not vanishes_cleanly(e, form.variable),
        )
        for symbol, e in found.items()
    }


def _program(clock: BaseClock, in_degree: bool) -> Program | None:
    """The transform is t * amplitude * E[shape(u V / scale)], and each parameter may enter all three."""
    form, parameters = clock.form, clock.definition.parameters
    factors = sp.Tuple(form.amplitude, form.scale).atoms(sp.Function, sp.Min, sp.Max)
    if (
        not all(isinstance(f, sp.exp | sp.log | sp.gamma) for f in factors)
        or (shapes := _shapes(clock)) is None
    ):
        return None
    function = {symbol: sp.Symbol(shape.name) for symbol, shape in shapes.items()}
    result = {"value": _FACTOR * _MEAN, "u": _FACTOR * _SLOPE}
    for symbol in parameters:
        within = -u * _SLOPE * sp.cancel(form.scale.diff(symbol) / form.scale)
        within += helper("mean_of", _EXPONENT, function[symbol], u) if symbol in function else 0
        result[symbol.name] = (
            t * _MEAN * sp.factor_terms(sp.powsimp(form.amplitude.diff(symbol))) + _FACTOR * within
        )
    if in_degree:
        result["n"] = _FACTOR * helper("mean_slope_in_degree", _EXPONENT, function[form.variable], u, _SLOPE)
    result["t"] = form.amplitude * _MEAN
    used = sorted(form.scale.free_symbols | set(form.parameters), key=str)
    lines = (
        (_EXPONENT, helper("_exponent", *used, n, _KIND)),
        (_MEAN, helper("exponent.at", u)),
        (_SLOPE, helper("mean_slope", _EXPONENT, function[form.variable], u)),
        (_FACTOR, t * form.amplitude),
    )
    program = Program(lines, result, tuple(shapes.values()))
    own = {*map(str, parameters)}
    parts = sp.Tuple(*result.values(), *(shape.expression for shape in shapes.values()))
    ends = ((s, end) for s, domain in parameters.items() for end in domain.args[:2] if end in domain)
    if own & {"value", "digamma", "expm1_over_slope", *program.own_names()}:
        return None
    return None if any(parts.subs(*end).has(sp.nan, sp.zoo, sp.oo) for end in ends) else program
