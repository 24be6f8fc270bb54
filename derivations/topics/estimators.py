"""Propositions 3 and 4, by elimination from the four cumulant equations (5.1.2)."""

from collections.abc import Iterator, Mapping
from functools import partial

import sympy as sp

from ..algebra.calculus import short_sums_written_out, solve_monomials, tidy
from ..analysis.base_clock import BaseClock
from ..functions import UNKNOWN, SmallestRoot, Supremum
from ..records import DEGREE, Argument, Formula, Requirement, Topic
from ..symbols import NONNEGATIVE, POSITIVE, n, rho, t
from ..working import estimators as working
from .clocks import parameter_arguments, regulated_cumulant
from .mixtures import constant_cumulant, gaussian_cumulant, kappa1, kappa2, mu, sigma, theta

mean, skewness, direction = sp.symbols("mean skewness direction", real=True)
variance, excess_kurtosis, dt = sp.symbols("variance excess_kurtosis dt", positive=True)

_K = sp.Function("K")
_ORDERS = (1, 2, 3, 4)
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
_IN_RATIOS = {rho(order, n): _RHOS[0] * sp.Mul(*_RATIOS[: order - 1]) for order in _ORDERS}
_MOMENTS = (
    *((symbol, rho(order, n)) for order, symbol in zip(_ORDERS, _RHOS, strict=True)),
    *((q, _RHOS[i + 1] / _RHOS[i]) for i, q in enumerate(_RATIOS)),
)


FAMILIES = {  # each with its clock
    "jump_diffusion": "poisson",
    "exponential_jump_diffusion": "compound_exponential",
    "tempered_stable": "tempered_stable",
}


def estimator_topics(clocks: Mapping[str, BaseClock], kind: Argument) -> Iterator[Topic]:
    for name, equation in (
        ("jump_diffusion", "Proposition 3, (5.1.3)"),
        ("exponential_jump_diffusion", "Section 6"),
    ):
        yield Topic(
            "estimators", name, partial(_jump_diffusion, name, clocks[FAMILIES[name]], equation, kind)
        )
    yield Topic("estimators", "tempered_stable", partial(_gaussian_mixture, clocks["tempered_stable"], kind))


def equations_record(family: str, clock: BaseClock, kind: Argument) -> Formula:
    """The four equations (5.1.2) that a family's estimator solves, as the named results of a record."""
    unknowns = [Argument("mu", sp.S.Reals)]
    if family == "tempered_stable":
        cumulant = _mixture_cumulant
        unknowns += [Argument("theta", sp.S.Reals)]
    else:
        cumulant = _jump_diffusion_cumulant
        unknowns += [Argument("sigma", NONNEGATIVE), Argument("direction", sp.FiniteSet(-1, 1))]
    sides = {f"model{i}": cumulant(clock, i) for i in _ORDERS} | {f"sample{i}": _SAMPLE[i] for i in _ORDERS}
    arguments = (*_ARGUMENTS, *parameter_arguments(clock), *unknowns, DEGREE, kind)
    return Formula(f"moment_equations({family!r})", "", "moment_equations", sides, arguments, "(5.1.2)", ())


def _clock_cumulant(clock: BaseClock, order: sp.Expr) -> sp.Expr:
    return dt * regulated_cumulant(clock, order)


def _jump_diffusion_cumulant(clock: BaseClock, order: int) -> sp.Expr:
    """Of mu t + sigma W_t + direction X_t over dt. Jumps down change the sign of the odd cumulants."""
    signed = constant_cumulant(
        sp.Integer(order), lambda i: direction ** (order % 2) * _clock_cumulant(clock, i), sp.Function("down")
    )
    return signed.subs({kappa1: 1, kappa2: 0, t: dt})


def _mixture_cumulant(clock: BaseClock, order: int) -> sp.Expr:
    """Of mu t + theta X_t + W(X_t) over dt."""
    return _in_clock_cumulants(order).replace(_K, partial(_clock_cumulant, clock))


def _in_clock_cumulants(order: int) -> sp.Expr:
    return short_sums_written_out(gaussian_cumulant(sp.Integer(order), _K)).subs(t, dt)


