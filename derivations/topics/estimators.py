"""Propositions 3 and 4 and their like on other clocks, by elimination from the cumulant equations (5.1.2)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import sympy as sp

from ..algebra.calculus import short_sums_written_out, tidy
from ..analysis.base_clock import BaseClock
from ..analysis.scaling import ORDERS, Scaling, marked_names, scaling_of
from ..functions import UNKNOWN, SmallestRoot, Supremum
from ..records import DEGREE, Argument, Formula, Requirement, Topic
from ..symbols import NONNEGATIVE, POSITIVE, n, rho, t
from ..working import estimators as working
from .clocks import regulated_cumulant
from .mixtures import OfOrder, constant_cumulant, gaussian_cumulant, kappa1, kappa2, mu, sigma, theta

mean, skewness, direction = sp.symbols("mean skewness direction", real=True)
variance, excess_kurtosis, dt = sp.symbols("variance excess_kurtosis dt", positive=True)

_K = sp.Function("K")
_SAMPLE = {
    1: mean,
    2: variance,
    3: skewness * variance ** sp.Rational(3, 2),
    4: excess_kurtosis * variance**2,
}
_ARGUMENTS = (
    Argument("mean", sp.S.Reals, keyword_only=False),
    Argument("variance", POSITIVE, keyword_only=False),
    Argument("skewness", sp.S.Reals, keyword_only=False),
    Argument("excess_kurtosis", sp.S.Reals, keyword_only=False),
    Argument("dt", POSITIVE),
)

# Successive ratios of the moments rho(m, n) stay in range where the moments' own products would not.
_RHOS, _RATIOS = sp.symbols("rho1:5", positive=True), sp.symbols("q1:4", positive=True)
_IN_RATIOS = {rho(order, n): _RHOS[0] * sp.Mul(*_RATIOS[: order - 1]) for order in ORDERS}
_MOMENTS = (
    *((symbol, rho(order, n)) for order, symbol in zip(ORDERS, _RHOS, strict=True)),
    *((q, _RHOS[i + 1] / _RHOS[i]) for i, q in enumerate(_RATIOS)),
)

# A clock's parameter of one of these names is marked as the clock's.
_OF_EQUATIONS = ("model", "mu", *(argument.name for argument in _ARGUMENTS))
_OF_ESTIMATORS = (
    *_OF_EQUATIONS,
    *("theta", "sigma", "direction", "s", "B", "k1", "g1", "g2", "g3", "h2", "h3", "reach", "above", "below"),
    *(symbol.name for symbol, _ in _MOMENTS),
)

FAMILIES = {  # each with its clock
    "jump_diffusion": "poisson",
    "exponential_jump_diffusion": "compound_exponential",
    "tempered_stable": "tempered_stable",
}


def estimator_topics(clocks: Mapping[str, BaseClock], kind: Argument) -> Iterator[Topic]:
    plans = [
        ("jump_diffusion", "poisson", _jump_diffusion, "Proposition 3, (5.1.3)"),
        ("exponential_jump_diffusion", "compound_exponential", _jump_diffusion, "Section 6"),
        ("tempered_stable", "tempered_stable", _gaussian_mixture, "Proposition 4, (5.1.4), (5.1.5)"),
    ]
    for own in (name for name in clocks if name not in FAMILIES.values()):
        plans += [(f"mixture_on_{own}", own, _gaussian_mixture, "")]
        plans += [(f"jump_diffusion_on_{own}", own, _jump_diffusion, "")]
    for name, clock, solve, equation in plans:
        yield Topic("estimators", name, partial(_estimator, solve, name, clocks[clock], equation, kind))


def equations_record(label: str, clock: BaseClock, kind: Argument, *, mixture: bool) -> Formula:
    """The four equations (5.1.2) of a model on this clock, as the named results of a record."""
    unknowns = [Argument("mu", sp.S.Reals)]
    if mixture:
        unknowns += [Argument("theta", sp.S.Reals)]
    else:
        unknowns += [Argument("sigma", NONNEGATIVE), Argument("direction", sp.FiniteSet(-1, 1))]
    names = marked_names(clock, [*_OF_EQUATIONS, *(unknown.name for unknown in unknowns)])

    def of_clock(order: sp.Expr) -> sp.Expr:
        return dt * regulated_cumulant(clock, order).xreplace(names)

    cumulant = _mixture_cumulant if mixture else _jump_diffusion_cumulant
    sides = {f"model{i}": cumulant(of_clock, i) for i in ORDERS} | {f"sample{i}": _SAMPLE[i] for i in ORDERS}
    arguments = (*_ARGUMENTS, *_parameters(clock, names), *unknowns, DEGREE, kind)
    return Formula(f"moment_equations({label!r})", "", "moment_equations", sides, arguments, "(5.1.2)", ())


def _parameters(
    clock: BaseClock, names: Mapping[sp.Symbol, sp.Symbol], *left_out: sp.Symbol
) -> list[Argument]:
    domains = clock.definition.parameters
    return [Argument(name.name, domains[own]) for own, name in names.items() if name not in left_out]


def _jump_diffusion_cumulant(of_clock: OfOrder, order: int) -> sp.Expr:
    """Of mu t + sigma W_t + direction X_t over dt. Jumps down change the sign of the odd cumulants."""
    signed = constant_cumulant(
        sp.Integer(order), lambda i: direction ** (order % 2) * _K(i), sp.Function("down")
    )
    return signed.subs({kappa1: 1, kappa2: 0, t: dt}).replace(_K, of_clock)


def _mixture_cumulant(of_clock: OfOrder, order: int) -> sp.Expr:
    """Of mu t + theta X_t + W(X_t) over dt."""
    return short_sums_written_out(gaussian_cumulant(sp.Integer(order), _K)).subs(t, dt).replace(_K, of_clock)


def _root(equation: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    """Where `equation` vanishes, if its numerator is linear in `unknown`."""
    free = sp.Dummy()
    slope, constant = sp.Poly(sp.numer(sp.together(equation.subs(unknown, free))), free).all_coeffs()
    return -constant / slope


def _solve_linear(equation: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    return sp.Add(*map(tidy, sp.Add.make_args(sp.expand_mul(_root(equation, unknown)))))


def _estimator(
    solve: Callable[[working.Setting, Formula], Formula],
    name: str,
    clock: BaseClock,
    equation: str,
    kind: Argument,
) -> Iterator[Formula]:
    """There is one where two parameters can be eliminated. The clock's others are given, as c is in the paper."""
    names = marked_names(clock, _OF_ESTIMATORS)
    if (scaling := scaling_of(clock, names)) is None:
        return
    given = _parameters(clock, names, *scaling.pair)
    summary = f"on the {clock.name.replace('_', ' ')} clock"
    summary += f" with a given {' and '.join(argument.name for argument in given)}." if given else "."
    arguments = (*_ARGUMENTS, *given, DEGREE, kind)
    record = Formula(f"estimators.{name}", summary, name, {}, arguments, equation, (), clock=clock.name)
    yield solve(working.Setting(clock, names, scaling, _IN_RATIOS, _SAMPLE), record)


