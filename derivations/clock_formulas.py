"""A clock's formulas for every kind and degree."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp

from .base_clock import BaseClock
from .calculus import solve_monomials
from .kernel_formulas import kind_argument, regulated_density, regulated_exponent
from .multiplier import Multiplier
from .records import DEGREE, JUMP, ORDER, TIME, Argument, Formula, U
from .symbols import POSITIVE, V, m, n, rho, t, u, v, z

_RATIO = sp.Symbol("ratio", positive=True)
_AVERAGE = "Average the base exponent at u V over the multiplier V."
_SCALED_JUMPS = "Each jump is multiplied by an independent V; change the variable in the Levy measure."


def parameter_arguments(clock: BaseClock) -> tuple[Argument, ...]:
    defaults = clock.definition.defaults
    return tuple(
        Argument(s.name, domain, defaults.get(s)) for s, domain in clock.definition.parameters.items()
    )


def regulated_cumulant(clock: BaseClock, order: sp.Expr) -> sp.Expr:
    """Corollary 2, at t = 1."""
    if clock.cumulant is None:
        return (-1) ** order * sp.Subs(sp.Derivative(clock.exponent, (u, order)), u, 0) * rho(order, n)
    return clock.cumulant.subs(m, order) * rho(order, n)


def exponent_step(clock: BaseClock) -> str:
    if clock.definition.log_laplace is not None:
        return "The base exponent is given."
    return "Integrate exp(-u z) - 1 against the Levy measure to get the base exponent."


def clock_formulas(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    own = parameter_arguments(clock)
    regulated = (*own, DEGREE, kind_argument(multipliers))

    def formula(name: str, summary: str, *fields: object, quantity: str = "", **options: object) -> Formula:
        return Formula(f"{clock.name}.{name}", summary, quantity or name, *fields, **options)  # type: ignore[arg-type]

    either = partial(formula, method="closed form or integral")
    by_integral = partial(formula, method="integral")
    exponent = regulated_exponent(clock.exponent)
    transform = ((U, *regulated, TIME), "Theorem 1, (2.1.5)", (exponent_step(clock), _AVERAGE))
    yield either("log_laplace", "log E[exp(-u X_t)] of the regulated clock.", exponent, *transform)
    yield either("laplace", "E[exp(-u X_t)] of the regulated clock.", sp.exp(exponent), *transform)
    summary = "The log-Laplace transform by quadrature at each point."
    yield by_integral("log_laplace_integral", summary, exponent, *transform, quantity="log_laplace")

    base = (
        "Differentiate the base exponent at 0."
        if clock.cumulant is None
        else "Take the Levy measure's m-th moment."
    )
    yield formula(
        "cumulant",
        "The m-th cumulant of the regulated clock.",
        t * regulated_cumulant(clock, m),
        (ORDER, *regulated, TIME),
        "Corollary 2, (2.3.1)",
        (base, "Multiply by E[V**m]."),
        method="integral" if clock.cumulant is None else "closed form",
    )

    summary, equation = "The Levy density of the regulated clock", "Theorem 2, (2.2.3)"
    if clock.definition.atoms:

        def spread(density: sp.Expr) -> sp.Expr:
            return sp.Add(
                *(rate / size * density.subs(v, z / size) for size, rate in clock.definition.atoms.items())
            )

        yield formula(
            "levy_density",
            summary + "; at n = 0 the measure has atoms and no density.",
            spread(sp.Function("f_V")(v)),
            (JUMP, *regulated),
            clock.definition.equations.get("levy_density", equation),
            (_SCALED_JUMPS, "An atom spreads into the density of V, scaled."),
            cases={each.kind: spread(each.density) for each in multipliers if each.density is not None},
        )
    elif clock.density is not None:
        fields = (regulated_density(clock.density), (JUMP, *regulated), equation, (_SCALED_JUMPS,))
        yield either("levy_density", summary + ".", *fields)
        yield by_integral(
            "levy_density_integral", summary + ", by quadrature.", *fields, quantity="levy_density"
        )
    elif clock.form.mild:
        along = sp.Symbol("s", positive=True)
        laplace = -sp.im(clock.exponent.subs(u, -along), evaluate=False) * sp.exp(-along * z) / sp.pi
        expression = regulated_density(sp.Integral(laplace, (along, clock.form.scale, sp.oo)))
        by_cut = "Wrap the inverse Laplace transform of the base exponent around its cut."
        yield by_integral(
            "levy_density", summary + ".", expression, (JUMP, *regulated), equation, (by_cut, _SCALED_JUMPS)
        )

    abscissa = -clock.form.scale / sp.Function("sup")(V) if clock.form.branched else -sp.oo
    yield formula(
        "abscissa",
        "The real u below which the transform is infinite, and where its cut begins.",
        abscissa,
        regulated,
        "Section 4",
        ("Find the base exponent's singularity nearest to 0.", "u V reaches it first for the largest V."),
    )
    if clock.form.branched:
        gap, depth = sp.Symbol("gap"), sp.Symbol("depth", positive=True)
        yield by_integral(
            "shifted_log_laplace",
            "The log-Laplace transform at u = abscissa + gap, without the rounding of that sum.",
            exponent.subs(u, abscissa + gap),
            (Argument("gap", sp.S.Complexes, keyword_only=False, points=True), *regulated, TIME),
            *transform[1:],
        )
    if clock.form.has_plain_discontinuity or clock.form.residue is not None:
        yield by_integral(
            "cut_discontinuity",
            "Im log_laplace at u = abscissa - depth, just above the cut, to its own relative accuracy.",
            sp.im(exponent.subs(u, abscissa - depth), evaluate=False),
            (Argument("depth", POSITIVE, keyword_only=False, points=True), *regulated, TIME),
            "(4.2.3)",
            (
                "Average the base exponent's imaginary part over those V that put u V on the base clock's cut.",
            ),
        )

    steps: tuple[str, ...] = (
        "Let u tend to infinity in the base exponent.",
        "Regulation only changes the sizes of jumps.",
    )
    yield formula(
        "jump_rate",
        "The mean number of jumps in unit time, at every degree.",
        clock.jump_rate,
        own,
        "Section 4",
        steps,
    )
    steps = (
        "Find the power at which the Levy measure grows at 0.",
        "Regulation multiplies the measure's p-th moment by rho(p, n), which is finite and positive.",
    )
    summary = "The Blumenthal-Getoor index, at every degree."
    yield formula("blumenthal_getoor", summary, clock.index, own, "Corollary 1, (2.2.4)", steps)

    preserving = _preserving_parameters(clock)
    if preserving:
        yield formula(
            "preserving_parameters",
            "The parameters whose regulated clock has the mean and variance of the given unregulated one.",
            preserving,
            regulated,
            "Appendix B",
            ("Equate the first two cumulants.", "In logarithms the two equations are linear."),
            where=((_RATIO, rho(2, n) / rho(1, n)),),
        )


def _preserving_parameters(clock: BaseClock) -> dict[str, sp.Expr] | None:
    """Appendix B, for a clock whose first two parameters enter its cumulants as powers."""
    parameters = clock.definition.parameters
    changed = {symbol: sp.Dummy(positive=True) for symbol in list(parameters)[:2]}
    if (
        clock.cumulant is None
        or len(changed) < 2
        or any(parameters[symbol] != POSITIVE for symbol in changed)
    ):
        return None
    solution = solve_monomials(
        [regulated_cumulant(clock, order).subs(changed) for order in (1, 2)],
        [clock.cumulant.subs(m, order) for order in (1, 2)],
        list(changed.values()),
    )
    if solution is None:
        return None
    results = {symbol.name: solution.get(changed.get(symbol), symbol) for symbol in parameters}
    # The ratio stays within the range of doubles where powers of each moment would not.
    return {name: sp.simplify(e.subs(rho(2, n), _RATIO * rho(1, n))) for name, e in results.items()}
