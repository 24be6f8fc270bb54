"""SymPy's integrals, limits and solvers, in the form that the derivations need: a plain result or None."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from ..functions import GammaP, InverseGammaP
from .time_limit import attempt

Domains = Mapping[sp.Symbol, sp.Interval]

_UNFINISHED = (
    sp.Integral,
    sp.Limit,
    sp.Piecewise,
    sp.AccumBounds,
    sp.meijerg,
    sp.hyper,
    sp.exp_polar,
    sp.nan,
)


def is_numeric(expression: object) -> bool:
    """SymPy's own `is_number` says no to every hypergeometric function."""
    return (
        isinstance(expression, sp.Expr) and not expression.free_symbols and not expression.has(AppliedUndef)
    )


def is_finished(result: sp.Expr | None) -> bool:
    return result is not None and not result.has(*_UNFINISHED, sp.integrals.transforms.IntegralTransform)


def in_common_functions(result: sp.Expr | None) -> sp.Expr | None:
    """None for a result that needs special functions: those are less sure than the integral, or unprintable."""
    common = (sp.exp, sp.log, sp.gamma, sp.sinh, sp.cosh, GammaP, InverseGammaP)
    return (
        result
        if result is not None and all(isinstance(f, common) for f in result.atoms(sp.Function))
        else None
    )


def tidy(expression: sp.Expr) -> sp.Expr:
    """Like powers combined, common factors drawn out, and quotients of gamma functions cancelled."""
    plain = sp.factor_terms(sp.powsimp(expression))
    cancelled = sp.factor_terms(sp.powsimp(sp.gammasimp(plain)))
    return cancelled if cancelled.count(sp.gamma) < plain.count(sp.gamma) else plain


def short_sums_written_out(expression: sp.Expr) -> sp.Expr:
    """Each Sum between two integers as its terms, none of which is evaluated further."""

    def terms(total: sp.Sum) -> sp.Expr:
        *inner, (index, first, last) = total.limits
        if not (first.is_Integer and last.is_Integer):
            return total
        summand = sp.Sum(total.function, *inner) if inner else total.function
        return sp.Add(*(short_sums_written_out(summand.subs(index, i)) for i in range(first, last + 1)))

    return expression.replace(lambda e: isinstance(e, sp.Sum), terms)


