"""A clock's formulas for every kind and degree."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from ..algebra.calculus import solve_monomials, tidy
from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..evaluation.cut import abscissa, depth, gap
from ..records import DEGREE, JUMP, ORDER, TIME, Argument, Formula, Topic, U
from ..symbols import POSITIVE, V, m, n, rho, t, u, v, z
from ..working import clocks as working
from ..working import kernels as kernel_working
from .kernels import kind_argument, regulated_density, regulated_exponent

_RATIO = sp.Symbol("ratio", positive=True)
_EITHER = "closed form or integral"
_AVERAGE = "Average the base exponent at u V over the multiplier V."
_SCALED_JUMPS = "Each jump is multiplied by an independent V; change the variable in the Levy measure."


def parameter_arguments(clock: BaseClock) -> tuple[Argument, ...]:
    defaults = clock.definition.defaults
    return tuple(
        Argument(s.name, domain, defaults.get(s)) for s, domain in clock.definition.parameters.items()
    )


def regulated_cumulant(clock: BaseClock, order: sp.Expr) -> sp.Expr:
    """Corollary 2, at t = 1."""
    drift = clock.drift * sp.KroneckerDelta(1, order)
    if clock.cumulant is not None:
        base = clock.cumulant.subs(m, order)
    elif clock.numerical and clock.numerical.formula is None:
        base = working.unevaluated_cumulant(clock, order)
    elif clock.numerical:  # at 0 itself the formula may be 0 / 0, or the derivative infinite
        base = (-1) ** order * sp.Limit(sp.Derivative(clock.exponent, (u, order)), u, 0)
    else:
        base = (-1) ** order * sp.Subs(sp.Derivative(clock.exponent, (u, order)), u, 0)
    return (base + drift) * rho(order, n)


def _jump_exponent(clock: BaseClock) -> sp.Expr:
    """Theorem 1. A power of u V has the mean rho times that power of u."""
    if clock.numerical and clock.numerical.powers:
        return -t * sp.Add(*(weight * rho(power, n) * u**power for weight, power in clock.numerical.powers))
    return regulated_exponent(clock.exponent)


def exponent_step(clock: BaseClock) -> str:
    if clock.definition.log_laplace is not None:
        return "The base exponent is given."
    return "Integrate exp(-u z) - 1 against the Levy measure to get the base exponent."


def clock_topics(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Topic]:
    for names, derive in (
        ("(jump_)?log_laplace(_integral)?|laplace|drift", _transforms),
        ("cumulant", _cumulants),
        ("levy_density(_integral)?", _levy_densities),
        ("abscissa|shifted_log_laplace|cut_discontinuity", _near_the_cut),
        ("opening|lattice_step|largest_jump", _of_region),
        ("jump_rate|blumenthal_getoor", _activity),
        ("preserving_parameters", _preserving),
    ):
        yield Topic(clock.name, names, partial(derive, clock, multipliers))


def _formula(clock: BaseClock, name: str, summary: str, *fields: Any, **options: Any) -> Formula:
    return Formula(f"{clock.name}.{name}", summary, name.removesuffix("_integral"), *fields, **options)


def regulated_arguments(clock: BaseClock, multipliers: Sequence[Multiplier]) -> tuple[Argument, ...]:
    return (*parameter_arguments(clock), DEGREE, kind_argument(multipliers))


def _transforms(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    jumps, drift = _jump_exponent(clock), clock.drift * rho(1, n)
    exponent, is_stable = jumps - t * drift * u, clock.numerical and clock.numerical.powers
    regulated, method = regulated_arguments(clock, multipliers), "closed form" if is_stable else _EITHER
    fields = ((U, *regulated, TIME), "Theorem 1, (2.1.5)", (exponent_step(clock), _AVERAGE))
    formula = partial(
        _formula, clock, working=partial(working.transform, clock, multipliers, jumps), method=method
    )
    yield formula("log_laplace", "log E[exp(-u X_t)] of the regulated clock.", exponent, *fields)
    yield formula("laplace", "E[exp(-u X_t)] of the regulated clock.", sp.exp(exponent), *fields)
    if not is_stable:
        summary = "The log-Laplace transform by quadrature at each point."
        yield formula("log_laplace_integral", summary, exponent, *fields, method="integral")
    if drift != 0:
        yield formula("jump_log_laplace", "The log-Laplace transform without the drift.", jumps, *fields)
        yield _formula(
            clock,
            "drift",
            "The regulated clock's drift in unit time.",
            drift,
            regulated,
            "Theorem 1, (2.1.5)",
            ("Take the term of the base exponent that is linear in u.", _AVERAGE),
            working=partial(working.drift, clock, multipliers),
        )


def _cumulants(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    base = (
        "Differentiate the base exponent at 0."
        if clock.cumulant is None and not (clock.numerical and clock.numerical.formula is None)
        else "Take the Levy measure's m-th moment."
    )
    yield _formula(
        clock,
        "cumulant",
        "The m-th cumulant of the regulated clock.",
        t * regulated_cumulant(clock, m),
        (ORDER, *regulated_arguments(clock, multipliers), TIME),
        "Corollary 2, (2.3.1)",
        (base, "Multiply by E[V**m]."),
        method="integral" if clock.cumulant is None else "closed form",
        working=partial(working.cumulant, clock, multipliers),
    )


def _levy_densities(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    summary, equation = "The Levy density of the regulated clock", "Theorem 2, (2.2.3)"
    arguments, atoms = (JUMP, *regulated_arguments(clock, multipliers)), clock.definition.atoms
    formula = partial(_formula, clock, working=partial(working.levy_density, clock, multipliers))
    if atoms:

        def spread(density: sp.Expr) -> sp.Expr:
            return sp.Add(*(rate / size * density.subs(v, z / size) for size, rate in atoms.items()))

        yield formula(
            "levy_density",
            summary + "; at n = 0 the measure has atoms and no density.",
            spread(sp.Function("f_V")(v)),
            arguments,
            clock.definition.equations.get("levy_density", equation),
            (_SCALED_JUMPS, "An atom spreads into the density of V, scaled."),
            cases={each.kind: spread(each.density) for each in multipliers if each.density is not None},
        )
    elif (form := clock.numerical) and form.powers:
        terms = (
            each.density * rho(power, n) for each, (_, power) in zip(form.pieces, form.powers, strict=True)
        )
        yield formula("levy_density", summary + ".", sp.Add(*terms), arguments, equation, (_SCALED_JUMPS,))
    elif form:
        if form.has_density:
            fields = (regulated_density(clock.density), arguments, equation, (_SCALED_JUMPS,))
            yield formula("levy_density", summary + ".", *fields, method="integral")
    elif clock.density is not None:
        fields = (regulated_density(clock.density), arguments, equation, (_SCALED_JUMPS,))
        yield formula("levy_density", summary + ".", *fields, method=_EITHER)
        yield formula("levy_density_integral", summary + ", by quadrature.", *fields, method="integral")
    elif clock.form.mild:
        along = sp.Symbol("s", positive=True)
        laplace = -sp.im(clock.exponent.subs(u, -along), evaluate=False) * sp.exp(-along * z) / sp.pi
        expression = regulated_density(sp.Integral(laplace, (along, clock.form.scale, sp.oo)))
        steps = ("Wrap the inverse Laplace transform of the base exponent around its cut.", _SCALED_JUMPS)
        yield formula(
            "levy_density", summary + ".", expression, arguments, equation, steps, method="integral"
        )


def _near_the_cut(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    regulated, exponent = regulated_arguments(clock, multipliers), regulated_exponent(clock.exponent)
    yield _formula(
        clock,
        "abscissa",
        "The real u below which the transform is infinite, and where its cut begins.",
        abscissa(clock),
        regulated,
        "Section 4",
        ("Find the base exponent's singularity nearest to 0.", "u V reaches it first for the largest V."),
        working=partial(working.abscissa, clock, multipliers),
    )
    form = clock.numerical
    if clock.drift != 0:
        return
    if (form.has_branch_point and not form.oscillates) if form else clock.form.branched:
        shifted = exponent.subs(u, abscissa(clock) + gap)
        yield _formula(
            clock,
            "shifted_log_laplace",
            "The log-Laplace transform at u = abscissa + gap, without the rounding of that sum.",
            shifted,
            (Argument("gap", sp.S.Complexes, keyword_only=False, points=True), *regulated, TIME),
            "Theorem 1, (2.1.5)",
            (exponent_step(clock), _AVERAGE),
            method="integral",
            working=partial(working.transform, clock, multipliers, shifted),
        )
    if not form and (clock.form.has_plain_discontinuity or clock.form.residue is not None):
        yield _formula(
            clock,
            "cut_discontinuity",
            "Im log_laplace at u = abscissa - depth, just above the cut, to its own relative accuracy.",
            sp.im(exponent.subs(u, abscissa(clock) - depth), evaluate=False),
            (Argument("depth", POSITIVE, keyword_only=False, points=True), *regulated, TIME),
            "(4.2.3)",
            (
                "Average the base exponent's imaginary part over those V that put u V on the base clock's cut.",
            ),
            method="integral",
            working=partial(working.discontinuity, clock, multipliers),
        )


def _of_region(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    """What decides where the transform is served, and how it oscillates."""
    form, regulated = clock.numerical, regulated_arguments(clock, multipliers)
    if form and form.has_opening:
        yield _formula(
            clock,
            "opening",
            "The largest angle about the abscissa at which the transform is served, and bounded far out.",
            sp.Min(sp.pi / 2 + sp.Symbol("angle") / 2, sp.pi / 2 / sp.Symbol("index"), evaluate=False),
            regulated,
            "",
            (
                "Find the angle within which the Levy density is analytic and hardly grows.",
                "Turn Levy and Khintchine's ray within it; the integral then converges beyond the imaginary axis.",
            ),
            method="integral",
            working=partial(working.exponent, clock),
        )
    if form and form.lattice_step is not None:
        yield _formula(
            clock,
            "lattice_step",
            "The size of which every jump of the unregulated clock is a whole multiple.",
            form.lattice_step,
            parameter_arguments(clock),
            "",
            ("The base exponent depends on u through whole powers of one exponential.",),
            working=partial(working.lattice, clock),
        )
    if form and form.largest_jump is not None:
        yield _formula(
            clock,
            "largest_jump",
            "The size beyond which the regulated Levy density vanishes.",
            form.largest_jump * sp.Function("sup")(V),
            regulated,
            "Theorem 2, (2.2.3)",
            ("Multiply the base clock's largest jump by the largest V.",),
            working=partial(kernel_working.largest, multipliers),
        )


def _activity(clock: BaseClock, _: Sequence[Multiplier]) -> Iterator[Formula]:
    own = parameter_arguments(clock)
    yield _formula(
        clock,
        "jump_rate",
        "The mean number of jumps in unit time, at every degree.",
        clock.jump_rate,
        own,
        "Section 4",
        ("Let u tend to infinity in the base exponent.", "Regulation only changes the sizes of jumps."),
        working=partial(working.jump_rate, clock),
    )
    yield _formula(
        clock,
        "blumenthal_getoor",
        "The Blumenthal-Getoor index, at every degree.",
        clock.index,
        own,
        "Corollary 1, (2.2.4)",
        (
            "Find the power at which the Levy measure grows at 0.",
            "Regulation multiplies the measure's p-th moment by rho(p, n), which is finite and positive.",
        ),
        working=partial(working.index, clock),
    )


def _preserving(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    preserving = _preserving_parameters(clock)
    if preserving:
        yield _formula(
            clock,
            "preserving_parameters",
            "The parameters whose regulated clock has the mean and variance of the given unregulated one.",
            preserving,
            regulated_arguments(clock, multipliers),
            "Appendix B",
            ("Equate the first two cumulants.", "In logarithms the two equations are linear."),
            where=((_RATIO, rho(2, n) / rho(1, n)),),
            working=partial(working.preserving, clock, preserving, _RATIO),
        )


def _preserving_parameters(clock: BaseClock) -> dict[str, sp.Expr] | None:
    """Appendix B, for a clock whose first two parameters enter its cumulants as powers."""
    parameters = clock.definition.parameters
    changed = {symbol: sp.Dummy(positive=True) for symbol in list(parameters)[:2]}
    if (
        not clock.has_closed_forms
        or clock.cumulant is None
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
    return {name: _shortest(e.subs(rho(2, n), _RATIO * rho(1, n))) for name, e in results.items()}


def _shortest(monomial: sp.Expr) -> sp.Expr:
    return tidy(sp.powdenest(sp.expand_power_base(monomial)))
