"""Processes made from processes: sums, time changes with and without leverage, and Sato's."""

from collections.abc import Iterator
from functools import cache, partial

import sympy as sp

from ..functions import Bell
from ..records import ORDER, TIME, Argument, Formula, Program, Topic, U, helper
from ..symbols import NONNEGATIVE, POSITIVE, j, k, m, t, u, whole_m
from ..working import compositions as working

HIGHEST_COMPOSED_ORDER = 200  # the work grows with its cube
COMPOSED_ORDER = Argument("m", sp.Range(1, HIGHEST_COMPOSED_ORDER + 1), keyword_only=False)

H = sp.Symbol("H", positive=True)
s = sp.Symbol("s", nonnegative=True)
leverage = sp.Symbol("leverage", real=True)
first, second, inner, clock, joint, exponent, cumulant = map(
    sp.Function, ("first", "second", "inner", "clock", "joint", "exponent", "cumulant")
)

LEVERAGE = Argument("leverage", sp.S.Reals, arrays=True)
SATO = (Argument("H", POSITIVE, arrays=True), TIME.required, Argument("s", NONNEGATIVE, 0, arrays=True))

_T, _Z = sp.symbols("T Z", positive=True)  # values of a clock and of its driver
_BELL = sp.Symbol("bell")
_FAA_DI_BRUNO = "Expand the clock's exponent in powers of the inner one: Faa di Bruno's formula."


def function(name: str, arity: int = 1) -> Argument:
    return Argument(name, None, keyword_only=False, arity=arity)


def composition(name: str, summary: str, *fields: object, **options: object) -> Formula:
    expression, arguments, *steps = fields
    return Formula(f"mixtures.{name}", summary, name, expression, arguments, "", tuple(steps), **options)  # type: ignore[arg-type]


def composition_topics() -> Iterator[Topic]:
    yield Topic("mixtures", "sum_(log_laplace|cumulant)", sums)
    yield Topic("mixtures", "time_changed_(log_laplace|cumulant|blumenthal_getoor)", time_changes)
    yield Topic("mixtures", "leveraged_(log_laplace|cumulant)", with_leverage)
    yield Topic("mixtures", "sato_(log_laplace|cumulant)", sato)


def _logarithm(transform: sp.Expr) -> sp.Expr:
    return sp.expand_log(sp.log(transform), force=True)


def term_of_order(transform: sp.Expr, **cumulants: sp.FunctionClass) -> sp.Expr:
    """Each function is the sum of its cumulants times (-x)**m / m!, by (2.1); keep the term of order m."""
    for name, of_order in cumulants.items():
        transform = transform.replace(
            sp.Function(name), lambda x, f=of_order: f(whole_m) * (-x) ** whole_m / sp.factorial(whole_m)
        )
    return transform


def _cumulant_in(term: sp.Expr) -> sp.Expr:
    found = sp.factor(sp.expand(term * sp.factorial(whole_m) / (-u) ** whole_m))
    assert not found.has(u)
    return sp.powsimp(found).subs(whole_m, m)


def sums() -> Iterator[Formula]:
    product = sp.Mul(sp.exp(first(u)), sp.exp(second(u)))
    transform, parts = _logarithm(product), (function("first"), function("second"))
    independent = "The transform of a sum of independent parts is the product of theirs."
    yield composition(
        "sum_log_laplace",
        "The log-Laplace transform of a sum of independent parts, where first(u) and second(u) are theirs.",
        transform,
        (U, *parts),
        independent,
        working=partial(working.logarithm, independent, product, transform),
    )
    term = term_of_order(transform, first=first, second=second)
    yield composition(
        "sum_cumulant",
        "The m-th cumulant of a sum of independent parts, where first(m) and second(m) are theirs.",
        _cumulant_in(term),
        (ORDER, *parts),
        "Take the term of order m in the transform.",
        working=partial(working.cumulant, term, _cumulant_in(term)),
    )


def _given_the_clock() -> sp.Expr:
    """E[exp(-u (L(T) + leverage Z))] at known T and Z. The transform of a Levy process is a power in time."""
    return sp.exp(inner(u)) ** _T * sp.exp(-u * leverage * _Z)


@cache
def _rates() -> tuple[sp.Expr, sp.Expr]:
    """That is exp(-T * one - Z * other), whose mean is the transform of T and Z at these two."""
    logarithm = _logarithm(_given_the_clock())
    return -logarithm.diff(_T), -logarithm.diff(_Z)


def time_changed_transform() -> sp.Expr:
    return clock(_rates()[0])


def leveraged_transform() -> sp.Expr:
    return joint(*_rates())


def _passing(call: sp.Expr) -> Program:
    """Where the inner transform is infinite, so is the outer one, which is not asked."""
    return Program((), helper("unless_divergent", sp.Symbol(call.func.__name__), *call.args))


def _with_bell_table(expression: sp.Expr) -> Program:
    """The polynomials share a table. Each takes its factor in, as it may leave the range of doubles alone."""

    def in_table(total: sp.Sum) -> sp.Expr:
        (polynomial,) = total.function.atoms(Bell)
        term = helper("bell", *polynomial.args[:2], total.function / polynomial)
        return sp.Sum(term, *total.limits)

    table = helper("BellPolynomials", sp.Symbol("inner"), m)
    return Program(((_BELL, table),), expression.replace(lambda e: isinstance(e, sp.Sum), in_table))


