"""Steps of the processes that are made from processes."""

from collections.abc import Iterator, Mapping

import sympy as sp

from ..algebra.calculus import short_sums_written_out
from ..symbols import j, k, m, u, whole_m
from .steps import Step, derivative_at_zero, step

_SHOWN_ORDER = 3


def logarithm(text: str, transform: sp.Expr, found: sp.Expr) -> Iterator[Step]:
    yield step(text, sp.log(transform, evaluate=False), found)


def cumulant(term: sp.Expr, found: sp.Expr) -> Iterator[Step]:
    text = "A log-Laplace transform at x is the sum of the cumulants times (-x)**m / m!. Take the term of order m."
    yield step(text, (-1) ** whole_m * derivative_at_zero(term, u, whole_m), found.subs(m, whole_m))


def conditioning(transform: sp.Expr, rates: Mapping[sp.Symbol, sp.Expr]) -> Iterator[Step]:
    for variable, rate in rates.items():
        text = (
            f"Given {' and '.join(map(str, rates))}, the transform is an exponential in {variable}. "
            "In its mean, this rate is the argument of the clock's transform."
        )
        yield step(text, -sp.Derivative(sp.log(transform, evaluate=False), variable), rate)


def faa_di_bruno(term: sp.Expr, found: sp.Expr) -> Iterator[Step]:
    """`term` is that of the outer series, in k and perhaps j."""
    order, inner = _SHOWN_ORDER, sp.Function("inner")
    series = sp.Add(*(inner(i) * (-u) ** i / sp.factorial(i) for i in range(1, order + 1)))
    powers = [(a, b) for a in range(order + 1) for b in range(order + 1 - a) if a + b]
    terms = (term.subs({k: a, j: b}) for a, b in powers if term.has(j) or not b)
    text = (
        "Put the inner series into the outer one. The Bell polynomial B(m, k) is the m-th derivative of the "
        f"inner series' k-th power over k!. At m = {order}:"
    )
    given = (-1) ** order * derivative_at_zero(sp.Add(*terms).subs(inner(u), series), u, order)
    yield step(text, given, short_sums_written_out(found.subs(m, order)))


def growth(ratio: sp.Expr, index: sp.Expr) -> Iterator[Step]:
    yield step("The clock's power is taken of the inner one.", sp.Limit(ratio, u, sp.oo), index)
