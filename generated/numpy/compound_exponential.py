# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""The compound exponential clock, regulated by any kind to any degree n."""

from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np
from scipy import special

from .._domains import COMPLEX, FLAG, POSITIVE, TIME, Integers, Interval
from ._branched import BranchedExponent
from ._closed_form import closed_form
from ._elementary import expm1, log1p, product, representable
from ._evaluator import Numeric, arrays_of, evaluator
from ._expansions import large_argument, power_series
from ._exponent import Shape
from ._gradient import mean_slope, mean_slope_in_degree
from ._kinds import BY_KIND, DEGREE, JUMP, KIND, ORDER, POSITIVE_DEGREE, WHOLE_DEGREE
from ._levy_density import regulated_density
from ._remainders import (
    exp_remainder,
    log_along,
    log_remainder,
    quotient,
    remainder_along,
    unless_cancelling,
    where_small,
    within_strip,
)
from ._special import expint, hyper, hyperm1, meijer_g, polylog
from .kernels import largest_multiplier, log_rho, rho

__all__ = [
    "PARAMETERS",
    "REGION",
    "abscissa",
    "blumenthal_getoor",
    "cumulant",
    "cut_discontinuity",
    "jump_rate",
    "laplace",
    "levy_density",
    "levy_density_ii_meijer",
    "levy_density_iii_incomplete_gamma",
    "levy_density_integral",
    "levy_density_n1",
    "log_laplace",
    "log_laplace_derivative",
    "log_laplace_gradient",
    "log_laplace_ii_polylog",
    "log_laplace_iii_hypergeometric",
    "log_laplace_integral",
    "log_laplace_large_u_ii",
    "log_laplace_large_u_iii",
    "log_laplace_n0",
    "log_laplace_n1",
    "log_laplace_small_u",
    "ou_log_laplace_n0",
    "ou_log_laplace_n0_gradient",
    "preserving_parameters",
    "self_decomposable",
    "shifted_log_laplace",
]

PARAMETERS = ("lam", "b")
REGION = "plane"


def _shape(w: Numeric) -> Numeric:
    """The base exponent over lam, at w = log(1 + u/b)."""
    return expm1(-w)


def _exponent(b: Numeric, n: Numeric, kind: str) -> BranchedExponent:
    shape = Shape(_shape, (), BY_KIND[kind], n)
    return BranchedExponent(shape, scale=b)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME)
def log_laplace(
    u: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """log E[exp(-u X_t)] of the regulated clock.

        log_laplace = t*E[lam*(b/(V*u + b) - 1)]

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = log_laplace(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.532599
    """
    return lam * t * _exponent(b, n, kind).at(u)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND, t=TIME)
