"""The derivatives of the composed transforms, by the chain rule.

A function argument f stands for three or four functions here: f itself, f_u and f_v for its derivatives in its
arguments, and f_p for that in any one of its own parameters.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from ..records import Argument, Formula, Program, Topic, helper
from ..symbols import POSITIVE, t, u, v, x
from ..working import gradients as working
from . import compositions, mixtures
from . import ornstein_uhlenbeck as ou

_FAMILIES: dict[str, Callable[[], Iterator[Formula]]] = {
    "gaussian": mixtures.mixture_formulas,
    "constant": mixtures.mixture_formulas,
    "sum": compositions.sums,
    "time_changed": compositions.time_changes,
    "leveraged": compositions.with_leverage,
    "sato": compositions.sato,
    "ou": ou.transform_formulas,
}
_POWER_LOG = compositions.s**compositions.H * sp.log(compositions.s)  # 0 at s = 0
_RELAXATION = "integral"  # of the driver's exponent, as a function of v, step and age


def composition_gradient_topics() -> Iterator[Topic]:
    for family in _FAMILIES:
        yield Topic("mixtures", f"{family}_log_laplace_gradient", partial(_gradient, family))


def _derivatives(
    transform: sp.Expr, numbers: Sequence[sp.Symbol], functions: Mapping[str, Sequence[str]]
) -> dict[str, sp.Expr]:
    """In each number, and in a parameter of each function. `functions` has the names of their arguments."""
    parameters = {name: sp.Dummy() for name in functions}

    def fdiff(call: sp.Expr, argindex: int = 1) -> sp.Expr:
        name = call.func.__name__
        return sp.Function(f"{name}_{[*functions[name], 'p'][argindex - 1]}")(*call.args[:-1])

    known = {name: type(name, (sp.Function,), {"fdiff": fdiff}) for name in functions}
    for name, head in known.items():
        transform = transform.replace(sp.Function(name), lambda *at, h=head, p=parameters[name]: h(*at, p))
    found = {"value": transform} | {symbol.name: transform.diff(symbol) for symbol in numbers}
    found |= {name: transform.diff(parameter) for name, parameter in parameters.items()}
    for name, head in known.items():
        found = {
            key: e.replace(head, lambda *at, f=name: sp.Function(f)(*at[:-1])) for key, e in found.items()
        }
    return found


def _as_attributes(found: dict[str, sp.Expr], calls: dict[sp.Expr, sp.Symbol]) -> dict[str, sp.Expr]:
    """f(g), f_u(g) and f_p(g) are the value, u and others of what the program got from one call of f."""

    def attribute(part: sp.Expr) -> sp.Expr:
        for call, name in calls.items():
            ending = part.func.__name__.removeprefix(call.func.__name__)
            if part.args == call.args and ending != part.func.__name__:
                return sp.Symbol(f"{name}." + {"": "value", "_p": "others"}.get(ending, ending[1:]))
        raise AssertionError(part)

    return {key: e.xreplace({f: attribute(f) for f in e.atoms(AppliedUndef)}) for key, e in found.items()}


def _program(found: dict[str, sp.Expr]) -> Program:
    """Each function is called once at each of its points, the innermost first."""
    calls = sorted(
        found["value"].atoms(AppliedUndef),
        key=lambda f: (f.count(AppliedUndef), f.has(compositions.s), str(f)),
    )
    names: dict[sp.Expr, sp.Symbol] = {}
    lines = []
    for call in calls:
        function = sp.Symbol(call.func.__name__)
        points = _as_attributes(dict(enumerate(call.args)), names).values()  # type: ignore[arg-type]
        if call.has(compositions.s):
            name, got = (
                "earlier",
                helper("partials_before", names[calls[0]], function, *points, compositions.s, t),
            )
        else:
            name, got = f"at_{function}", helper("partials_at", function, *points)
        names[call] = sp.Symbol(name)
        lines.append((names[call], got))
    results = _as_attributes(found, names).items()
    return Program(
        tuple(lines),
        {key: e.subs(_POWER_LOG, helper("power_log", compositions.s, compositions.H)) for key, e in results},
    )


def of_ornstein_uhlenbeck(numbers: Sequence[sp.Symbol]) -> tuple[dict[str, sp.Expr], Program]:
    """In x = speed s, the integral depends on the numbers through v, step = u / speed and age = speed t alone."""
    own, units = (v, ou.step, ou.age), dict(ou.UNITS)
    integrand = ou.driver(v + ou.step * (1 - sp.exp(-x)))
    integrals = _derivatives(sp.Integral(integrand, (x, 0, ou.age)), own, {"driver": "u"})
    call = sp.Function(_RELAXATION)(*(units.get(symbol, symbol) for symbol in own))
    transform = ou.ou_transform().as_independent(sp.Integral, as_Add=True)[0] + call
    found = _derivatives(transform, numbers, {_RELAXATION: [symbol.name for symbol in own]})
    found["driver"] = found.pop(_RELAXATION)
    endings = {"value": "", "driver": "_p"}
    meanings = {
        sp.Function(_RELAXATION + endings.get(key, f"_{key}"))(*call.args): e.subs(units)
        for key, e in integrals.items()
    }
    rest = sp.Symbol("rest", positive=True)
    computed = {
        key: e.subs(1 - sp.exp(-units[ou.age]), ou.share)
        .subs(sp.exp(-units[ou.age]), rest)
        .subs(u, ou.step * ou.speed)
        for key, e in _as_attributes(found, {call: sp.Symbol(_RELAXATION)}).items()
    }
    got = helper("partials_over_relaxation", sp.Symbol("driver"), *own)
    lines = (*ou.UNITS, (rest, sp.exp(-ou.age)), (sp.Symbol(_RELAXATION), got))
    return {key: e.xreplace(meanings) for key, e in found.items()}, Program(lines, computed)


def _differentiable(argument: Argument, family: str) -> Argument:
    if argument.domain is None:
        return replace(argument, gradient=True)
    if (family, argument.name) == ("sato", "t"):  # t**H has no slope at 0
        return replace(argument, domain=POSITIVE)
    return argument if argument.points else replace(argument, arrays=True)


def _gradient(family: str) -> Iterator[Formula]:
    (base,) = (formula for formula in _FAMILIES[family]() if formula.name == f"{family}_log_laplace")
    # A part that is scaled by 0 still has a slope in its scale.
    transform = base.expression.replace(sp.Piecewise, lambda present, _: present[0])
    symbols = {symbol.name: symbol for symbol in transform.free_symbols - {compositions.s}}
    numbers = [symbols[argument.name] for argument in base.arguments if argument.name in symbols]
    functions = {a.name: "uv"[: a.arity] for a in base.arguments if a.domain is None}
    if family == "ou":
        found, program = of_ornstein_uhlenbeck(numbers)
        integrand = transform.replace(sp.Integral, lambda function, _: function)
        shown, what = _derivatives(integrand, numbers, functions), "the start's term and the integrand"
    else:
        found = shown = _derivatives(transform, numbers, functions)
        program, what = _program(found), "the transform"
    at_any_start = sp.Piecewise((_POWER_LOG, compositions.s > 0), (0, True))
    yield Formula(
        f"{base.id}_gradient",
        f"{base.name} with its derivatives, from functions that return theirs. The field of a function's name "
        "has those in that function's own parameters, for which p stands here.",
        f"{base.name}_gradient",
        {name: e.subs(_POWER_LOG, at_any_start) for name, e in found.items()},
        tuple(_differentiable(argument, family) for argument in base.arguments),
        "",
        ("Apply the chain rule to the transform.",),
        method=base.method,
        program=program,
        working=partial(working.chain_rule, what, shown, numbers),
    )
