"""Propositions 3 and 4, by elimination from the four cumulant equations (5.1.2)."""

from collections.abc import Iterator

import sympy as sp

from .base_clock import BaseClock
from .calculus import solve_monomials, tidy
from .clock_formulas import regulated_cumulant
from .functions import SmallestRoot, Supremum
from .mixtures import constant_cumulant, gaussian_cumulant, kappa1, kappa2, mu, sigma, theta
from .records import DEGREE, Argument, Formula, Requirement
from .symbols import POSITIVE, n, rho, t

mean, skewness = sp.symbols("mean skewness", real=True)
variance, excess_kurtosis, dt = sp.symbols("variance excess_kurtosis dt", positive=True)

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


def estimator_formulas(
    poisson: BaseClock, tempered_stable: BaseClock, exponential: BaseClock, kind: Argument
) -> Iterator[Formula]:
    yield _jump_diffusion("jump_diffusion", poisson, "Proposition 3, (5.1.3)", kind)
    yield _jump_diffusion("exponential_jump_diffusion", exponential, "Section 6", kind)
    yield _gaussian_mixture(tempered_stable, kind)


def _clock_cumulant(clock: BaseClock, order: sp.Expr) -> sp.Expr:
    return dt * regulated_cumulant(clock, order)


def _solve_linear(equation: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    (solution,) = sp.solve(equation, unknown, simplify=False)
    return sp.Add(*map(tidy, sp.Add.make_args(sp.expand_mul(solution))))


def _jump_diffusion(name: str, clock: BaseClock, equation: str, kind: Argument) -> Formula:
    """The model is mu t + sigma W_t + direction X_t."""
    lam, b = clock.definition.parameters
    direction, size = sp.Symbol("direction", real=True), sp.Dummy(positive=True)

    def cumulant(order: int) -> sp.Expr:
        """Jumps down change the sign of the odd cumulants."""
        upward = constant_cumulant(
            sp.Integer(order), lambda i: _clock_cumulant(clock, i), sp.Function("down")
        )
        return (
            upward.subs({kappa1: 1, kappa2: 0, t: dt})
            .subs(_IN_RATIOS)
            .subs(lam, lam * direction ** (order % 2))
        )

    # The third and fourth cumulants hold the jumps alone. The sign of the third is their direction.
    third, fourth = cumulant(3).subs(direction, 1), cumulant(4)
    sample_third = _SAMPLE[3].subs(skewness, size)
    rate = solve_monomials([third / fourth], [sample_third / _SAMPLE[4]], [b])
    intensity = solve_monomials([third], [sample_third], [lam])
    assert rate and intensity

    # What the jumps leave of the variance is the diffusion's, and must be positive.
    share = tidy(_solve_linear(cumulant(2) - _SAMPLE[2], sigma**2).subs(intensity).subs(rate))
    (bound,) = sp.solve(share, excess_kurtosis)
    in_skewness = {size: abs(skewness)}
    return Formula(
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
    )


def _gaussian_mixture(clock: BaseClock, kind: Argument) -> Formula:
    """The model is mu t + theta X_t + W(X_t), and its shape parameter is given."""
    a, b, c = clock.definition.parameters

    # Each of the clock's cumulants is the one before, times a constant g over b.
    of_clock = {order: _clock_cumulant(clock, sp.Integer(order)).subs(_IN_RATIOS) for order in _ORDERS}
    g = sp.symbols("g1 g2 g3", positive=True)
    steps = [
        (g[i - 1], sp.factor(sp.gammasimp(sp.powsimp(b * of_clock[i + 1] / of_clock[i])))) for i in (1, 2, 3)
    ]
    level = sp.Dummy(positive=True)  # the first of them
    model = {
        order: gaussian_cumulant(sp.Integer(order), sp.Function("K"))
        .doit()
        .replace(sp.Function("K"), lambda i: level * sp.Mul(*g[: i - 1]) / b ** (i - 1))
        .subs(t, dt)
        for order in _ORDERS
    }

    # K3**2 / (K2 K4) depends on theta**2 / b alone. The factor g1 keeps s near 1 for every kind.
    s, root = sp.Symbol("s", nonnegative=True), sp.Dummy(positive=True)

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
    (rate,) = sp.solve(in_s(model[4] / model[2]) - _SAMPLE[4] / _SAMPLE[2], b)
    (tilt,) = sp.solve(in_s(model[3] / model[2], 1) - _SAMPLE[3] / _SAMPLE[2], theta)
    (first,) = sp.solve(in_s(model[2]) - _SAMPLE[2], level)
    (shape,) = sp.solve(of_clock[1] - first, a)
    drift = _solve_linear(model[1] - _SAMPLE[1], mu).subs(level, first)
    reach = sp.Symbol("reach", positive=True)
    return Formula(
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
    )
