"""What depends on the kernel alone: the modules `exact` and `kernels`."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp

from ..algebra.calculus import solve_monomials, tidy
from ..analysis.multiplier import Multiplier
from ..functions import Expectation
from ..methods.rational_moments import rational_moment
from ..records import (
    DEGREE,
    HIGHEST_ORDER,
    JUMP,
    POSITIVE_DEGREE,
    TIME,
    WHOLE_DEGREE,
    Argument,
    Formula,
    Topic,
    U,
)
from ..symbols import V, m, n, p, rho, t, u, v, z
from ..working import kernels as working

_REAL_ORDER = Argument("m", sp.Interval(0, HIGHEST_ORDER), keyword_only=False)
_WHOLE = (
    Argument("m", sp.Range(HIGHEST_ORDER + 1), keyword_only=False),
    Argument("n", sp.Range(100_001), keyword_only=False),
)
_MOMENT = Expectation(V**m)
_EITHER = "closed form or integral"
_FROM_DEFINITION = "Integrate the m-th power of the multiplier against the density of its variable."
_BY_WORDS = (
    "For whole n, 1 - P(n, y) is exp(-y) times the first n terms of the exponential series.",
    "The j-th power of that polynomial has coefficients N(k, j, n) / k!, where N counts the words of length k "
    "over j letters that use no letter n times.",
    "Expand V**m by the binomial theorem and integrate term by term.",
)


def kind_argument(multipliers: Sequence[Multiplier]) -> Argument:
    kinds = tuple(each.kind for each in multipliers)
    return Argument("kind", kinds, default=kinds[0])


def own_arguments(multiplier: Multiplier) -> tuple[Argument, ...]:
    """For a formula of this kind alone. One that takes any kind takes these with it."""
    return tuple(Argument(symbol.name, domain) for symbol, domain in multiplier.kernel.parameters.items())


def regulated_exponent(exponent: sp.Expr) -> sp.Expr:
    """Theorem 1: an average of the clock's increments has the average of their exponents."""
    return t * Expectation(exponent.subs(u, u * V))


def regulated_density(density: sp.Expr) -> sp.Expr:
    """Theorem 2: a jump of size z / V becomes one of size z."""
    return Expectation(sp.powsimp(density.subs(z, z / V) / V))


def kernel_topics(multipliers: Sequence[Multiplier]) -> Iterator[Topic]:
    yield Topic("exact", "C", partial(_exact_c, multipliers[0]))
    yield Topic("exact", "rho", partial(_exact_rho, multipliers))
    yield Topic("kernels", "rho(_integral)?|log_rho", partial(_moments, multipliers))
    for each in multipliers:
        yield Topic(
            "kernels", f"rho_{each.kind.lower()}", partial(_moment_of_kind, each, each is multipliers[0])
        )
    for names, derive in (
        (".*_factor", _enlargement_factors),
        ("largest_multiplier|multiplier_density", _law),
        ("multiplier_quantile", _quantile),
        ("average|log_laplace|levy_density", _of_any_clock),
    ):
        yield Topic("kernels", names, partial(derive, multipliers))


def _degree_and_kind(multipliers: Sequence[Multiplier]) -> tuple[Argument, ...]:
    return DEGREE.required.positional, kind_argument(multipliers).required.positional


def _exact_c(multiplier: Multiplier) -> Iterator[Formula]:
    finite_sum = rational_moment(multiplier)
    if finite_sum is not None:
        yield Formula(
            "exact.C",
            "The paper's C(m, n), which is rho(m, n) of type I, as a fraction.",
            "rho",
            finite_sum,
            _WHOLE,
            "(2.3.2)",
            _BY_WORDS,
            fixed={"kind": (multiplier.kind,)},
            working=partial(working.finite_sum, multiplier),
        )