def _of_clock(scaling: Scaling, order: sp.Expr) -> sp.Expr:
    return dt * scaling.cumulants[order] * _IN_RATIOS[rho(order, n)]


def _jump_diffusion(setting: working.Setting, record: Formula) -> Formula:
    """The model is mu t + sigma W_t + direction X_t."""
    scaling = setting.scaling
    b, size = scaling.symbol, sp.Dummy(positive=True)
    model = {order: _jump_diffusion_cumulant(partial(_of_clock, scaling), order) for order in ORDERS}

    # The third and fourth cumulants hold the jumps alone. The sign of the third is their direction.
    sample_third = _SAMPLE[3].subs(skewness, size)
    growth = {i: _RATIOS[i - 1] * scaling.growth(i) for i in (2, 3)}
    rate = tidy(_root(growth[3] / b - _SAMPLE[4] / sample_third, b))
    pair = scaling.solved(model[3].subs(direction, 1), sample_third)

    # What the jumps leave of the variance is the diffusion's, and must be positive.
    of_jumps = sample_third * rate / growth[2]
    share = tidy(
        _solve_linear(model[2].as_independent(*pair, as_Add=True)[0] + of_jumps - _SAMPLE[2], sigma**2)
    )
    bound = _root(share, excess_kurtosis)
    in_skewness = {size: abs(skewness)}
    others = [x for x in pair if x != b]
    return replace(
        record,
        summary=f"The moment estimates of mu t + sigma W_t + direction X_t, {record.summary}",
        quantity=record.name if record.name in FAMILIES else "jump_diffusion",
        expression={
            **{x.name: x for x in pair},
            "mu": _solve_linear(model[1] - _SAMPLE[1], mu),
            "sigma": sp.sqrt(share.subs(in_skewness)),
            "direction": direction,
        },
        steps=(
            "Equate the model's first four cumulants over dt with the sample's.",
            f"The third and fourth hold the jumps alone: their ratio gives {b}, and the third's sign the direction.",
            f"The third then gives {' and '.join(map(str, others))}, the second sigma squared, and the first mu.",
        ),
        where=(
            *_MOMENTS,
            Requirement(abs(skewness), sp.S.Zero, "as jumps in one direction always skew the law"),
            Requirement(
                excess_kurtosis, bound.subs(in_skewness), "or the jumps would exceed the whole variance"
            ),
            (direction, sp.sign(skewness)),
            (b, rate.subs(in_skewness)),
            *((x, pair[x].subs(in_skewness)) for x in others),
        ),
        working=partial(working.jump_diffusion, setting, model),
    )