def _root(equation: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    """Where `equation` vanishes, if its numerator is linear in `unknown`."""
    free = sp.Dummy()
    slope, constant = sp.Poly(sp.numer(sp.together(equation.subs(unknown, free))), free).all_coeffs()
    return -constant / slope


def _solve_linear(equation: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    return sp.Add(*map(tidy, sp.Add.make_args(sp.expand_mul(_root(equation, unknown)))))


def _jump_diffusion(name: str, clock: BaseClock, equation: str, kind: Argument) -> Iterator[Formula]:
    """The model is mu t + sigma W_t + direction X_t."""
    lam, b = clock.definition.parameters
    size = sp.Dummy(positive=True)

    def cumulant(order: int) -> sp.Expr:
        return _jump_diffusion_cumulant(clock, order).subs(_IN_RATIOS)

    # The third and fourth cumulants hold the jumps alone. The sign of the third is their direction.
    third, fourth = cumulant(3).subs(direction, 1), cumulant(4)
    sample_third = _SAMPLE[3].subs(skewness, size)
    rate = solve_monomials([third / fourth], [sample_third / _SAMPLE[4]], [b])
    intensity = solve_monomials([third], [sample_third], [lam])
    assert rate and intensity

    # What the jumps leave of the variance is the diffusion's, and must be positive.
    share = tidy(_solve_linear(cumulant(2) - _SAMPLE[2], sigma**2).subs(intensity).subs(rate))
    bound = _root(share, excess_kurtosis)
    in_skewness = {size: abs(skewness)}
    model = {order: cumulant(order) for order in _ORDERS}
    yield Formula(
        f"estimators.{name}",
        f"The moment estimates of mu t + sigma W_t + direction X_t, on the {clock.name.replace('_', ' ')} clock.",
        name,
        {
            "lam": lam,
            "b": b,
            "mu": _solve_linear(cumulant(1) - _SAMPLE[1], mu),
            "sigma": sp.sqrt(share.subs(in_skewness)),
            "direction": direction,
        },
        (*_ARGUMENTS, DEGREE, kind),
        equation,
        (
            "Equate the model's first four cumulants over dt with the sample's.",
            "The third and fourth hold the jumps alone: their ratio gives b, and the third's sign the direction.",
            "The third then gives lam, the second sigma squared, and the first mu.",
        ),
        where=(
            *_MOMENTS,
            Requirement(abs(skewness), sp.S.Zero, "as jumps in one direction always skew the law"),
            Requirement(
                excess_kurtosis, bound.subs(in_skewness), "or the jumps would exceed the whole variance"
            ),
            (direction, sp.sign(skewness)),
            (b, rate[b].subs(in_skewness)),
            (lam, intensity[lam].subs(in_skewness)),
        ),
        working=partial(working.jump_diffusion, clock, _IN_RATIOS, model, _SAMPLE),
    )


def _gaussian_mixture(clock: BaseClock, kind: Argument) -> Iterator[Formula]:
    """The model is mu t + theta X_t + W(X_t), and its shape parameter is given."""
    a, b, c = clock.definition.parameters

    # Each of the clock's cumulants is the one before, times a constant g over b.
    of_clock = {order: _clock_cumulant(clock, sp.Integer(order)).subs(_IN_RATIOS) for order in _ORDERS}
    g = sp.symbols("g1 g2 g3", positive=True)
    steps = [
        (g[i - 1], sp.factor(sp.gammasimp(sp.powsimp(b * of_clock[i + 1] / of_clock[i])))) for i in (1, 2, 3)
    ]
    level = sp.Symbol("k1", positive=True)  # the first of them
    model = {
        order: _in_clock_cumulants(order).replace(_K, lambda i: level * sp.Mul(*g[: i - 1]) / b ** (i - 1))
        for order in _ORDERS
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
    shape = _root(of_clock[1] - first, a)
    drift = _solve_linear(model[1] - _SAMPLE[1], mu).subs(level, first)
    reach = sp.Symbol("reach", positive=True)
    elimination = working.Elimination(
        of_clock, steps, model, theta**2 * g[0] / b, Supremum(*above, *below).ratio, cubic, reduced
    )
    yield Formula(
        "estimators.tempered_stable",
        "The moment estimates of mu t + theta X_t + W(X_t), on the tempered stable clock with a given c.",
        "tempered_stable_estimator",
        {"a": sp.factor(shape), "b": b, "mu": drift, "theta": theta},
        (*_ARGUMENTS, Argument(c.name, clock.definition.parameters[c]), DEGREE, kind),
        "Proposition 4, (5.1.4), (5.1.5)",
        (
            "Equate the model's first four cumulants over dt with the sample's.",
            "K3**2 / (K2 K4) is a ratio of two cubics in s = g1 theta**2 / b alone, and its supremum bounds "
            "skewness**2 / excess_kurtosis.",
            "Take the smallest root s; zero skewness is s = 0. Only a narrow band at the bound has a second.",
            "K4 / K2 then gives b, K3 / K2 gives theta, K2 gives a, and K1 gives mu.",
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
        working=partial(working.gaussian_mixture, clock, _IN_RATIOS, elimination, _SAMPLE),
    )
