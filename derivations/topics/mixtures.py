"""The real-valued processes of section 3, on any clock."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial

import sympy as sp

from ..records import ORDER, TIME, Argument, Formula, Topic, U
from ..symbols import NONNEGATIVE, k, m, t, u
from ..working import mixtures as working
from ..working.steps import Step

mu, theta = sp.symbols("mu theta", real=True)
kappa1, kappa2, sigma = sp.symbols("kappa1 kappa2 sigma", nonnegative=True)
_CLOCK_TIME = sp.Symbol("s", positive=True)

OfOrder = Callable[[sp.Expr], sp.Expr]


@cache
def _normal_transform() -> sp.Eq:
    """Given clock time s, theta s + W_s is normal: the tower property in (3.2.2)."""
    y, shift = sp.symbols("y shift", real=True)
    power = -u * (theta * _CLOCK_TIME + sp.sqrt(_CLOCK_TIME) * y) - y**2 / 2
    # Complete the square: about its peak, the integrand is a multiple of the normal density.
    (peak,) = sp.roots(power.diff(y), y)
    height = sp.expand(power.subs(y, peak + shift) + shift**2 / 2)
    assert not height.has(shift)
    mean = sp.Integral(sp.exp(power) / sp.sqrt(2 * sp.pi), (y, -sp.oo, sp.oo))
    return sp.Eq(mean, sp.exp(height), evaluate=False)


def gaussian_argument() -> sp.Expr:
    """Given clock time s, the transform is exp(-s * this)."""
    return sp.expand(-_normal_transform().rhs.exp / _CLOCK_TIME)


def _of_polynomial(exponent: sp.Expr, order: sp.Expr) -> sp.Expr:
    """The cumulant of this order that a polynomial log-Laplace transform has, by (2.1)."""
    terms = sp.Poly(exponent, u).terms()
    return sp.Add(*((-1) ** i * sp.factorial(i) * c * sp.KroneckerDelta(order, i) for (i,), c in terms))


def _bell(order: sp.Expr) -> sp.Expr:
    """The weight of the clock's k-th cumulant in the mixture's cumulant of this order.

    In s = -u the inner function is first * s + second * s**2. The Bell polynomial is order! / k! times the
    coefficient of s**order in its k-th power, which is one term of the binomial theorem.
    """
    inner = sp.Poly(-gaussian_argument().subs(u, -u), u)
    second, first, constant = inner.all_coeffs()
    assert constant == 0
    return (
        sp.factorial(order)
        / sp.factorial(k)
        * sp.binomial(k, order - k)
        * first ** (2 * k - order)
        * second ** (order - k)
    )


def gaussian_cumulant(order: sp.Expr, cumulant: OfOrder) -> sp.Expr:
    """Faa di Bruno's formula, after Corollary 5."""
    return _of_polynomial(-mu * t * u, order) + sp.Sum(
        _bell(order) * cumulant(k), (k, sp.ceiling(order / 2), order)
    )


def _continuous_part() -> sp.Expr:
    """mu t + sigma W_t is a Gaussian mixture on the clock sigma**2 t."""
    return -mu * t * u - sigma**2 * t * gaussian_argument().subs(theta, 0)


def _if_present(kappa: sp.Symbol, term: sp.Expr) -> sp.Expr:
    return sp.Piecewise((term, kappa > 0), (0, True))


def constant_cumulant(order: sp.Expr, up: OfOrder, down: OfOrder) -> sp.Expr:
    """Cumulants of independent parts add, and scaling by kappa multiplies them by kappa**order."""
    sides = _if_present(kappa1, kappa1**order * up(order)) + _if_present(
        kappa2, (-kappa2) ** order * down(order)
    )
    return _of_polynomial(_continuous_part(), order) + sides


def mixture_topics() -> Iterator[Topic]:
    yield Topic("mixtures", "(gaussian|constant)_.*(?<!_gradient)", mixture_formulas)


