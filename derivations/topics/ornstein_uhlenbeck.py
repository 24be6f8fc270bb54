"""The integral T of an Ornstein-Uhlenbeck process dy = -speed y dt + dZ(speed t), jointly with its driver Z."""

from collections.abc import Iterator
from functools import cache, partial

import sympy as sp
from sympy.codegen.cfunctions import expm1

from ..records import TIME, Argument, Formula, Program, Topic, U, helper
from ..symbols import NONNEGATIVE, POSITIVE, j, t, u, v
from ..working import ornstein_uhlenbeck as working
from .compositions import HIGHEST_COMPOSED_ORDER, composition, cumulant, function

speed, start = sp.symbols("speed start", positive=True)
driver = sp.Function("driver")
s = sp.Symbol("s", positive=True)  # the time since a jump of the driver

# In the evaluators' terms, the driver is taken at v + step * y, where y rises to `share` as x rises to `age`.
age, share, step = sp.symbols("age share step", positive=True)
UNITS = ((age, speed * t), (share, -expm1(-age, evaluate=False)), (step, u / speed))

POINTS = (U, Argument("v", sp.S.Complexes, keyword_only=False, points=True))
SETTING = (
    Argument("speed", POSITIVE, arrays=True),
    Argument("start", NONNEGATIVE, arrays=True),
    TIME.required,
)
PROCESS = "the integral T_t of y, where dy = -speed y dt + dZ(speed t) and y(0) = start"
STEPS = (
    "A unit of y decays exponentially, and adds e(s) = (1 - exp(-speed s)) / speed to T within the time s.",
    "The driver's increments are independent, so their exponents at v + u e(s) add.",
)


def decay() -> sp.Expr:
    """What is left of a unit of y after the time s: the solution of y' = -speed y, by its integrating factor."""
    return sp.exp(sp.Poly(-speed, s).integrate().as_expr())


@cache
def weight(time: sp.Expr) -> sp.Expr:
    """What that unit has added to T by then."""
    rate = -decay().diff(s) / decay()
    return (decay().subs(s, 0) - decay().subs(s, time)) / rate


def ou_transform() -> sp.Expr:
    """u T_t + v Z(speed t) = start u e(t) + the integral of v + u e(s) against the driver, in reversed time."""
    return -start * u * weight(t) + speed * sp.Integral(driver(v + u * weight(s)), (s, 0, t))


def in_units(expression: sp.Expr) -> sp.Expr:
    return sp.cancel(expression.subs(sp.exp(-speed * t), 1 - share).subs(u, step * speed))


def start_term() -> sp.Expr:
    return in_units(ou_transform().as_independent(sp.Integral, as_Add=True)[0])


def ornstein_uhlenbeck_topics() -> Iterator[Topic]:
    yield Topic("mixtures", "ou_log_laplace", transform_formulas)
    yield Topic("mixtures", "ou_cumulant", _cumulant)


def transform_formulas() -> Iterator[Formula]:
    integral = helper("integral_over_relaxation", sp.Symbol("driver"), v, step, age)
    yield composition(
        "ou_log_laplace",
        f"log E[exp(-u T_t - v Z(speed t))] for {PROCESS}; driver(u) is the log-Laplace transform of Z(1). "
        "If the driver's argument would cross its cut, the path goes round it, which keeps the result analytic.",
        ou_transform(),
        (*POINTS, function("driver"), *SETTING),
        *STEPS,
        method="integral",
        program=Program(UNITS, start_term() + integral),
        working=partial(working.weight, decay(), weight(s), speed),
    )


def _cumulant() -> Iterator[Formula]:
    m, k = sp.symbols("m k", integer=True, nonnegative=True)
    # With y = speed e(s), speed ds is dy / (1 - y); and 1 - y**m over that is a geometric sum.
    y = sp.Symbol("y", positive=True)
    term = sp.integrate(y ** (j - 1), (y, 0, share))
    mean = (speed * t - sp.Sum(term.subs(share, speed * weight(t)), (j, 1, m))) / speed**m
    only_first = sp.KroneckerDelta(m, 1) * sp.KroneckerDelta(k, 0)
    orders = (Argument(name, sp.Range(HIGHEST_COMPOSED_ORDER + 1), keyword_only=False) for name in "mk")
    reach = sp.Symbol("reach", positive=True)
    of_driver = helper("times_power", cumulant(m + k) * helper("relaxed_moment", m, age), reach, m)
    yield composition(
        "ou_cumulant",
        f"The joint cumulant of order m in {PROCESS}, and k in Z(speed t); cumulant(j) is that of Z(1), and "
        "m + k >= 1.",
        only_first * start * weight(t) + cumulant(m + k) * mean,
        (*orders, function("cumulant"), *SETTING),
        *STEPS,
        "The term in u**m v**k has the driver's cumulant of order m + k, times the integral of e(s)**m.",
        program=Program(
            (UNITS[0], (reach, in_units(weight(t)).subs(*UNITS[1]))), only_first * start * reach + of_driver
        ),
        working=partial(working.cumulant, decay(), weight(s), speed, mean),
    )
