# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""The poisson clock, regulated by any kind to any degree n."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from .._domains import COMPLEX, FLAG, POSITIVE, TIME, Integers, Interval
from ._closed_form import closed_form
from ._elementary import expm1, product, representable
from ._entire import ExponentialExponent
from ._evaluator import Numeric, arrays_of, evaluator
from ._expansions import large_argument, power_series
from ._exponent import Shape
from ._gradient import mean_slope, mean_slope_in_degree
from ._kinds import BY_KIND, DEGREE, JUMP, KIND, ORDER, POSITIVE_DEGREE, WHOLE_DEGREE
from ._special import expint, hyperm1
from .kernels import largest_multiplier, log_rho, multiplier_density, rho

__all__ = [
    "PARAMETERS",
    "REGION",
    "abscissa",
    "blumenthal_getoor",
    "cumulant",
    "jump_rate",
    "laplace",
    "levy_density",
    "log_laplace",
    "log_laplace_derivative",
    "log_laplace_gradient",
    "log_laplace_ii_hypergeometric",
    "log_laplace_ii_n2",
    "log_laplace_iii_incomplete_gamma",
    "log_laplace_integral",
    "log_laplace_large_u_ii",
    "log_laplace_large_u_iii",
    "log_laplace_n0",
    "log_laplace_n1",
    "log_laplace_small_u",
    "preserving_parameters",
    "self_decomposable",
]

PARAMETERS = ("lam", "b")
REGION = "plane"


def _shape(x: Numeric) -> Numeric:
    """The base exponent over lam, at x = u/b."""
    return expm1(-x)


def _exponent(b: Numeric, n: Numeric, kind: str) -> ExponentialExponent:
    shape = Shape(_shape, (), BY_KIND[kind], n)
    return ExponentialExponent(shape, scale=b)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME)
def log_laplace(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """log E[exp(-u X_t)] of the regulated clock.

        log_laplace = t*E[lam*(-1 + exp(-V*u/b))]

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = log_laplace(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.610201
    """
    return lam * t * _exponent(b, n, kind).at(u)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND, t=TIME)