def _faa_di_bruno(order: sp.Expr, of_clock: sp.Expr) -> sp.Expr:
    return of_clock * Bell(order, k, sp.Symbol("inner"))


def time_changes() -> Iterator[Formula]:
    parts = (function("inner"), function("clock"))
    given = _given_the_clock().subs(leverage, 0)
    yield composition(
        "time_changed_log_laplace",
        "The log-Laplace transform of L(T_t), where inner(u) is that of the Levy process L at time 1, and "
        "clock(u) that of T_t.",
        time_changed_transform(),
        (U, *parts),
        "Given the clock, the exponent is the inner one times the clock's time.",
        "Average over the clock.",
        program=_passing(time_changed_transform()),
        working=partial(working.conditioning, given, {_T: _rates()[0]}),
    )
    expression = sp.Sum(_faa_di_bruno(m, clock(k)), (k, 1, m))
    yield composition(
        "time_changed_cumulant",
        "The m-th cumulant of L(T_t), where inner(k) is that of the Levy process L at time 1, and clock(k) "
        "that of T_t.",
        expression,
        (COMPOSED_ORDER, *parts),
        _FAA_DI_BRUNO,
        program=_with_bell_table(expression),
        working=partial(working.faa_di_bruno, clock(k) * inner(u) ** k / sp.factorial(k), expression),
    )
    of_inner, of_clock = sp.symbols("inner clock", nonnegative=True)
    growth = sp.log((u**of_inner) ** of_clock) / sp.log(u)
    index = sp.cancel(sp.expand_log(growth, force=True))
    yield composition(
        "time_changed_blumenthal_getoor",
        "The Blumenthal-Getoor index of L(T_t), from the powers at which the exponents of L and T grow.",
        index,
        (
            Argument("inner", sp.Interval(0, 2), keyword_only=False),
            Argument("clock", sp.Interval(0, 1), keyword_only=False),
        ),
        "The index is the power at which the exponent grows along the imaginary axis.",
        "The clock's exponent is taken at the inner one, so their powers multiply.",
        working=partial(working.growth, growth, index),
    )


def with_leverage() -> Iterator[Formula]:
    parts = (function("inner"), function("joint", 2), LEVERAGE)
    process = "L(T_t) + leverage Z"
    yield composition(
        "leveraged_log_laplace",
        f"The log-Laplace transform of {process}, where inner(u) is that of the Levy process L at time 1, "
        "and joint(u, v) = log E[exp(-u T_t - v Z)].",
        leveraged_transform(),
        (U, *parts),
        "Given the clock and Z, the exponent is linear in both.",
        "Average over the two.",
        program=_passing(leveraged_transform()),
        working=partial(working.conditioning, _given_the_clock(), dict(zip((_T, _Z), _rates(), strict=True))),
    )
    # Of the m derivatives, j fall on the power of leverage * u, by Leibniz's rule.
    mixed = sp.binomial(m, j) * leverage**j * _faa_di_bruno(m - j, joint(k, j))
    expression = leverage**m * joint(0, m) + sp.Sum(mixed, (k, 1, m - j), (j, 0, m - 1))
    term = joint(k, j) * inner(u) ** k * (-_rates()[1]) ** j / (sp.factorial(k) * sp.factorial(j))
    yield composition(
        "leveraged_cumulant",
        f"The m-th cumulant of {process}, where inner(k) is that of the Levy process L at time 1, and "
        "joint(k, j) the joint cumulant of order k in T_t and j in Z.",
        expression,
        (COMPOSED_ORDER, *parts),
        "Leibniz's rule shares the derivatives between the two arguments of the joint transform.",
        _FAA_DI_BRUNO,
        program=_with_bell_table(expression),
        working=partial(working.faa_di_bruno, term, expression),
    )


def _self_similar(time: sp.Expr) -> sp.Expr:
    """The transform of time**H X_1."""
    return sp.exp(exponent(time**H * u))


def sato_transform() -> sp.Expr:
    """X_t is X_s plus an independent increment."""
    return _logarithm(_self_similar(t) / _self_similar(s))


def sato() -> Iterator[Formula]:
    transform, time = sato_transform(), sp.Symbol("time", positive=True)
    process = "X_t - X_s for the Sato process with X_t distributed as t**H X_1"
    independent = "X_t is X_s plus an independent increment, and each is a multiple of X_1 in law."
    at_time = sp.Lambda(time, transform.subs({t: time, s: 0}).subs(exponent(0), 0))
    yield composition(
        "sato_log_laplace",
        f"The log-Laplace transform of {process}, where exponent(u) is that of X_1 and s <= t.",
        transform,
        (U, function("exponent"), *SATO),
        independent,
        program=Program((), helper("increment", at_time, s, t)),
        working=partial(working.logarithm, independent, _self_similar(t) / _self_similar(s), transform),
    )
    term = term_of_order(transform, exponent=cumulant)
    found = _cumulant_in(term)
    power, of_order = (found.subs(s, 0) / cumulant(m)).exp, cumulant(m)
    assert sp.expand(found - of_order * (t**power - s**power)) == 0
    yield composition(
        "sato_cumulant",
        f"The m-th cumulant of {process}, where cumulant(m) is that of X_1 and s <= t.",
        found,
        (ORDER, function("cumulant"), *SATO),
        "Take the term of order m in the transform.",
        program=Program((), helper("times_power_increment", of_order, power, s, t)),
        working=partial(working.cumulant, term, found),
    )