def euler_integral(integrand: sp.Expr, y: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """Of powers of y and 1 - y on (0, 1), or of a power times an exponential on (0, oo): beta and gamma functions.

    Most integrals here are one of these two, and SymPy's search would take longer than all else.
    """
    rest = sp.Dummy(positive=True)  # as 1 - y is, there
    expanded = sp.expand_power_base(integrand)
    if high == 1 and integrand.has(1 - y):
        expanded = sp.powsimp(
            sp.expand_power_base(sp.powdenest(integrand.subs(1 - y, rest))), combine="exp"
        ).subs(rest, 1 - y)
    constant, varying = expanded.as_independent(y, as_Add=False)
    power, other, rate = sp.S.One, sp.S.One, sp.S.Zero
    for factor in sp.Mul.make_args(varying):
        base, exponent = factor.as_base_exp()
        if base == y and not exponent.has(y):
            power += exponent
        elif base == 1 - y and high == 1 and not exponent.has(y):
            other += exponent
        elif base == sp.E and not exponent.diff(y).has(y):
            constant, rate = constant * sp.exp(exponent.subs(y, 0)), rate - exponent.diff(y)
        else:
            return None
    if low != 0 or power.is_nonpositive:
        return None
    if high == 1 and rate == 0:
        return (
            constant / power
            if other == 1
            else constant * sp.gamma(power) * sp.gamma(other) / sp.gamma(power + other)
        )
    return constant * sp.gamma(power) * rate**-power if high == sp.oo and rate.is_positive else None


def integral(what: str, integrand: sp.Expr, *limits: object) -> sp.Expr | None:
    """Conditions for convergence are left to the numerical check, which covers the domain."""

    def step() -> sp.Expr:
        if isinstance(limits[0], tuple) and (known := euler_integral(integrand, *limits[0])) is not None:
            return tidy(known)
        # Meijer G functions settle most definite integrals, and much sooner than the default order of methods.
        result = sp.integrate(integrand, *limits, conds="none", meijerg=isinstance(limits[0], tuple) or None)
        if not is_finished(result):
            result = sp.integrate(integrand, *limits, conds="none")
        return tidy(sp.hyperexpand(result) if result.has(sp.hyper) else result)

    result = attempt(what, step)
    return result if is_finished(result) else None


def limit(
    what: str, expression: sp.Expr, variable: sp.Symbol, point: sp.Expr, domains: Domains
) -> sp.Expr | None:
    """A limit that knows the parameters' domains: SymPy can be told that c > 0, but not that c < 1."""
    onto, back = {}, {}
    for symbol, domain in domains.items():
        free = sp.Dummy(symbol.name, positive=True)
        low, high = domain.start, domain.end
        if symbol != variable and low.is_finite and high.is_finite:
            onto[symbol], back[free] = high - (high - low) / (1 + free), (symbol - low) / (high - symbol)
        elif symbol != variable and low.is_finite and low != 0:
            onto[symbol], back[free] = low + free, symbol - low
        elif symbol != variable and high.is_finite:
            onto[symbol], back[free] = high - free, high - symbol

    def step() -> sp.Expr:
        found = sp.limit(expression.subs(onto), variable, point)
        return sp.simplify(found.subs(back)) if found.has(*back) else found

    result = attempt(what, step)
    return result if is_finished(result) else None


def invert(what: str, expression: sp.Expr, variable: sp.Symbol, value: sp.Expr) -> sp.Expr | None:
    """The `variable` at which a monotone `expression` equals `value`."""
    expression = tidy(expression.replace(sp.lowergamma, lambda a, x: GammaP(a, x) * sp.gamma(a)))
    incomplete = list(expression.atoms(GammaP))
    if len(incomplete) == 1:
        unknown = sp.Dummy(positive=True)
        outer = expression.subs(incomplete[0], unknown)
        level = None if outer.has(variable) else invert(what, outer, unknown, value)
        order, inner = incomplete[0].args
        return None if level is None else invert(what, inner, variable, InverseGammaP(order, level))
    unknown = sp.Dummy(positive=True)
    roots = attempt(what, lambda: sp.solve(expression - unknown, variable, check=False))
    if not roots or len(roots) != 1 or not is_finished(roots[0]):
        return None
    return in_common_functions(roots[0].replace(sp.log, _without_reciprocal).subs(unknown, value))


def _without_reciprocal(argument: sp.Expr) -> sp.Expr:
    numerator, denominator = argument.as_numer_denom()
    return -sp.log(sp.expand(denominator / numerator)) if numerator in (1, -1) else sp.log(argument)


def solve_monomials(
    monomials: Sequence[sp.Expr], values: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]
) -> dict[sp.Symbol, sp.Expr] | None:
    """Solve monomial = value for positive unknowns: in logarithms the equations are linear."""
    powers = sp.Matrix(
        [[sp.cancel(sp.powsimp(each.diff(x) * x / each)) for x in unknowns] for each in monomials]
    )
    if powers.has(*unknowns):
        powers = powers.applyfunc(sp.simplify)
    if powers.has(*unknowns) or sp.cancel(powers.det()) == 0:
        return None
    ones = dict.fromkeys(unknowns, 1)
    ratios = [tidy(value / each.subs(ones)) for each, value in zip(monomials, values, strict=True)]
    inverse = (powers.adjugate() / powers.det()).applyfunc(sp.cancel)
    solution = (
        sp.Mul(*(ratio**power for ratio, power in zip(ratios, inverse.row(i), strict=True)))
        for i in range(len(unknowns))
    )
    return {
        x: sp.powsimp(sp.expand_power_base(each, force=True))
        for x, each in zip(unknowns, solution, strict=True)
    }


def inside(domain: sp.Interval, place: sp.Rational) -> sp.Expr:
    """The point of `domain` that corresponds to `place` in (0, 1)."""
    low, high, odds = domain.start, domain.end, place / (1 - place)
    if low.is_finite:
        return low + (high - low) * place if high.is_finite else low + odds
    return high - 1 / odds if high.is_finite else odds - 1 / odds


def samples(domains: Domains) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """A few sets of unremarkable parameter values."""
    places = [sp.Rational(numerator, 23) for numerator in (7, 17, 12, 3, 20)]
    for first in range(len(places)):
        cycle = itertools.islice(itertools.cycle(places), first, None)
        yield {symbol: inside(domain, next(cycle)) for symbol, domain in domains.items()}