def laplace(
    u: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """E[exp(-u X_t)] of the regulated clock.

        laplace = exp(t*E[lam*(b/(V*u + b) - 1)])

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = laplace(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.587077
    """
    return np.exp(log_laplace(u, lam=lam, b=b, n=n, kind=kind, t=t))


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME)
def log_laplace_integral(
    u: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform by quadrature at each point.

        log_laplace = t*E[lam*(b/(V*u + b) - 1)]

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = log_laplace_integral(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.532599
    """
    return lam * t * _exponent(b, n, kind).by_quadrature(u)


@evaluator(m=ORDER, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND, t=TIME)
def cumulant(
    m: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The m-th cumulant of the regulated clock.

        cumulant = lam*t*rho(m, n)*gamma(m + 1)/b**m

    Domain: m an integer from 1 to 1000; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Corollary 2, (2.3.1).

    >>> value = cumulant(3, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.140625
    """
    return t * product(
        [b ** (-m), lam, rho(m, n, kind), special.gamma(m + 1)],
        logarithm=lambda: log_rho(m, n, kind) - m * np.log(b) + np.log(lam) + special.loggamma(m + 1),
    )


@evaluator(z=JUMP, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND)
def levy_density(z: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I") -> Numeric:
    """The Levy density of the regulated clock.

        levy_density = E[b*lam*exp(-b*z/V)/V]

    Domain: z > 0; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III.
    Paper: Theorem 2, (2.2.3).

    >>> value = levy_density(0.125, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    5.44383
    """
    integral = partial(levy_density_integral, lam=lam, b=b, n=n, kind=kind)
    return regulated_density(lambda z: 1, BY_KIND[kind], n, b * lam, b, z, integral, damped=True)


@evaluator(z=JUMP, lam=POSITIVE, b=POSITIVE, n=DEGREE, kind=KIND)
def levy_density_integral(
    z: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I"
) -> Numeric:
    """The Levy density of the regulated clock, by quadrature.

        levy_density = E[b*lam*exp(-b*z/V)/V]

    Domain: z > 0; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III.
    Paper: Theorem 2, (2.2.3).

    >>> value = levy_density_integral(0.125, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    5.44383
    """
    return BY_KIND[kind].average(lambda V, z: b * lam * np.exp(-b * z / V) / V, n, z)


@evaluator(lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=arrays_of(DEGREE), kind=KIND)
def abscissa(*, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I") -> Numeric:
    """The real u below which the transform is infinite, and where its cut begins.

        abscissa = -b/sup(V)

    Domain: lam > 0; b > 0; n in [0, 100]; kind one of I, II, III.
    Paper: Section 4.

    >>> value = abscissa(lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -2
    """
    return -b / largest_multiplier(n, kind)


@evaluator(gap=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME)
def shifted_log_laplace(
    gap: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform at u = abscissa + gap, without the rounding of that sum.

        shifted_log_laplace = t*E[lam*(b/(V*(-b/sup(V) + gap) + b) - 1)]

    Domain: gap complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = shifted_log_laplace(0.5, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.913878
    """
    return lam * t * _exponent(b, n, kind).shifted(gap)


@evaluator(
    depth=Interval(0, inf, "()", points=True),
    lam=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def cut_discontinuity(
    depth: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """Im log_laplace at u = abscissa - depth, just above the cut, to its own relative accuracy.

        cut_discontinuity = im(t*E[lam*(b/(V*(-b/sup(V) - depth) + b) - 1)])

    Domain: depth > 0; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: (4.2.3).

    >>> value = cut_discontinuity(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -3.26638
    """
    return lam * t * _exponent(b, n, kind).across_pole(depth, residue=1)


@evaluator(lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE))
def jump_rate(*, lam: Numeric, b: Numeric) -> Numeric:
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
def blumenthal_getoor(*, lam: Numeric, b: Numeric) -> Numeric:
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
    *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I"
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
def self_decomposable(*, lam: Numeric, b: Numeric) -> Numeric:
    """1 if the base clock is self-decomposable, as it then is at every degree; else 0.

        self_decomposable = 0

    Domain: lam > 0; b > 0.

    >>> value = self_decomposable(lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    0
    """
    return 0


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def log_laplace_n0(u: Numeric, *, lam: Numeric, b: Numeric, t: Numeric = 1, fallback: bool = True) -> Numeric:
    """The log-Laplace transform without regulation.

        log_laplace = lam*t*(b/(b + u) - 1)

    Domain: u complex; lam > 0; b > 0; t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_n0(2, lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    -1.5
    """

    def terms(u: Numeric) -> list[Numeric]:
        return [b / (b + u), -1]

    def series(u: Numeric) -> list[Numeric]:
        return [lam * (hyperm1([1], [], -u / b))]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=0)
    return t * closed_form(lam, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=WHOLE_DEGREE, t=TIME, fallback=FLAG)
def log_laplace_ii_polylog(
    u: Numeric, *, lam: Numeric, b: Numeric, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind II, as polylogarithms.

        x = u/b
        log_laplace = lam*t*(-1 - polylog(n, -x)/x)

    Domain: u complex; lam > 0; b > 0; n an integer from 1 to 100; t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_ii_polylog(2, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -0.532599
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [-1, -polylog(n, -x) / x]

    def series(u: Numeric) -> list[Numeric]:
        return [lam * (hyperm1([*[1] * (n + 1)], [*[2] * n], -u / b))]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=n, kind="II")
    return t * closed_form(lam, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def log_laplace_n1(u: Numeric, *, lam: Numeric, b: Numeric, t: Numeric = 1, fallback: bool = True) -> Numeric:
    """The log-Laplace transform of kind I, II, III at n = 1.

        x = u/b
        log_laplace = lam*t*(-1 + log(x + 1)/x)

    Domain: u complex; lam > 0; b > 0; t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_n1(2, lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    -0.920558
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [-1, log1p(x) / x]

    def series(u: Numeric) -> list[Numeric]:
        return [lam * (hyperm1([*[1] * 2], [2], -u / b))]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=1)
    return t * closed_form(lam, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(
    u=COMPLEX, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=POSITIVE_DEGREE, t=TIME, fallback=FLAG
)
def log_laplace_iii_hypergeometric(
    u: Numeric, *, lam: Numeric, b: Numeric, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind III, as a hypergeometric function.

        x = u/(b*gamma(n + 1))
        log_laplace = -lam*t*x*Hyper(1, 1 + 1/n; 2 + 1/n; -x)/(n + 1)

    Domain: u complex; lam > 0; b > 0; n in (0, 100]; t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_iii_hypergeometric(2, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -0.388741
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / (b * special.gamma(n + 1))
        return [x * hyper([1, 1 + 1 / n], [2 + 1 / n], -x)]

    integral = partial(log_laplace_integral, lam=lam, b=b, n=n, kind="III")
    return t * closed_form(-lam / (n + 1), terms, u, integral, fallback, abscissa=abscissa)


@evaluator(z=JUMP, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=WHOLE_DEGREE, fallback=FLAG)
def levy_density_ii_meijer(
    z: Numeric, *, lam: Numeric, b: Numeric, n: Numeric, fallback: bool = True
) -> Numeric:
    """The Levy density of kind II, as a Meijer G function.

        x = b*z
        levy_density = b*lam*MeijerG(1 (n times); 0 (n + 1 times); x)

    Domain: z > 0; lam > 0; b > 0; n an integer from 1 to 100.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = levy_density_ii_meijer(0.125, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    5.44383
    """

    def terms(z: Numeric) -> list[Numeric]:
        x = b * z
        return [meijer_g([*[1] * n], [*[0] * (n + 1)], x)]

    integral = partial(levy_density_integral, lam=lam, b=b, n=n, kind="II")
    return closed_form(b * lam, terms, z, integral, fallback)


@evaluator(z=JUMP, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), fallback=FLAG)
def levy_density_n1(z: Numeric, *, lam: Numeric, b: Numeric, fallback: bool = True) -> Numeric:
    """The Levy density of kind I, II, III at n = 1.

        x = b*z
        levy_density = b*lam*expint(1, x)

    Domain: z > 0; lam > 0; b > 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = levy_density_n1(0.125, lam=3, b=2)
    >>> print(f"{float(value):.6g}")
    6.2657
    """

    def terms(z: Numeric) -> list[Numeric]:
        x = b * z
        return [expint(1, x)]

    integral = partial(levy_density_integral, lam=lam, b=b, n=1)
    return closed_form(b * lam, terms, z, integral, fallback)


@evaluator(z=JUMP, lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=POSITIVE_DEGREE, fallback=FLAG)
def levy_density_iii_incomplete_gamma(
    z: Numeric, *, lam: Numeric, b: Numeric, n: Numeric, fallback: bool = True
) -> Numeric:
    """The Levy density of kind III, as an incomplete gamma function.

        x = b*z*gamma(n + 1)
        levy_density = b*lam*x**(-1 + 1/n)*gamma(n + 1)*uppergamma(1 - 1/n, x)/n

    Domain: z > 0; lam > 0; b > 0; n in (0, 100].

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = levy_density_iii_incomplete_gamma(0.125, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    4.77228
    """

    def terms(z: Numeric) -> list[Numeric]:
        x = b * z * special.gamma(n + 1)
        return [expint(1 / n, x)]

    integral = partial(levy_density_integral, lam=lam, b=b, n=n, kind="III")
    return closed_form(b * lam * special.gamma(n + 1) / n, terms, z, integral, fallback)


@evaluator(
    u=COMPLEX, m=Integers(1, 20), lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME
)
def log_laplace_derivative(
    u: Numeric, *, m: Numeric = 1, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The m-th derivative in u of the log-Laplace transform.

        log_laplace_derivative = (-1)**m*t*E[V**m*b*lam*(V*u + b)**(-m - 1)*gamma(m + 1)]

    Domain: u complex; m an integer from 1 to 20; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III;
    t >= 0.

    >>> value = log_laplace_derivative(2, m=3, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.0225687
    """
    at_zero = (-1) ** m * cumulant(m=m, lam=lam, b=b, n=n, kind=kind, t=t)
    return _exponent(b, n, kind).derivative(u, m, at_zero, lambda w: np.exp(w * (-m - 1)))


@evaluator(
    u=COMPLEX, m=Integers(1, 100), lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=DEGREE, kind=KIND, t=TIME
)
def log_laplace_small_u(
    u: Numeric, *, m: Numeric, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform's Taylor polynomial of degree m at u = 0.

        x = u/b
        log_laplace_small_u = t*Sum(lam*(-x)**j*rho(j, n), (j, 1, m))

    Domain: u complex; m an integer from 1 to 100; lam > 0; b > 0; n in [0, 100]; kind one of I, II,
    III; t >= 0.

    >>> value = log_laplace_small_u(2, m=3, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.604167
    """
    x = u / b * largest_multiplier(n, kind)
    return t * power_series(
        lambda j: product([lam], logarithm=lambda: np.log(lam)) * BY_KIND[kind].moment(j, n), -x, m
    )


@evaluator(
    u=COMPLEX, m=Integers(1, 100), lam=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=Integers(1, 20), t=TIME
)
def log_laplace_large_u_ii(
    u: Numeric, *, m: Numeric, lam: Numeric, b: Numeric, n: Numeric, t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of kind II at large u, down to the power -m of u.

        x = u/b
        log_laplace_large_u = lam*t*(-sum of the residues of gamma(s)*gamma(1 - s)/(x**s*(1 - s)**n)
            with -1 < s <= m)

    Domain: u complex; m an integer from 1 to 100; lam > 0; b > 0; n an integer from 1 to 20; t >= 0.

    >>> value = log_laplace_large_u_ii(2, m=3, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -0.315198
    """
    x = u / b
    return lam * t * large_argument([*[1] * (n + 1)], [*[2] * n], x, m)


@evaluator(
    u=COMPLEX,
    m=Integers(1, 100),
    lam=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    n=Interval(0, 20, "(]"),
    t=TIME,
)
def log_laplace_large_u_iii(
    u: Numeric, *, m: Numeric, lam: Numeric, b: Numeric, n: Numeric, t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of kind III at large u, down to the power -m of u.

        x = u/(b*gamma(n + 1))
        log_laplace_large_u = lam*t*(-sum of the residues of gamma(s)*gamma(1 - s)/(x**s*(-s + 1/n))
            with -1 < s <= m)/n

    Domain: u complex; m an integer from 1 to 100; lam > 0; b > 0; n in (0, 20]; t >= 0.

    >>> value = log_laplace_large_u_iii(2, m=3, lam=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -3.13568
    """
    x = u / (b * special.gamma(n + 1))
    return lam * t * large_argument([1, 1 / n], [1 + 1 / n], x, m) / n


def _gradient_slope(w: Numeric) -> Numeric:
    return np.exp(-w) * expm1(-w)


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
    u: Numeric, *, lam: Numeric, b: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> LogLaplaceGradient:
    """The log-Laplace transform with its derivative in each number; at an end of a range, from within.

        value = t*E[lam*(b/(V*u + b) - 1)]
        derivative in u = t*E[-V*b*lam/(V*u + b)**2]
        derivative in lam = t*E[b/(V*u + b) - 1]
        derivative in b = t*E[lam*(-b/(V*u + b) + 1)/(V*u + b)]
        derivative in n = t*d/dn E[lam*(b/(V*u + b) - 1)]
        derivative in t = E[lam*(b/(V*u + b) - 1)]

    Domain: u complex; lam > 0; b > 0; n in [0, 100]; kind one of I, II, III; t >= 0.

    >>> value = log_laplace_gradient(2, lam=3, b=2, n=2, kind="II")
    >>> print(f"{float(value.value):.6g}")
    -0.532599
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


@evaluator(
    u=COMPLEX,
    v=COMPLEX,
    lam=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    speed=Interval(0, inf, "()", arrays=True),
    start=Interval(0, inf, "[)", arrays=True),
    t=TIME,
)
def ou_log_laplace_n0(
    u: Numeric, v: Numeric, *, lam: Numeric, b: Numeric, speed: Numeric, start: Numeric, t: Numeric
) -> Numeric:
    """log E[exp(-u T_t - v Z(speed t))] for the integral T_t of y, where dy = -speed y dt + dZ(speed t)
    and y(0) = start, and the driver Z is the unregulated compound exponential clock.

        ou_log_laplace_n0 = lam*(b*(-log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed)) - speed*t*(v
            + u/speed))/(b + v + u/speed) - start*u*(1 - exp(-speed*t))/speed

    Domain: u complex; v complex; lam > 0; b > 0; speed > 0; start >= 0; t >= 0.

    >>> value = ou_log_laplace_n0(2, 0.25, lam=3, b=2, speed=1.5, start=1, t=2)
    >>> print(f"{float(value):.6g}")
    -4.49579
    """
    age = speed * t
    share = -expm1(-age)
    step = u / speed
    near = b + v
    ratio = quotient(step, near)
    rise = ratio * share
    gap = ratio + 1
    lift = gap * expm1(age)
    common = quotient(lam, near + step)

    def poles_apart() -> Numeric:
        return b * lam * (remainder_along(near, rise) - ratio * exp_remainder(-age)) / (gap * near)

    def poles_meet() -> Numeric:
        return b * lam * (exp_remainder(age) + quotient(remainder_along(near, lift), gap)) / near

    def careful() -> Numeric:
        return where_small(poles_meet, poles_apart, gap, lift) - age * lam * v / near - share * start * step

    def value() -> Numeric:
        return unless_cancelling(
            careful, b * common * log_along(near, rise), -age * common * (step + v), -share * start * step
        )

    return within_strip(value, near, step, share)


class OuLogLaplaceN0Gradient(NamedTuple):
    """What `ou_log_laplace_n0_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    v: Numeric
    speed: Numeric
    start: Numeric
    t: Numeric
    lam: Numeric
    b: Numeric


@evaluator(
    u=COMPLEX,
    v=COMPLEX,
    lam=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    speed=Interval(0, inf, "()", arrays=True),
    start=Interval(0, inf, "[)", arrays=True),
    t=TIME,
)
def ou_log_laplace_n0_gradient(
    u: Numeric, v: Numeric, *, lam: Numeric, b: Numeric, speed: Numeric, start: Numeric, t: Numeric
) -> OuLogLaplaceN0Gradient:
    """ou_log_laplace_n0 with its derivative in each number.

        value = lam*(b*(-log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed)) - speed*t*(v +
            u/speed))/(b + v + u/speed) - start*u*(1 - exp(-speed*t))/speed
        derivative in u = lam*(b*(1 - exp(-speed*t))/(speed*(b + v + u*(1 - exp(-speed*t))/speed)) -
            t)/(b + v + u/speed) - lam*(b*(-log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed)) -
            speed*t*(v + u/speed))/(speed*(b + v + u/speed)**2) - start*(1 - exp(-speed*t))/speed
        derivative in v = lam*(b*(1/(b + v + u*(1 - exp(-speed*t))/speed) - 1/(b + v)) - speed*t)/(b + v
            + u/speed) - lam*(b*(-log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed)) - speed*t*(v +
            u/speed))/(b + v + u/speed)**2
        derivative in speed = lam*(b*(t*u*exp(-speed*t)/speed - u*(1 - exp(-speed*t))/speed**2)/(b + v +
            u*(1 - exp(-speed*t))/speed) - t*(v + u/speed) + t*u/speed)/(b + v + u/speed) +
            lam*u*(b*(-log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed)) - speed*t*(v +
            u/speed))/(speed**2*(b + v + u/speed)**2) - start*t*u*exp(-speed*t)/speed + start*u*(1 -
            exp(-speed*t))/speed**2
        derivative in start = -u*(1 - exp(-speed*t))/speed
        derivative in t = lam*(b*u*exp(-speed*t)/(b + v + u*(1 - exp(-speed*t))/speed) - speed*(v +
            u/speed))/(b + v + u/speed) - start*u*exp(-speed*t)
        derivative in lam = (b*(-log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed)) - speed*t*(v +
            u/speed))/(b + v + u/speed)
        derivative in b = -lam*(b*(-log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed)) - speed*t*(v
            + u/speed))/(b + v + u/speed)**2 + lam*(b*(1/(b + v + u*(1 - exp(-speed*t))/speed) - 1/(b +
            v)) - log(b + v) + log(b + v + u*(1 - exp(-speed*t))/speed))/(b + v + u/speed)

    Domain: u complex; v complex; lam > 0; b > 0; speed > 0; start >= 0; t >= 0.

    >>> value = ou_log_laplace_n0_gradient(2, 0.25, lam=3, b=2, speed=1.5, start=1, t=2)
    >>> print(f"{float(value.value):.6g}")
    -4.49579
    """
    age = speed * t
    share = -expm1(-age)
    step = u / speed
    rest = np.exp(-age)
    near = b + v
    span = share * step
    limit = near + step
    inverse = quotient(1, near + span)
    pace = inverse * share
    logarithm = age + log_along(near, quotient(span, near))
    total = ou_log_laplace_n0(u, v, lam=lam, b=b, speed=speed, t=t, start=0)
    in_step = (b * lam) * (quotient(log_remainder(-limit * pace, -logarithm, 2), limit**2) - pace**2 / 2)
    in_v = in_step + quotient(-b * lam * pace, near)
    at_end = log_laplace(span + v, lam=lam, b=b)
    return OuLogLaplaceN0Gradient(
        value=total - share * start * step,
        u=in_step / speed - share * start / speed,
        v=in_v,
        speed=at_end * t - in_step * step / speed - rest * start * step * t + share * start * step / speed,
        start=-share * step,
        t=at_end * speed - rest * speed * start * step,
        lam=total / lam,
        b=-(in_step * step + in_v * v) / b,
    )
