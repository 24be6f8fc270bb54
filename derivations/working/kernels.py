"""Steps that depend on the kernel alone."""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from ..algebra.calculus import invert, tidy
from ..analysis.multiplier import Multiplier
from ..evaluation.means import divides_by_v, mean, over_bounded_variable
from ..evaluation.plain import plain
from ..functions import Expectation, InverseGammaP, Words
from ..methods import rational_moments
from ..symbols import V, m, n, p, rho, t, u, v, whole_m, whole_n, z
from .steps import Step, product, quotient, step

LOG_TRANSFORM, LEVY_DENSITY = sp.Function("log_phi")(u), sp.Function("ell")(z)


def mean_of_power(multiplier: Multiplier, power: sp.Expr) -> sp.Expr:
    return multiplier.as_integrals(Expectation(V**power))


def moment(multiplier: Multiplier, power: sp.Expr = m) -> Step:
    assert multiplier.moment is not None
    text = f"Kind {multiplier.kind}: integrate the {power}-th power of V against the density of its variable."
    return step(text, mean_of_power(multiplier, power), multiplier.moment.subs(m, power), rho(power, n))


def moments(multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    for each in multipliers:
        if each.moment is not None:
            yield moment(each)
        else:
            yield from list(_low_moments(each)) or averages([each], Expectation(V**m))


def _low_moments(multiplier: Multiplier) -> Iterator[Step]:
    """Closed forms at real m or n, for a multiplier that is an incomplete gamma function."""
    kind, limits = f"Kind {multiplier.kind}", multiplier.limits
    rest = rational_moments.by_parts(multiplier)
    if rest is None:
        return
    by_parts = sp.Integral(m * multiplier.kernel.multiplier ** (m - 1) * rest, limits)
    yield step(f"{kind}: integrate by parts.", mean_of_power(multiplier, m), by_parts, rho(m, n))
    if (first := rational_moments.first_moment(multiplier)) is not None:
        yield step("At m = 1 no incomplete gamma function is left.", by_parts.subs(m, 1), first, rho(1, n))
    term, second = rational_moments.second_moment_term(multiplier), rational_moments.second_moment(multiplier)
    if term is not None and second is not None:
        text = "At m = 2 one is left. Expand it in its series, and integrate the k-th term."
        yield step(text, sp.Integral(sp.powsimp(term[0]), limits), term[1])
        total = sp.Sum(term[1], (rational_moments.k, 0, sp.oo))
        yield step("The ratio of successive terms is rational in k.", total, second, rho(2, n))
    if (elementary := rational_moments.elementary_moment(multiplier, sp.S.One)) is not None:
        text = "At n = 1, V is elementary; take it as the variable."
        yield step(text, mean_of_power(multiplier, m).subs(n, 1), elementary, rho(m, 1))


def finite_sum(multiplier: Multiplier) -> Iterator[Step]:
    parts, total = rational_moments.expansion(multiplier), rational_moments.rational_moment(multiplier)
    assert parts is not None and total is not None
    j, k, kernel = rational_moments.j, rational_moments.k, multiplier.kernel
    tail = sp.Sum(parts.weight, (k, 0, parts.order - 1))
    power = sp.Sum(Words(k, j, parts.order) * parts.integrand, (k, 0, j * (parts.order - 1)))
    for text, given, found, name in (
        (
            "For whole n, integrating by parts again and again leaves a finite sum.",
            1 - kernel.multiplier,
            tail,
            1 - V,
        ),
        (
            "Raise it to the j-th power. Its coefficients N(k, j, n), or Words, count the words of length k "
            "over j letters that use no letter n times.",
            (1 - kernel.multiplier) ** j,
            power,
            None,
        ),
        (
            "Integrate one term against the density of the kernel's variable.",
            sp.Integral(sp.powsimp(parts.integrand * kernel.density), multiplier.limits),
            parts.term,
            None,
        ),
        (
            "Expand the m-th power of V = 1 - (1 - V) by the binomial theorem, and add up.",
            mean_of_power(multiplier, m),
            total,
            rho(m, n),
        ),
    ):
        whole = {m: whole_m, n: whole_n}
        yield step(text, given.xreplace(whole), found.xreplace(whole), name)
    yield from _low_moments(multiplier)


def averages(
    multipliers: Sequence[Multiplier], expression: sp.Expr, name: sp.Expr | None = None
) -> Iterator[Step]:
    """The one mean over V in `expression` as an integral, for each kind."""
    for each in multipliers:
        known = expression.xreplace({sp.Function("sup")(V): each.largest})
        (average,) = known.atoms(Expectation)
        given, how = mean(each, average.args[0]), "take out the constants"
        if given.has(sp.hyper):  # P as a series, which would only hide the formula
            continue
        found = given
        if given.limits[0][2] == sp.oo and not divides_by_v(average.args[0]):
            found = over_bounded_variable(each, average.args[0]) or given
            how = how if found == given else f"change to the bounded variable {found.variables[0]}"
        constant, rest = sp.powsimp(sp.expand_power_base(found.function), combine="exp").as_independent(
            *found.variables, as_Add=False
        )
        found = constant * sp.Integral(rest, *found.limits)
        text = f"Kind {each.kind}: write the mean over V as an integral, and {how}."
        yield step(text, known.xreplace({average: given}), known.xreplace({average: found}), name)


def poisson_sum(count: sp.Expr, each: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The log-transform of a Poisson number of jumps, each with the transform `each`: as a sum, and summed."""
    k, factor = rational_moments.k, sp.Dummy(positive=True)
    total = sp.summation(factor**k / sp.factorial(k), (k, 0, sp.oo))
    given = sp.log(sp.Sum(sp.exp(-count) * count**k * each**k / sp.factorial(k), (k, 0, sp.oo)))
    return given, sp.factor_terms(sp.log(total).subs(factor, count * each) - count)


def any_transform(multipliers: Sequence[Multiplier], expression: sp.Expr) -> Iterator[Step]:
    text = (
        "Jumps of size z and weight V that come at the rate lam are Poisson in number. Independent classes of "
        "jumps add their exponents: over z that gives the base exponent at u V, and over V its mean."
    )
    yield step(text, *poisson_sum(sp.Symbol("lam", positive=True) * t, sp.exp(-u * V * z)))
    yield from averages(multipliers, expression, LOG_TRANSFORM)


def scaled_jumps(density: sp.Expr) -> Step:
    s = sp.Symbol("s", positive=True)
    rate = sp.Integral(density.subs(z, s), (s, z / V, sp.oo))
    text = "Given V, a jump exceeds z if the base clock's exceeded z / V. Differentiate the rate of those."
    return step(text, -sp.Derivative(rate, z), sp.powsimp(-rate.diff(z)))


def any_density(multipliers: Sequence[Multiplier], expression: sp.Expr) -> Iterator[Step]:
    yield scaled_jumps(sp.Function("density")(z))
    yield from averages(multipliers, expression, LEVY_DENSITY)


def enlargement(
    multipliers: Sequence[Multiplier],
    growth: Mapping[int, sp.Expr],
    choice: Mapping[sp.Symbol, sp.Expr],
    order: int,
    factor: sp.Expr,
    cases: Mapping[str, sp.Expr],
) -> Iterator[Step]:
    """`growth` has the factor by which each cumulant grows, at the amplitude and scale of `choice`."""
    chosen = {i: grown.subs(choice) for i, grown in growth.items()}
    if any(value != 1 for value in choice.values()):
        for i, name in ((1, "mean"), (2, "variance")):
            factors = (part.subs(choice) for part in growth[i].as_ordered_factors())
            text = (
                f"Multiply the intensity and the jump sizes by the factors that solve for a constant {name}."
            )
            yield step(text, product(*factors), chosen[i])
    high, second, half = (
        sp.Symbol(f"K{order}", positive=True),
        sp.Symbol("K2", positive=True),
        sp.Rational(order, 2),
    )
    regulated = quotient(high * chosen[order], sp.Pow(second * chosen[2], half, evaluate=False))
    text = f"Regulation multiplies the i-th cumulant by rho_i = rho(i, n). Standardise that of order {order}."
    yield step(text, regulated, product(factor, high / second**half))
    for each in multipliers:
        if each.kind in cases and each.moment is not None:
            yield moment(each)
            moments = {symbol: each.moment.subs(m, int(symbol.name[-1])) for symbol in factor.free_symbols}
            given = quotient(*(side.subs(moments) for side in sp.fraction(factor)))
            yield step(f"Put in the moments of kind {each.kind}.", given, cases[each.kind])


def largest(multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    for each in multipliers:
        y, low, high = each.limits
        end = sp.Limit(plain(each.kernel.multiplier), y, *((high, "-") if each.rises else (low, "+")))
        text = f"Kind {each.kind}: V {'rises' if each.rises else 'falls'} with its variable."
        yield step(text, end, each.largest, sp.Function("sup")(V))


def densities(multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    for each in multipliers:
        kernel, sign = each.kernel, 1 if each.rises else -1
        slope = sign * kernel.multiplier.diff(kernel.variable)
        text = f"Kind {each.kind}: at v = V(y), divide the density of y by the size of the slope of V."
        given = quotient(kernel.density, sign * sp.Derivative(kernel.multiplier, kernel.variable))
        yield step(text, given, tidy(kernel.density / slope), sp.Function("f_V")(v))
        if each.density is not None and not each.density.has(InverseGammaP):
            given = sp.Subs(tidy(kernel.density / slope), kernel.variable, each.preimage)
            yield step("Solve v = V(y) for y, with v in the range of V.", given, each.density)


def quantiles(multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    s = sp.Symbol("s", real=True)
    for each in multipliers:
        y, low, _ = each.limits
        level = p if each.rises else 1 - p
        if each.distribution is not None:
            text = (
                f"Kind {each.kind}: V is at its p-quantile where the distribution function of y is {level}."
            )
            yield step(
                text, sp.Integral(each.kernel.density.subs(y, s), (s, low, y)), each.distribution, level
            )
        if each.quantile is not None and not each.quantile.has(InverseGammaP):
            point = invert("a quantile", each.distribution, y, level)
            given = sp.Subs(plain(each.kernel.multiplier), y, point)
            yield step("Solve for y, and apply the multiplier.", given, each.quantile, sp.Function("q_V")(p))
