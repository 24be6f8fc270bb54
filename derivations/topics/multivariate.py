"""Several assets on one clock: Y_i = mu_i t + theta_i X_t + B_i(X_t) + Z_i, where each Z_i is an asset's own."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

import sympy as sp

from ..algebra.calculus import short_sums_written_out
from ..records import TIME, Argument, Formula, Topic
from ..symbols import j, t, u
from ..working.steps import Step, step
from .compositions import composition, function
from .mixtures import gaussian_argument, theta

MOST_ASSETS = 500
_INDICES = "ijkl"

i, d = sp.symbols("i d", positive=True, integer=True)
point, exponent, cumulant, own = map(sp.Function, ("point", "exponent", "cumulant", "own"))
mu_of, theta_of, covariance_of = map(sp.Function, ("mu", "theta", "covariance"))

_PROCESS = "Y_i = mu_i t + theta_i X_t + B_i(X_t) + Z_i"


def multivariate_topics() -> Iterator[Topic]:
    yield Topic("mixtures", "multivariate_log_laplace", _transform_record)
    for order in range(1, len(_INDICES) + 1):
        yield Topic("mixtures", f"multivariate_cumulant_{order}", partial(_cumulant_record, order))


def _clock_argument(tilt: sp.Expr, variance: sp.Expr) -> sp.Expr:
    """Given clock time s, a normal law of the mean tilt s and the variance variance s is one asset, in other units."""
    mean, deviation = sp.Dummy(real=True), sp.Dummy(positive=True)
    of_one = sp.expand(gaussian_argument().subs({u: deviation, theta: mean / deviation}))
    return of_one.subs(deviation**2, variance).subs(mean, tilt)


def _transform() -> sp.Expr:
    tilt = sp.Sum(point(i) * theta_of(i), (i, 1, d))
    variance = sp.Sum(point(i) * covariance_of(i, j) * point(j), (j, 1, d), (i, 1, d))
    apart = sp.Sum(own(i, point(i)) - t * mu_of(i) * point(i), (i, 1, d))
    return exponent(_clock_argument(tilt, variance)) + apart


def _transform_record() -> Iterator[Formula]:
    of_assets = (function("mu"), function("theta"), function("covariance", 2), function("own", 2))
    yield composition(
        "multivariate_log_laplace",
        f"log E[exp(-sum of point(i) Y_i)] for the assets i = 1 to d, with {_PROCESS}. The Brownian motion B has "
        "the covariance in unit time, exponent(u) is the transform of X_t, and own(i, u) that of Z_i.",
        _transform(),
        (
            function("point"),
            function("exponent"),
            *(replace(each, keyword_only=True) for each in of_assets),
            Argument("d", sp.Range(1, MOST_ASSETS + 1)),
            TIME,
        ),
        "Given the clock, the weighted sum of the common parts is normal.",
        "Average over the clock. The drifts and the own parts are independent of it, and add their exponents.",
        working=_conditioning,
    )


def _conditioning() -> Iterator[Step]:
    y, tilt = sp.symbols("y tilt", real=True)
    s, variance = sp.symbols("s spread", positive=True)
    integrand = sp.exp(-tilt * s - sp.sqrt(variance * s) * y - y**2 / 2) / sp.sqrt(2 * sp.pi)
    text = (
        "Given clock time s, the sum of point(i) (theta_i s + B_i(s)) is normal. Its mean and variance are s times "
        "a linear form, tilt, and a quadratic one, spread. The clock's transform is taken at this rate."
    )
    yield step(text, -sp.log(sp.Integral(integrand, (y, -sp.oo, sp.oo))) / s, _clock_argument(tilt, variance))


def _series(order: int) -> tuple[sp.Expr, tuple[sp.Symbol, ...]]:
    """The transform to this order, with a variable for each index. An asset named twice stands as two copies."""
    letters = dict(enumerate(_INDICES[:order], 1))
    points = sp.symbols([f"u_{letter}" for letter in letters.values()])

    def named(name: str, *places: int) -> sp.Symbol:
        return sp.Symbol(f"{name}_{''.join(sorted(letters[place] for place in places))}", real=True)

    def term(cumulant_of_order: sp.Expr, x: sp.Expr, power: int) -> sp.Expr:
        return cumulant_of_order * (-x) ** power / sp.factorial(power)

    common = short_sums_written_out(_transform().subs(d, order).replace(own, lambda *_: sp.S.Zero))
    common = common.replace(point, lambda place: points[place - 1])
    for parameter in (mu_of, theta_of, covariance_of):
        common = common.replace(parameter, partial(named, parameter.__name__))
    common = common.replace(exponent, lambda x: sum(term(cumulant(k), x, k) for k in range(1, order + 1)))
    # Copies share their own part; that of one asset among others has no mixed derivative.
    return common + term(sp.Symbol("own", real=True), sum(points), order), tuple(points)


def _mixed_derivative(series: sp.Expr, points: tuple[sp.Symbol, ...]) -> sp.Expr:
    for variable in points:
        series = -series.diff(variable).subs(variable, 0)
    return sp.collect(sp.expand(series), [cumulant(k) for k in range(1, len(points) + 1)])


def _cumulant_record(order: int) -> Iterator[Formula]:
    letters, (series, points) = _INDICES[:order], _series(order)
    found = _mixed_derivative(series, points)
    names = ["mu_i"] * (order == 1) + [f"theta_{letter}" for letter in letters]
    names += [f"covariance_{first}{second}" for first, second in combinations(letters, 2)]
    which = (
        f"joint cumulant of {', '.join(f'Y_{letter}' for letter in letters)}" if order > 1 else "mean of Y_i"
    )
    whose = "that of Z_i where all the indices are equal, and else 0" if order > 1 else "that of Z_i"
    yield composition(
        f"multivariate_cumulant_{order}",
        f"The {which}, for {_PROCESS}, where cumulant(m) is that of X_t, and own is {whose}.",
        found,
        (
            function("cumulant"),
            *(Argument(name, sp.S.Reals, arrays=True) for name in names),
            Argument("own", sp.S.Reals, 0, arrays=True),
            *[TIME] * (order == 1),
        ),
        "Write the clock's exponent as the series of its cumulants, and differentiate once in each variable at 0.",
        working=partial(_differentiating, series, points, found),
    )


def _differentiating(series: sp.Expr, points: tuple[sp.Symbol, ...], found: sp.Expr) -> Iterator[Step]:
    for variable in points:
        series = sp.Subs(sp.Derivative(series, variable), variable, 0)
    text = "In the joint transform, each exponent is the series of its cumulants. Take the mixed derivative at 0."
    yield step(text, (-1) ** len(points) * series, found)
