"""What depends on the kernel alone: the modules `exact` and `kernels`."""

from collections.abc import Iterator, Sequence

import sympy as sp

from .calculus import solve_monomials, tidy
from .functions import Expectation
from .multiplier import Multiplier
from .rational_moments import rational_moment
from .records import DEGREE, HIGHEST_ORDER, JUMP, POSITIVE_DEGREE, TIME, WHOLE_DEGREE, Argument, Formula, U
from .symbols import V, m, n, p, rho, t, u, v, z

_REAL_ORDER = Argument("m", sp.Interval(0, HIGHEST_ORDER), keyword_only=False)
_MOMENT = Expectation(V**m)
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


def regulated_exponent(exponent: sp.Expr) -> sp.Expr:
    """Theorem 1: an average of the clock's increments has the average of their exponents."""
    return t * Expectation(exponent.subs(u, u * V))


def regulated_density(density: sp.Expr) -> sp.Expr:
    """Theorem 2: a jump of size z / V becomes one of size z."""
    return Expectation(sp.powsimp(density.subs(z, z / V) / V))


def exact_formulas(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    whole = (
        Argument("m", sp.Range(HIGHEST_ORDER + 1), keyword_only=False),
        Argument("n", sp.Range(100_001), keyword_only=False),
    )
    cases = {}
    for each in multipliers:
        finite_sum = rational_moment(each.kernel)
        if finite_sum is not None and each is multipliers[0]:
            summary = "The paper's C(m, n), which is rho(m, n) of type I, as a fraction."
            fixed = {"kind": (each.kind,)}
            yield Formula("exact.C", summary, "rho", finite_sum, whole, "(2.3.2)", _BY_WORDS, fixed=fixed)
            cases[each.kind] = sp.Function("C")(m, n)
        elif each.moment is not None and all(each.moment.subs({m: i, n: 5}).is_Rational for i in (1, 2, 3)):
            cases[each.kind] = each.moment
    kind = Argument("kind", tuple(cases), keyword_only=False)
    summary = "The factor by which regulation multiplies the m-th cumulant, as a fraction."
    yield Formula(
        "exact.rho", summary, "rho", _MOMENT, (*whole, kind), "(5.1.1)", (_FROM_DEFINITION,), cases=cases
    )


def kernel_formulas(multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    kind = kind_argument(multipliers)
    plain = (DEGREE.required.positional, kind.required.positional)
    yield from _moments(multipliers, plain)
    yield from _enlargement_factors(multipliers, plain)
    yield from _law(multipliers, plain)

    function, exponent, density = (
        Argument(name, None, keyword_only=False) for name in ("function", "exponent", "density")
    )
    yield Formula(
        "kernels.average",
        "The mean of a function of the multiplier; in NumPy it maps k values to an array of shape (..., k).",
        "average",
        Expectation(sp.Function("function")(V)),
        (function, *plain),
        "",
        ("Stretch the kernel's variable over the real line, and integrate adaptively.",),
        method="integral",
    )
    for name, what, argument, expression, equation, step in (
        (
            "log_laplace",
            "The log-Laplace transform of any regulated clock, from its base exponent at t = 1",
            (U, exponent, DEGREE, kind, TIME),
            regulated_exponent(sp.Function("exponent")(u)),
            "Theorem 1, (2.1.5)",
            "The regulated clock weights the base clock's independent increments by V, so their exponents add.",
        ),
        (
            "levy_density",
            "The Levy density of any regulated clock, from its base Levy density",
            (JUMP, density, DEGREE, kind),
            regulated_density(sp.Function("density")(z)),
            "Theorem 2, (2.2.3)",
            "Each jump is multiplied by an independent V; change the variable in the Levy measure.",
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
        )


def _moments(multipliers: Sequence[Multiplier], plain: tuple[Argument, ...]) -> Iterator[Formula]:
    closed = {each.kind: each.moment for each in multipliers if each.moment is not None}
    summary = "The factor E[V**m] by which regulation multiplies the m-th cumulant"
    arguments, steps = (_REAL_ORDER, *plain), (_FROM_DEFINITION,)
    equation = "Corollary 2, (2.3.1), (5.1.1)"
    method = "closed form or integral"
    yield Formula(
        "kernels.rho", summary + ".", "rho", _MOMENT, arguments, equation, steps, cases=closed, method=method
    )
    yield Formula(
        "kernels.rho_integral",
        summary + ", by quadrature.",
        "rho",
        _MOMENT,
        arguments,
        "(2.3.2)",
        steps,
        method="integral",
    )
    summary = "The logarithm of rho, which does not underflow; its error is absolute where rho is near 1."
    yield Formula(
        "kernels.log_rho", summary, "log_rho", sp.log(_MOMENT), arguments, "", steps, method="integral"
    )
    for each in multipliers:
        name, fixed = f"kernels.rho_{each.kind.lower()}", {"kind": (each.kind,)}
        if each.moment is not None:
            arguments = (
                Argument("m", sp.Interval.Lopen(0, HIGHEST_ORDER), keyword_only=False),
                POSITIVE_DEGREE.positional,
            )
            yield Formula(
                name,
                f"rho of kind {each.kind}.",
                "rho",
                each.moment,
                arguments,
                "(2.3.1)",
                steps,
                fixed=fixed,
                method=method if each.moment_cancels else "closed form",
            )
        elif each is multipliers[0] and rational_moment(each.kernel) is not None:
            arguments = (Argument("m", sp.Range(1, 41), keyword_only=False), WHOLE_DEGREE.positional)
            summary = f"rho of kind {each.kind} at a whole degree, rounded from the exact fraction."
            yield Formula(
                name, summary, "rho", sp.Function("C")(m, n), arguments, "(2.3.2)", _BY_WORDS, fixed=fixed
            )


def _enlargement_factors(multipliers: Sequence[Multiplier], plain: tuple[Argument, ...]) -> Iterator[Formula]:
    """Section 2.3 keeps the base clock's parameters; Appendix B changes its amplitude and scale."""
    amplitude, scale = sp.symbols("amplitude scale", positive=True)
    moments = {i: sp.Symbol(f"rho{i}", positive=True) for i in range(1, 5)}
    growth = {i: amplitude * scale**i * moments[i] for i in moments}  # of the i-th cumulant
    preserving = solve_monomials([growth[1], growth[2]], [sp.S.One, sp.S.One], [amplitude, scale])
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
                plain,
                equation,
                ("Regulation multiplies the m-th cumulant by rho(m, n).", step, "Standardise."),
                cases=cases,
                unregulated=sp.S.One,
            )


def _law(multipliers: Sequence[Multiplier], plain: tuple[Argument, ...]) -> Iterator[Formula]:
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
    )
    yield Formula(
        "kernels.multiplier_quantile",
        "The quantile of the multiplier; at a uniform p it draws one.",
        "multiplier_quantile",
        sp.Function("q_V")(p),
        (Argument("p", sp.Interval(0, 1), keyword_only=False, points=True), *plain),
        "(4.1.3), (4.1.4), (4.1.5)",
        ("Integrate the variable's density, invert that, and apply the multiplier.",),
        cases={each.kind: each.quantile for each in multipliers if each.quantile is not None},
        unregulated=sp.S.One,
    )