def mixture_formulas() -> Iterator[Formula]:
    def functions(*names: str) -> list[Argument]:
        return [Argument(name, None, keyword_only=False) for name in names]

    def indices(*names: str) -> tuple[Argument, ...]:
        return tuple(Argument(name, sp.Interval.Ropen(0, 1), keyword_only=False) for name in names)

    def formula(
        name: str,
        summary: str,
        expression: sp.Expr,
        arguments: tuple[Argument, ...],
        equation: str,
        work: Callable[[], Iterable[Step]],
        *steps: str,
    ) -> Formula:
        return Formula(
            f"mixtures.{name}", summary, name, expression, arguments, equation, steps, working=work
        )

    exponent, cumulant, up, down = map(sp.Function, ("exponent", "cumulant", "up", "down"))
    drift, tilt = Argument("mu", sp.S.Reals), Argument("theta", sp.S.Reals)
    scales = (
        drift,
        Argument("kappa1", NONNEGATIVE),
        Argument("kappa2", NONNEGATIVE),
        Argument("sigma", NONNEGATIVE, 0),
        TIME,
    )
    gaussian = "mu t + theta X_t + W(X_t)"
    constant = "mu t + sigma W_t + kappa1 X_t - kappa2 X'_t"
    condition = "Given the clock, the process is normal: integrate exp(-u x) against its density."
    independent = "Exponents and cumulants of independent parts add."

    normal = partial(working.normal, _normal_transform().lhs, _normal_transform().rhs, gaussian_argument())
    summary = "The point at which a Gaussian mixture evaluates its clock's transform."
    yield formula("gaussian_argument", summary, gaussian_argument(), (U, tilt), "(3.2.2)", normal, condition)
    yield formula(
        "gaussian_log_laplace",
        f"The log-Laplace transform of {gaussian}, where exponent(u) is that of X_t.",
        -mu * t * u + exponent(gaussian_argument()),
        (U, *functions("exponent"), drift, tilt, TIME),
        "Corollary 5, (3.2.2), (3.2.3)",
        normal,
        condition,
        "Average over the clock.",
    )
    yield formula(
        "gaussian_cumulant",
        f"The m-th cumulant of {gaussian}, where cumulant(k) is that of X_t.",
        gaussian_cumulant(m, cumulant),
        (ORDER, *functions("cumulant"), drift, tilt, TIME),
        "Section 3.2",
        partial(working.bell, gaussian_argument(), _bell(m)),
        "Apply Faa di Bruno's formula to the clock's exponent at the quadratic argument.",
        "The Bell polynomials of a quadratic have one term each, by the binomial theorem.",
    )
    yield formula(
        "constant_log_laplace",
        f"The log-Laplace transform of {constant}, where up(u) and down(u) are those of X_t and X'_t.",
        _continuous_part() + _if_present(kappa1, up(kappa1 * u)) + _if_present(kappa2, down(-kappa2 * u)),
        (U, *functions("up", "down"), *scales),
        "Corollary 3, (3.1.2), (3.1.3)",
        partial(working.continuous, mu, sigma, _continuous_part()),
        independent,
    )
    yield formula(
        "constant_cumulant",
        f"The m-th cumulant of {constant}, where up(m) and down(m) are those of X_t and X'_t.",
        constant_cumulant(m, up, down),
        (ORDER, *functions("up", "down"), *scales),
        "Section 3.1",
        partial(working.constant_cumulant, _continuous_part(), _of_polynomial(_continuous_part(), m), kappa2),
        independent,
    )
    index, first, second = sp.symbols("index up down", nonnegative=True)
    growth = "The index is the power at which the exponent grows along the imaginary axis."
    yield formula(
        "gaussian_blumenthal_getoor",
        "The Blumenthal-Getoor index of a Gaussian mixture, from its clock's.",
        sp.degree(gaussian_argument(), u) * index,
        indices("index"),
        "Corollary 6",
        partial(working.composed_growth, gaussian_argument(), index),
        growth,
        "The clock's exponent is taken at a polynomial, whose degree multiplies that power.",
    )
    yield formula(
        "constant_blumenthal_getoor",
        "The Blumenthal-Getoor index of a constant mixture, from its two clocks'.",
        sp.Max(first, second),
        indices("up", "down"),
        "Corollary 4",
        partial(working.summed_growth, first, second),
        growth,
        "Of a sum, the faster term prevails.",
    )