def laplace(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """E[exp(-u X_t)] of the regulated clock.

        laplace = exp(t*E[lam*(-1 + exp(-V*u/b))])

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = laplace(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.543242
    """
    return np.exp(log_laplace(u, lam=lam, b=b, n=n, kind=kind, t=t))


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME)
def log_laplace_integral(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform by quadrature at each point.

        log_laplace = t*E[lam*(-1 + exp(-V*u/b))]

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = log_laplace_integral(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.610201
    """
    return lam * t * _exponent(b, n, kind).by_quadrature(u)


@evaluator(m=ORDER, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND, t=TIME)
def cumulant(
    m: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The m-th cumulant of the regulated clock.

        cumulant = lam*t*rho(m, n)/b**m

    Domain: m an integer from 1 to 1000; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Corollary 2, (2.3.1).

    >>> value = cumulant(3, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.0234375
    """
    return t * product(
        [b ** (-m), lam, rho(m, n, kind)], logarithm=lambda: log_rho(m, n, kind) - m * np.log(b) + np.log(lam)
    )


@evaluator(z=JUMP, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND)
def levy_density(z: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I") -> Numeric:
    """The Levy density of the regulated clock; at n = 0 the measure has atoms and no density.

        levy_density = b*lam*f_V(b*z)
        kind I: b*lam*InverseGammaP(n, b*z)**(1 - n)*gamma(n)
        kind II: b*lam*(-log(b*z))**(n - 1)/gamma(n)
        kind III: b*lam*(b*z*gamma(n + 1))**((1 - n)/n)*gamma(n + 1)/n

    Domain: z > 0; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III.
    Paper: (4.1.2).

    >>> value = levy_density(0.125, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    8.31777
    """
    return b * lam * multiplier_density(b * z, n, kind)


@evaluator(lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND)
def abscissa(*, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I") -> Numeric:
    """The real u below which the transform is infinite, and where its cut begins.

        abscissa = -oo

    Domain: lam > 0; b > 0; n in [0, 100]; kind one of I, II, III.
    Paper: Section 4.

    >>> value = abscissa(lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -inf
    """
    return -np.inf


@evaluator(lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE))
def jump_rate(*, lam: Numeric, b: Numeric = 1) -> Numeric:
    """The mean number of jumps in unit time, at every degree.

        jump_rate = lam

    Domain: lam > 0; b > 0.
    Paper: Section 4.

    >>> value = jump_rate(lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    3
    """
    return lam


@evaluator(lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE))
def blumenthal_getoor(*, lam: Numeric, b: Numeric = 1) -> Numeric:
    """The Blumenthal-Getoor index, at every degree.

        blumenthal_getoor = 0

    Domain: lam > 0; b > 0.
    Paper: Corollary 1, (2.2.4).

    >>> value = blumenthal_getoor(lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    0
    """
    return 0


class PreservingParameters(NamedTuple):
    """What `preserving_parameters` returns."""

    lam: Numeric
    b: Numeric


@evaluator(lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND)
def preserving_parameters(
    *, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I"
) -> PreservingParameters:
    """The parameters whose regulated clock has the mean and variance of the given unregulated one.

        ratio = rho(2, n)/rho(1, n)
        new lam = lam*ratio/rho(1, n)
        new b = b*ratio

    Domain: lam > 0; b > 0; n in [0, 100]; kind one of I, II, III.
    Paper: Appendix B.

    >>> value = preserving_parameters(lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value.lam):.6g}")
    5.33333
    """
    ratio = representable(rho(2, n, kind)) / representable(rho(1, n, kind))
    return PreservingParameters(
        lam=lam * ratio / representable(rho(1, n, kind)),
        b=b * ratio,
    )


@evaluator(lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE))
def self_decomposable(*, lam: Numeric, b: Numeric = 1) -> Numeric:
    """1 if the base clock is self-decomposable, as it then is at every degree; else 0.

        self_decomposable = 0

    Domain: lam > 0; b > 0.

    >>> value = self_decomposable(lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    0
    """
    return 0


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def log_laplace_n0(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform without regulation.

        log_laplace = lam*t*(-1 + exp(-u/b))

    Domain: u complex; lam > 0; b > 0; t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_n0(2, lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    -1.89636
    """

    def terms(u: Numeric) -> list[Numeric]:
        return [-1, np.exp(-u / b)]

    def series(u: Numeric) -> list[Numeric]:
        return [lam * (hyperm1([], [], -u / b))]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=0)
    return t * closed_form(lam, terms, u, integral, fallback, series)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=WHOLE_DEGREE, t=TIME, fallback=FLAG)
def log_laplace_ii_hypergeometric(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind II, as a hypergeometric function.

        x = u/b
        log_laplace = lam*t*(Hyper(1 (n times); 2 (n times); -x) - 1)

    Domain: u complex; lam > 0; b > 0; n an integer from 1 to 100; t >= 0.
    Paper: (4.1.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_ii_hypergeometric(2, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -0.610201
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [hyperm1([*[1] * n], [*[2] * n], -x)]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=n, kind="II")
    return t * closed_form(lam, terms, u, integral, fallback)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def log_laplace_n1(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind I, II, III at n = 1.

        x = u/b
        log_laplace = lam*t*(-1 + 1/x - exp(-x)/x)

    Domain: u complex; lam > 0; b > 0; t >= 0.
    Paper: (4.1.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_n1(2, lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    -1.10364
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [-1, 1 / x, -np.exp(-x) / x]

    def series(u: Numeric) -> list[Numeric]:
        return [lam * (hyperm1([1], [2], -u / b))]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=1)
    return t * closed_form(lam, terms, u, integral, fallback, series)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def log_laplace_ii_n2(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind II at n = 2.

        x = u/b
        log_laplace = lam*t*(-1 - (-log(x) - expint(1, x))/x + EulerGamma/x)

    Domain: u complex; lam > 0; b > 0; t >= 0.
    Paper: (4.1.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_ii_n2(2, lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    -0.610201
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [-1, np.log(x) / x, expint(1, x) / x, np.euler_gamma / x]

    def series(u: Numeric) -> list[Numeric]:
        return [lam * (hyperm1([*[1] * 2], [*[2] * 2], -u / b))]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=2, kind="II")
    return t * closed_form(lam, terms, u, integral, fallback, series)


@evaluator(
    u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=POSITIVE_DEGREE, t=TIME, fallback=FLAG
)
def log_laplace_iii_incomplete_gamma(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind III, as an incomplete gamma function.

        x = u/(b*gamma(n + 1))
        log_laplace = lam*t*(-1 + lowergamma(1/n, x)/(n*x**(1/n)))

    Domain: u complex; lam > 0; b > 0; n in (0, 100]; t >= 0.
    Paper: (4.1.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_iii_incomplete_gamma(2, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -0.433127
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / (b * special.gamma(n + 1))
        return [hyperm1([1 / n], [1 + 1 / n], -x)]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=n, kind="III")
    return t * closed_form(lam, terms, u, integral, fallback)


@evaluator(
    u=COMPLEX, m=Integers(1, 20), lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME
)
def log_laplace_derivative(
    u: Numeric,
    *,
    m: Numeric = 1,
    lam: Numeric,
    b: Numeric = 1,
    n: Numeric = 0,
    kind: str = "I",
    t: Numeric = 1,
) -> Numeric:
    """The m-th derivative in u of the log-Laplace transform.

        log_laplace_derivative = (-1)**m*t*E[V**m*lam*exp(-V*u/b)/b**m]

    Domain: u complex; m an integer from 1 to 20; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III;
    t >= 0.

    >>> value = log_laplace_derivative(2, m=3, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.0125805
    """
    at_zero = (-1) ** m * cumulant(m=m, lam=lam, b=b, n=n, kind=kind, t=t)
    return _exponent(b, n, kind).derivative(u, m, at_zero, lambda x: np.exp(-x))


@evaluator(
    u=COMPLEX, m=Integers(1, 100), lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME
)
def log_laplace_small_u(
    u: Numeric, *, m: Numeric, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform's Taylor polynomial of degree m at u = 0.

        x = u/b
        log_laplace_small_u = t*Sum(lam*(-x)**j*rho(j, n)/gamma(j + 1), (j, 1, m))

    Domain: u complex; m an integer from 1 to 100; lam > 0; b > 0; n in [0, 100]; kind one of I, II,
    III; t >= 0.

    >>> value = log_laplace_small_u(2, m=3, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.614583
    """
    x = u / b * largest_multiplier(n, kind)
    return t * power_series(
        lambda j: (
            product(
                [lam, 1 / special.gamma(j + 1)], logarithm=lambda: np.log(lam) - np.log(special.gamma(j + 1))
            )
            * BY_KIND[kind].moment(j, n)
        ),
        -x,
        m,
    )


@evaluator(
    u=COMPLEX, m=Integers(1, 100), lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=Integers(1, 20), t=TIME
)
def log_laplace_large_u_ii(
    u: Numeric, *, m: Numeric, lam: Numeric, b: Numeric = 1, n: Numeric, t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of kind II at large u, down to the power -m of u. It holds for Re u > 0,
    where what it leaves out decays exponentially.

        x = u/b
        log_laplace_large_u = lam*t*(-sum of the residues of gamma(s)/(x**s*(1 - s)**n) with -1 < s <=
            m)

    Domain: u complex; m an integer from 1 to 100; lam > 0; b > 0; n an integer from 1 to 20; t >= 0.

    >>> value = log_laplace_large_u_ii(2, m=3, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -1.26835
    """
    x = u / b
    return lam * t * large_argument([*[1] * n], [*[2] * n], x, m)


@evaluator(
    u=COMPLEX,
    m=Integers(1, 100),
    lam=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    n=Interval(0, 20, "(]"),
    t=TIME,
)
def log_laplace_large_u_iii(
    u: Numeric, *, m: Numeric, lam: Numeric, b: Numeric = 1, n: Numeric, t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of kind III at large u, down to the power -m of u. It holds for Re u > 0,
    where what it leaves out decays exponentially.

        x = u/(b*gamma(n + 1))
        log_laplace_large_u = lam*t*(-sum of the residues of gamma(s)/(x**s*(-s + 1/n)) with -1 < s <=
            m)/n

    Domain: u complex; m an integer from 1 to 100; lam > 0; b > 0; n in (0, 20]; t >= 0.

    >>> value = log_laplace_large_u_iii(2, m=3, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    0.759942
    """
    x = u / (b * special.gamma(n + 1))
    return lam * t * large_argument([1 / n], [1 + 1 / n], x, m) / n


def _gradient_slope(x: Numeric) -> Numeric:
    return -np.exp(-x)


class LogLaplaceGradient(NamedTuple):
    """What `log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    lam: Numeric
    b: Numeric
    n: Numeric
    t: Numeric


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME)
def log_laplace_gradient(
    u: Numeric, *, lam: Numeric, b: Numeric = 1, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> LogLaplaceGradient:
    """The log-Laplace transform with its derivative in each number; at an end of a range, from within.

        value = t*E[lam*(-1 + exp(-V*u/b))]
        derivative in u = t*E[-V*lam*exp(-V*u/b)/b]
        derivative in lam = t*E[-1 + exp(-V*u/b)]
        derivative in b = t*E[V*lam*u*exp(-V*u/b)/b**2]
        derivative in n = t*d/dn E[lam*(-1 + exp(-V*u/b))]
        derivative in t = E[lam*(-1 + exp(-V*u/b))]

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.

    >>> value = log_laplace_gradient(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value.value):.6g}")
    -0.610201
    """
    exponent = _exponent(b, n, kind)
    mean = exponent.at(u)
    slope = mean_slope(exponent, _gradient_slope, u)
    factor = lam * t
    return LogLaplaceGradient(
        value=factor * mean,
        u=factor * slope,
        lam=mean * t,
        b=-factor * slope * u / b,
        n=factor * mean_slope_in_degree(exponent, _gradient_slope, u, slope),
        t=lam * mean,
    )