def _gaussian_mixture(setting: working.Setting, record: Formula) -> Formula:
    """The model is mu t + theta X_t + W(X_t)."""
    scaling = setting.scaling
    b = scaling.symbol

    # Each of the clock's cumulants is the one before, times a constant g over b.
    of_clock = {order: _of_clock(scaling, order) for order in ORDERS}
    g = sp.symbols("g1 g2 g3", positive=True)
    steps = [(g[i - 1], sp.factor(_RATIOS[i - 1] * scaling.growth(i))) for i in (1, 2, 3)]
    level = sp.Symbol("k1", positive=True)  # the first of them
    model = {
        order: _mixture_cumulant(lambda i: level * sp.Mul(*g[: i - 1]) / b ** (i - 1), order)
        for order in ORDERS
    }

    # K3**2 / (K2 K4) depends on theta**2 / b alone. The factor g1 keeps s near 1 for every kind.
    s, root = UNKNOWN, sp.Dummy(positive=True)

    def in_s(expression: sp.Expr, theta_power: int = 0) -> sp.Expr:
        """`expression`, with theta**2 = s b / g1 in all but `theta_power` factors of theta."""
        even = (expression / theta**theta_power).subs(theta, root * sp.sqrt(b / g[0]))
        return theta**theta_power * sp.factor(even).subs(root, sp.sqrt(s))

    # Divided by g1, the constants are ratios that the scale of V does not affect.
    h = sp.symbols("h2 h3", positive=True)
    scale_free = {g[1]: h[0] * g[0], g[2]: h[1] * g[0]}
    model = {order: cumulant.subs(scale_free) for order, cumulant in model.items()}
    above, below = (
        sp.Poly(side, s).all_coeffs()[::-1]
        for side in sp.fraction(in_s(model[3] ** 2 / (model[2] * model[4])))
    )
    cubic = [excess_kurtosis * upper - skewness**2 * lower for upper, lower in zip(above, below, strict=True)]

    # With s known, each remaining equation is linear in one more unknown.
    reduced = {
        "b": in_s(model[4] / model[2]),
        "theta": in_s(model[3] / model[2], 1),
        "a": in_s(model[2]),
    }
    rate = _root(reduced["b"] - _SAMPLE[4] / _SAMPLE[2], b)
    tilt = _root(reduced["theta"] - _SAMPLE[3] / _SAMPLE[2], theta)
    first = _root(reduced["a"] - _SAMPLE[2], level)
    pair = {x.name: sp.factor(value) for x, value in scaling.solved(of_clock[1], first).items()}
    others = " and ".join(name for name in pair if name != b.name)
    drift = _solve_linear(model[1] - _SAMPLE[1], mu).subs(level, first)
    reach = sp.Symbol("reach", positive=True)
    elimination = working.Elimination(
        of_clock, steps, model, theta**2 * g[0] / b, Supremum(*above, *below).ratio, cubic, reduced
    )
    return replace(
        record,
        summary=f"The moment estimates of mu t + theta X_t + W(X_t), {record.summary}",
        quantity="tempered_stable_estimator" if record.name in FAMILIES else "mixture_estimator",
        expression={**pair, "mu": drift, "theta": theta},
        steps=(
            "Equate the model's first four cumulants over dt with the sample's.",
            f"K3**2 / (K2 K4) is a ratio of two cubics in s = g1 theta**2 / {b} alone, and its supremum bounds "
            "skewness**2 / excess_kurtosis.",
            "Take the smallest root s; zero skewness is s = 0. Only a narrow band at the bound has a second.",
            f"K4 / K2 then gives {b}, K3 / K2 gives theta, K2 gives {others}, and K1 gives mu.",
        ),
        where=(
            *_MOMENTS,
            steps[0],
            *(
                (symbol, sp.factor(value / steps[0][1]))
                for symbol, (_, value) in zip(h, steps[1:], strict=True)
            ),
            (reach, Supremum(*above, *below)),
            Requirement(excess_kurtosis, skewness**2 / reach, "the least that this skewness allows"),
            (s, SmallestRoot(*cubic)),
            (b, sp.factor(rate)),
            (theta, sp.factor(tilt)),
        ),
        working=partial(working.gaussian_mixture, setting, elimination),
    )