def _exact_rho(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    cases = {}
    for each in multipliers:
        finite_sum = rational_moment(each)
        if finite_sum is not None:
            cases[each.kind] = sp.Function("C")(m, n) if each is multipliers[0] else finite_sum
        elif each.moment is not None and all(each.moment.subs({m: i, n: 5}).is_Rational for i in (1, 2, 3)):
            cases[each.kind] = each.moment
    yield Formula(
        "exact.rho",
        "The factor by which regulation multiplies the m-th cumulant, as a fraction.",
        "rho",
        _MOMENT,
        (*_WHOLE, Argument("kind", tuple(cases), keyword_only=False)),
        "(5.1.1)",
        (_FROM_DEFINITION,),
        cases=cases,
        working=partial(working.moments, [each for each in multipliers if each.kind in cases]),
    )


def _of_any_clock(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    kind, plain = kind_argument(multipliers), _degree_and_kind(multipliers)
    function, exponent, density = (
        Argument(name, None, keyword_only=False) for name in ("function", "exponent", "density")
    )
    mean = Expectation(sp.Function("function")(V))
    yield Formula(
        "kernels.average",
        "The mean of a function of the multiplier; in NumPy it maps k values to an array of shape (..., k).",
        "average",
        mean,
        (function, *plain),
        "",
        ("Stretch the kernel's variable over the real line, and integrate adaptively.",),
        method="integral",
        working=partial(working.averages, multipliers, mean),
    )
    for name, what, argument, expression, equation, step, theorem in (
        (
            "log_laplace",
            "The log-Laplace transform of any regulated clock, from its base exponent at t = 1",
            (U, exponent, DEGREE, kind, TIME),
            regulated_exponent(sp.Function("exponent")(u)),
            "Theorem 1, (2.1.5)",
            "The regulated clock weights the base clock's independent increments by V, so their exponents add.",
            working.any_transform,
        ),
        (
            "levy_density",
            "The Levy density of any regulated clock, from its base Levy density",
            (JUMP, density, DEGREE, kind),
            regulated_density(sp.Function("density")(z)),
            "Theorem 2, (2.2.3)",
            "Each jump is multiplied by an independent V; change the variable in the Levy measure.",
            working.any_density,
        ),
    ):
        yield Formula(
            f"kernels.{name}",
            what + ".",
            f"general_{name}",
            expression,
            argument,
            equation,
            (step,),
            cases={each.kind: each.as_integrals(expression) for each in multipliers},
            method="integral",
            working=partial(theorem, multipliers, expression),
        )


def _moments(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    closed = {each.kind: each.moment for each in multipliers if each.moment is not None}
    summary = "The factor E[V**m] by which regulation multiplies the m-th cumulant"
    formula = partial(
        Formula,
        arguments=(_REAL_ORDER, *_degree_and_kind(multipliers)),
        steps=(_FROM_DEFINITION,),
        method="integral",
        working=partial(working.moments, multipliers),
    )
    equation = "Corollary 2, (2.3.1), (5.1.1)"
    yield formula(
        "kernels.rho", summary + ".", "rho", _MOMENT, equation=equation, cases=closed, method=_EITHER
    )
    yield formula("kernels.rho_integral", summary + ", by quadrature.", "rho", _MOMENT, equation="(2.3.2)")
    summary = "The logarithm of rho, which does not underflow; its error is absolute where rho is near 1."
    yield formula("kernels.log_rho", summary, "log_rho", sp.log(_MOMENT), equation="")


def _moment_of_kind(multiplier: Multiplier, is_first: bool) -> Iterator[Formula]:
    kind = multiplier.kind
    formula = partial(Formula, f"kernels.rho_{kind.lower()}", fixed={"kind": (kind,)})
    if multiplier.moment is not None:
        yield formula(
            f"rho of kind {kind}.",
            "rho",
            multiplier.moment,
            (
                Argument("m", sp.Interval.Lopen(0, HIGHEST_ORDER), keyword_only=False),
                POSITIVE_DEGREE.positional,
                *own_arguments(multiplier),
            ),
            "(2.3.1)",
            (_FROM_DEFINITION,),
            method=_EITHER if multiplier.moment_cancels else "closed form",
            working=partial(working.moments, [multiplier]),
        )
    elif is_first and rational_moment(multiplier) is not None:
        yield formula(
            f"rho of kind {kind} at a whole degree, rounded from the exact fraction.",
            "rho",
            sp.Function("C")(m, n),
            (Argument("m", sp.Range(1, 41), keyword_only=False), WHOLE_DEGREE.positional),
            "(2.3.2)",
            _BY_WORDS,
            working=partial(working.finite_sum, multiplier),
        )


def _enlargement_factors(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    """Section 2.3 keeps the base clock's parameters; Appendix B changes its amplitude and scale."""
    amplitude, scale = sp.symbols("amplitude scale", positive=True)
    moments = {i: sp.Symbol(f"rho{i}", positive=True) for i in range(1, 5)}
    growth = {i: amplitude * scale**i * moments[i] for i in moments}  # of the i-th cumulant
    preserving = solve_monomials([growth[1], growth[2]], [sp.S.One, sp.S.One], [amplitude, scale])
    assert preserving is not None
    for prefix, choice, equation, step in (
        ("", {amplitude: 1, scale: 1}, "(2.3.3), (2.3.5), (2.3.6)", "Keep the base clock's parameters."),
        (
            "preserving_",
            preserving,
            "Appendix B",
            "Solve for the intensity and scale that keep mean and variance.",
        ),
    ):
        for name, order in (("skewness", 3), ("kurtosis", 4)):
            factor = sp.powsimp((growth[order] / growth[2] ** sp.Rational(order, 2)).subs(choice))
            used = {i: symbol for i, symbol in moments.items() if factor.has(symbol)}
            cases = {
                each.kind: tidy(
                    sp.powdenest(factor.subs({s: each.moment.subs(m, i) for i, s in used.items()}))
                )
                for each in multipliers
                if each.moment is not None and not each.moment_cancels
            }
            yield Formula(
                f"kernels.{prefix}{name}_factor",
                f"The factor by which regulation enlarges a clock's {'excess kurtosis' if order == 4 else name}"
                + (" when its mean and variance are kept." if prefix else "."),
                f"{prefix}{name}_factor",
                factor.subs({symbol: rho(i, n) for i, symbol in used.items()}),
                _degree_and_kind(multipliers),
                equation,
                ("Regulation multiplies the m-th cumulant by rho(m, n).", step, "Standardise."),
                cases=cases,
                unregulated=sp.S.One,
                working=partial(working.enlargement, multipliers, growth, choice, order, factor, cases),
            )


def _law(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    plain = _degree_and_kind(multipliers)
    yield Formula(
        "kernels.largest_multiplier",
        "The upper end of the multiplier's range.",
        "largest_multiplier",
        sp.Function("sup")(V),
        plain,
        "Section 4.1",
        ("Take the limit of the multiplier at the end of its variable's support.",),
        cases={each.kind: each.largest for each in multipliers},
        unregulated=sp.S.One,
        working=partial(working.largest, multipliers),
    )
    yield Formula(
        "kernels.multiplier_density",
        "The density of the multiplier.",
        "multiplier_density",
        sp.Function("f_V")(v),
        (Argument("v", sp.S.Reals, keyword_only=False, points=True), POSITIVE_DEGREE.positional, plain[1]),
        "Section 2.2, (4.1.2)",
        ("Invert the multiplier, and divide the variable's density by the multiplier's slope.",),
        cases={each.kind: each.density for each in multipliers if each.density is not None},
        working=partial(working.densities, multipliers),
    )


def _quantile(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    yield Formula(
        "kernels.multiplier_quantile",
        "The quantile of the multiplier; at a uniform p it draws one.",
        "multiplier_quantile",
        sp.Function("q_V")(p),
        (Argument("p", sp.Interval(0, 1), keyword_only=False, points=True), *_degree_and_kind(multipliers)),
        "(4.1.3), (4.1.4), (4.1.5)",
        ("Integrate the variable's density, invert that, and apply the multiplier.",),
        cases={each.kind: each.quantile for each in multipliers if each.quantile is not None},
        unregulated=sp.S.One,
        working=partial(working.quantiles, multipliers),
    )
