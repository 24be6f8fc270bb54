"""Steps of the real-valued processes."""

from collections.abc import Iterator

import sympy as sp

from ..symbols import k, m, t, u, whole_m
from .steps import Step, derivative_at_zero, step

s = sp.Symbol("s", positive=True)


def normal(mean: sp.Expr, transform: sp.Expr, argument: sp.Expr) -> Iterator[Step]:
    yield step("Given the clock's time s, the process is normal. Complete the square in y.", mean, transform)
    text = "That is exp(-s g), so its mean over the clock is the clock's transform at g."
    yield step(text, -sp.log(transform, evaluate=False) / s, argument, sp.Function("g")(u))


def bell(argument: sp.Expr, weight: sp.Expr) -> Iterator[Step]:
    text = (
        "The clock's exponent at g(u) is the sum of its cumulants times (-g)**k / k!. The binomial theorem gives "
        "the weight of the k-th of them in the mixture's m-th cumulant, for m / 2 <= k <= m."
    )
    given = (-1) ** whole_m * derivative_at_zero((-argument) ** k, u, whole_m) / sp.factorial(k)
    yield step(text, given, weight.subs(m, whole_m))


def continuous(mu: sp.Symbol, sigma: sp.Symbol, exponent: sp.Expr) -> Iterator[Step]:
    y = sp.Symbol("y", real=True)
    integrand = sp.exp(-u * (mu * t + sigma * sp.sqrt(t) * y) - y**2 / 2) / sp.sqrt(2 * sp.pi)
    text = (
        "Drift and diffusion are normal. The two clocks are independent of them, and add their own exponents."
    )
    yield step(text, sp.log(sp.Integral(integrand, (y, -sp.oo, sp.oo))), exponent)


def constant_cumulant(exponent: sp.Expr, cumulant: sp.Expr, kappa: sp.Symbol) -> Iterator[Step]:
    given = (-1) ** whole_m * derivative_at_zero(exponent, u, whole_m)
    yield step("Drift and diffusion have two cumulants.", given, cumulant.subs(m, whole_m))
    term = (kappa * u) ** whole_m / sp.factorial(whole_m)
    text = (
        "A clock's cumulant enters its exponent with (-u)**m / m!. Taken at -kappa2 u, it gains this factor."
    )
    found = (-1) ** whole_m * sp.expand_power_base(term).coeff(u**whole_m) * sp.factorial(whole_m)
    yield step(text, (-1) ** whole_m * derivative_at_zero(term, u, whole_m), found)


def composed_growth(argument: sp.Expr, index: sp.Symbol) -> Iterator[Step]:
    text = "The clock's exponent grows like a power of its argument, which is a polynomial in u."
    given = sp.Limit(index * sp.log(-argument) / sp.log(u), u, sp.oo)
    yield step(text, given, sp.degree(argument, u) * index)


def summed_growth(first: sp.Symbol, second: sp.Symbol) -> Iterator[Step]:
    given = sp.Limit(sp.log(u**first + u**second) / sp.log(u), u, sp.oo)
    yield step("Of two powers, the higher prevails.", given, sp.Max(first, second))
