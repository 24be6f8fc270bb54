# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""The tempered stable clock, regulated by any kind to any degree n."""

from fractions import Fraction
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np
from scipy import special

from .._domains import COMPLEX, FLAG, POSITIVE, REAL, TIME, Integers, Interval
from ._bessel import log_power_besselk
from ._branched import BranchedExponent
from ._closed_form import closed_form
from ._elementary import expm1, expm1_over, log1p, product, representable
from ._evaluator import Numeric, arrays_of, evaluator
from ._expansions import large_argument, power_series
from ._exponent import Shape
from ._gradient import mean_of, mean_slope, mean_slope_in_degree
from ._kinds import BY_KIND, DEGREE, JUMP, KIND, ORDER, POSITIVE_DEGREE, WHOLE_DEGREE
from ._levy_density import regulated_density
from ._remainders import (
    complex_root,
    expm1_over_slope,
    log_remainder,
    root_sum,
    unless_cancelling,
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
    "gamma_log_density",
    "gamma_log_laplace_ii_polylog",
    "gamma_log_laplace_iii_hypergeometric",
    "gamma_log_laplace_n0",
    "gamma_log_laplace_n1",
    "gamma_mixture_log_density",
    "inverse_gaussian_log_density",
    "inverse_gaussian_log_laplace_ii_n2",
    "inverse_gaussian_log_laplace_n0",
    "inverse_gaussian_mixture_log_density",
    "inverse_gaussian_ou_log_laplace_n0",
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
    "log_laplace_ii_hypergeometric",
    "log_laplace_iii_hypergeometric",
    "log_laplace_integral",
    "log_laplace_large_u_ii",
    "log_laplace_large_u_iii",
    "log_laplace_n0",
    "log_laplace_n1",
    "log_laplace_small_u",
    "preserving_parameters",
    "self_decomposable",
    "shifted_log_laplace",
]

PARAMETERS = ("a", "b", "c")
REGION = "plane"


def _shape(w: Numeric, c: Numeric) -> Numeric:
    """The base exponent over a*b**c*gamma(1 - c), at w = log(1 + u/b)."""
    return -expm1_over(c, w)


def _exponent(b: Numeric, c: Numeric, n: Numeric, kind: str) -> BranchedExponent:
    shape = Shape(_shape, (c,), BY_KIND[kind], n)
    return BranchedExponent(shape, scale=b)


@evaluator(
    u=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def log_laplace(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """log E[exp(-u X_t)] of the regulated clock.

        log_laplace = t*E[a*(b**c - (V*u + b)**c)*gamma(1 - c)/c]

    Domain: u complex; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = log_laplace(2, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.953029
    """
    return a * b**c * t * special.gamma(1 - c) * _exponent(b, c, n, kind).at(u)


@evaluator(
    u=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=arrays_of(Interval(0, 1, "[)")),
    n=arrays_of(DEGREE),
    kind=KIND,
    t=TIME,
)
def laplace(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """E[exp(-u X_t)] of the regulated clock.

        laplace = exp(t*E[a*(b**c - (V*u + b)**c)*gamma(1 - c)/c])

    Domain: u complex; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = laplace(2, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.385572
    """
    return np.exp(log_laplace(u, a=a, b=b, c=c, n=n, kind=kind, t=t))


@evaluator(
    u=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def log_laplace_integral(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform by quadrature at each point.

        log_laplace = t*E[a*(b**c - (V*u + b)**c)*gamma(1 - c)/c]

    Domain: u complex; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = log_laplace_integral(2, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.953029
    """
    return a * b**c * t * special.gamma(1 - c) * _exponent(b, c, n, kind).by_quadrature(u)


@evaluator(
    m=ORDER,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=arrays_of(Interval(0, 1, "[)")),
    n=arrays_of(DEGREE),
    kind=KIND,
    t=TIME,
)
def cumulant(
    m: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The m-th cumulant of the regulated clock.

        cumulant = a*b**(c - m)*t*rho(m, n)*gamma(-c + m)

    Domain: m an integer from 1 to 1000; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II,
    III; t >= 0.
    Paper: Corollary 2, (2.3.1).

    >>> value = cumulant(3, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.0448283
    """
    return t * product(
        [a, b ** (c - m), rho(m, n, kind), special.gamma(m - c)],
        logarithm=lambda: (c - m) * np.log(b) + log_rho(m, n, kind) + np.log(a) + special.loggamma(m - c),
    )


@evaluator(z=JUMP, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), c=Interval(0, 1, "[)"), n=DEGREE, kind=KIND)
def levy_density(
    z: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I"
) -> Numeric:
    """The Levy density of the regulated clock.

        levy_density = E[a*(V/z)**(c + 1)*exp(-b*z/V)/V]

    Domain: z > 0; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III.
    Paper: Theorem 2, (2.2.3).

    >>> value = levy_density(0.125, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    9.29756
    """
    integral = partial(levy_density_integral, a=a, b=b, c=c, n=n, kind=kind)
    return regulated_density(
        lambda z: z ** (-c - 1), BY_KIND[kind], n, a * b ** (c + 1), b, z, integral, damped=True
    )


@evaluator(z=JUMP, a=POSITIVE, b=POSITIVE, c=Interval(0, 1, "[)"), n=DEGREE, kind=KIND)
def levy_density_integral(
    z: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I"
) -> Numeric:
    """The Levy density of the regulated clock, by quadrature.

        levy_density = E[a*(V/z)**(c + 1)*exp(-b*z/V)/V]

    Domain: z > 0; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III.
    Paper: Theorem 2, (2.2.3).

    >>> value = levy_density_integral(0.125, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    9.29756
    """
    return BY_KIND[kind].average(lambda V, z: a * (V / z) ** (c + 1) * np.exp(-b * z / V) / V, n, z)


@evaluator(
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=arrays_of(Interval(0, 1, "[)")),
    n=arrays_of(DEGREE),
    kind=KIND,
)
def abscissa(*, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I") -> Numeric:
    """The real u below which the transform is infinite, and where its cut begins.

        abscissa = -b/sup(V)

    Domain: a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III.
    Paper: Section 4.

    >>> value = abscissa(a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -2
    """
    return -b / largest_multiplier(n, kind)


@evaluator(
    gap=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def shifted_log_laplace(
    gap: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform at u = abscissa + gap, without the rounding of that sum.

        shifted_log_laplace = t*E[a*(b**c - (V*(-b/sup(V) + gap) + b)**c)*gamma(1 - c)/c]

    Domain: gap complex; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = shifted_log_laplace(0.5, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.961789
    """
    return a * b**c * t * special.gamma(1 - c) * _exponent(b, c, n, kind).shifted(gap)


@evaluator(
    depth=Interval(0, inf, "()", points=True),
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def cut_discontinuity(
    depth: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """Im log_laplace at u = abscissa - depth, just above the cut, to its own relative accuracy.

        cut_discontinuity = im(t*E[a*(b**c - (V*(-b/sup(V) - depth) + b)**c)*gamma(1 - c)/c])

    Domain: depth > 0; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: (4.2.3).

    >>> value = cut_discontinuity(2, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -1.32503
    """
    return a * b**c * t * special.gamma(1 - c) * _exponent(b, c, n, kind).across_cut(depth)


@evaluator(a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), c=arrays_of(Interval(0, 1, "[)")))
def jump_rate(*, a: Numeric, b: Numeric, c: Numeric) -> Numeric:
    """The mean number of jumps in unit time, at every degree.

        jump_rate = oo

    Domain: a > 0; b > 0; c in [0, 1).
    Paper: Section 4.

    >>> value = jump_rate(a=3, b=2, c=0.25)
    >>> print(f"{float(value):.6g}")
    inf
    """
    return np.inf


@evaluator(a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), c=arrays_of(Interval(0, 1, "[)")))
def blumenthal_getoor(*, a: Numeric, b: Numeric, c: Numeric) -> Numeric:
    """The Blumenthal-Getoor index, at every degree.

        blumenthal_getoor = c

    Domain: a > 0; b > 0; c in [0, 1).
    Paper: Corollary 1, (2.2.4).

    >>> value = blumenthal_getoor(a=3, b=2, c=0.25)
    >>> print(f"{float(value):.6g}")
    0.25
    """
    return c


class PreservingParameters(NamedTuple):
    """What `preserving_parameters` returns."""

    a: Numeric
    b: Numeric
    c: Numeric


@evaluator(
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=arrays_of(Interval(0, 1, "[)")),
    n=arrays_of(DEGREE),
    kind=KIND,
)
def preserving_parameters(
    *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I"
) -> PreservingParameters:
    """The parameters whose regulated clock has the mean and variance of the given unregulated one.

        ratio = rho(2, n)/rho(1, n)
        new a = a*ratio**(1 - c)/rho(1, n)
        new b = b*ratio

    Domain: a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III.
    Paper: Appendix B.

    >>> value = preserving_parameters(a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value.a):.6g}")
    6.53197
    """
    ratio = representable(rho(2, n, kind)) / representable(rho(1, n, kind))
    return PreservingParameters(
        a=a * ratio ** (1 - c) / representable(rho(1, n, kind)),
        b=b * ratio,
        c=c,
    )


@evaluator(a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), c=arrays_of(Interval(0, 1, "[)")))
def self_decomposable(*, a: Numeric, b: Numeric, c: Numeric) -> Numeric:
    """1 if the base clock is self-decomposable, as it then is at every degree; else 0.

        self_decomposable = 1

    Domain: a > 0; b > 0; c in [0, 1).

    >>> value = self_decomposable(a=3, b=2, c=0.25)
    >>> print(f"{float(value):.6g}")
    1
    """
    return 1


@evaluator(
    u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), c=Interval(0, 1, "()"), t=TIME, fallback=FLAG
)
def log_laplace_n0(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform without regulation.

        log_laplace = a*t*(b**c - (b + u)**c)*gamma(1 - c)/c

    Domain: u complex; a > 0; b > 0; c in (0, 1); t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_n0(2, a=3, b=2, c=0.25)
    >>> print(f"{float(value):.6g}")
    -3.30872
    """

    def terms(u: Numeric) -> list[Numeric]:
        return [b**c, -((b + u) ** c)]

    def series(u: Numeric) -> list[Numeric]:
        return [a * b**c * (hyperm1([-c], [], -u / b)) * special.gamma(-c)]

    integral = partial(log_laplace_integral, a=a, b=b, c=c, n=0)
    return t * closed_form(
        a * special.gamma(1 - c) / c, terms, u, integral, fallback, series, abscissa=abscissa
    )


@evaluator(
    u=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "()"),
    n=WHOLE_DEGREE,
    t=TIME,
    fallback=FLAG,
)
def log_laplace_ii_hypergeometric(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind II, as a hypergeometric function.

        x = u/b
        log_laplace = a*b**c*t*(Hyper(1 (n times), -c; 2 (n times); -x) - 1)*gamma(-c)

    Domain: u complex; a > 0; b > 0; c in (0, 1); n an integer from 1 to 100; t >= 0.
    Paper: (4.2.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_ii_hypergeometric(2, a=3, b=2, c=0.25, n=2)
    >>> print(f"{float(value):.6g}")
    -0.953029
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [hyperm1([*[1] * n, -c], [*[2] * n], -x)]

    integral = partial(log_laplace_integral, a=a, b=b, c=c, n=n, kind="II")
    return t * closed_form(a * b**c * special.gamma(-c), terms, u, integral, fallback, abscissa=abscissa)


@evaluator(
    u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), c=Interval(0, 1, "()"), t=TIME, fallback=FLAG
)
def log_laplace_n1(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind I, II, III at n = 1.

        x = u/b
        log_laplace = a*b**c*t*(-1 + (x + 1)**(c + 1)/(x*(c + 1)) - 1/(x*(c + 1)))*gamma(-c)

    Domain: u complex; a > 0; b > 0; c in (0, 1); t >= 0.
    Paper: (4.2.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_n1(2, a=3, b=2, c=0.25)
    >>> print(f"{float(value):.6g}")
    -1.79649
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [-1, (x + 1) ** (c + 1) / (x * (c + 1)), -1 / (x * (c + 1))]

    def series(u: Numeric) -> list[Numeric]:
        return [a * b**c * (hyperm1([1, -c], [2], -u / b)) * special.gamma(-c)]

    integral = partial(log_laplace_integral, a=a, b=b, c=c, n=1)
    return t * closed_form(
        a * b**c * special.gamma(-c), terms, u, integral, fallback, series, abscissa=abscissa
    )


@evaluator(
    u=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "()"),
    n=POSITIVE_DEGREE,
    t=TIME,
    fallback=FLAG,
)
def log_laplace_iii_hypergeometric(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind III, as a hypergeometric function.

        x = u/(b*gamma(n + 1))
        log_laplace = a*b**c*t*(Hyper(-c, 1/n; 1 + 1/n; -x) - 1)*gamma(-c)

    Domain: u complex; a > 0; b > 0; c in (0, 1); n in (0, 100]; t >= 0.
    Paper: (4.2.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = log_laplace_iii_hypergeometric(2, a=3, b=2, c=0.25, n=2)
    >>> print(f"{float(value):.6g}")
    -0.660231
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / (b * special.gamma(n + 1))
        return [hyperm1([-c, 1 / n], [1 + 1 / n], -x)]

    integral = partial(log_laplace_integral, a=a, b=b, c=c, n=n, kind="III")
    return t * closed_form(a * b**c * special.gamma(-c), terms, u, integral, fallback, abscissa=abscissa)


@evaluator(
    z=JUMP,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=WHOLE_DEGREE,
    fallback=FLAG,
)
def levy_density_ii_meijer(
    z: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric, fallback: bool = True
) -> Numeric:
    """The Levy density of kind II, as a Meijer G function.

        x = b*z
        levy_density = a*b**(c + 1)*MeijerG(1 (n times); 0 (n times), -c - 1; x)

    Domain: z > 0; a > 0; b > 0; c in [0, 1); n an integer from 1 to 100.
    Paper: (4.2.2).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = levy_density_ii_meijer(0.125, a=3, b=2, c=0.25, n=2)
    >>> print(f"{float(value):.6g}")
    9.29756
    """

    def terms(z: Numeric) -> list[Numeric]:
        x = b * z
        return [meijer_g([*[1] * n], [*[0] * n, -c - 1], x)]

    integral = partial(levy_density_integral, a=a, b=b, c=c, n=n, kind="II")
    return closed_form(a * b ** (c + 1), terms, z, integral, fallback)


@evaluator(z=JUMP, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), c=Interval(0, 1, "[)"), fallback=FLAG)
def levy_density_n1(z: Numeric, *, a: Numeric, b: Numeric, c: Numeric, fallback: bool = True) -> Numeric:
    """The Levy density of kind I, II, III at n = 1.

        x = b*z
        levy_density = a*b**(c + 1)*uppergamma(-c - 1, x)

    Domain: z > 0; a > 0; b > 0; c in [0, 1).
    Paper: (4.2.2).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = levy_density_n1(0.125, a=3, b=2, c=0.25)
    >>> print(f"{float(value):.6g}")
    18.283
    """

    def terms(z: Numeric) -> list[Numeric]:
        x = b * z
        return [(b / x) ** (c + 1) * expint(c + 2, x)]

    integral = partial(levy_density_integral, a=a, b=b, c=c, n=1)
    return closed_form(a, terms, z, integral, fallback)


@evaluator(
    z=JUMP,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=POSITIVE_DEGREE,
    fallback=FLAG,
)
def levy_density_iii_incomplete_gamma(
    z: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric, fallback: bool = True
) -> Numeric:
    """The Levy density of kind III, as an incomplete gamma function.

        x = b*z*gamma(n + 1)
        levy_density = a*b**(c + 1)*x**(-1 + 1/n)*gamma(n + 1)*uppergamma(-c - 1/n, x)/n

    Domain: z > 0; a > 0; b > 0; c in [0, 1); n in (0, 100].
    Paper: (4.2.2).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = levy_density_iii_incomplete_gamma(0.125, a=3, b=2, c=0.25, n=2)
    >>> print(f"{float(value):.6g}")
    6.2358
    """

    def terms(z: Numeric) -> list[Numeric]:
        x = b * z * special.gamma(n + 1)
        return [(b / x) ** (c + 1) * expint(c + 1 + 1 / n, x)]

    integral = partial(levy_density_integral, a=a, b=b, c=c, n=n, kind="III")
    return closed_form(a * special.gamma(n + 1) / n, terms, z, integral, fallback)


@evaluator(u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def gamma_log_laplace_n0(
    u: Numeric, *, a: Numeric, b: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform without regulation, in the gamma case c = 0.

        log_laplace = a*t*(log(b) - log(b + u))

    Domain: u complex; a > 0; b > 0; t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = gamma_log_laplace_n0(2, a=3, b=2)
    >>> print(f"{float(value):.6g}")
    -2.07944
    """

    def terms(u: Numeric) -> list[Numeric]:
        return [np.log(b), -np.log(b + u)]

    def series(u: Numeric) -> list[Numeric]:
        return [-a * u * hyper([*[1] * 2], [2], -u / b) / b]

    integral = partial(log_laplace_integral, a=a, b=b, c=0, n=0)
    return t * closed_form(a, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=WHOLE_DEGREE, t=TIME, fallback=FLAG)
def gamma_log_laplace_ii_polylog(
    u: Numeric, *, a: Numeric, b: Numeric, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind II, as polylogarithms, in the gamma case c = 0.

        x = u/b
        log_laplace = a*t*(n - log(x + 1) - log(x + 1)/x + Sum(polylog(j, -x), (j, 2, n))/x)

    Domain: u complex; a > 0; b > 0; n an integer from 1 to 100; t >= 0.
    Paper: (4.2.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = gamma_log_laplace_ii_polylog(2, a=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -0.626284
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [n, -log1p(x), -log1p(x) / x, sum(polylog(j, -x) for j in range(2, n + 1)) / x]

    def series(u: Numeric) -> list[Numeric]:
        return [-a * u * hyper([*[1] * 2, *[2] * (n - 1)], [*[3] * n], -u / b) / (2**n * b)]

    integral = partial(log_laplace_integral, a=a, b=b, n=n, c=0, kind="II")
    return t * closed_form(a, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def gamma_log_laplace_n1(
    u: Numeric, *, a: Numeric, b: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind I, II, III at n = 1, in the gamma case c = 0.

        x = u/b
        log_laplace = a*t*(-log(x + 1) + 1 - log(x + 1)/x)

    Domain: u complex; a > 0; b > 0; t >= 0.
    Paper: (4.2.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = gamma_log_laplace_n1(2, a=3, b=2)
    >>> print(f"{float(value):.6g}")
    -1.15888
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [-log1p(x), 1, -log1p(x) / x]

    def series(u: Numeric) -> list[Numeric]:
        return [-a * u * hyper([*[1] * 2], [3], -u / b) / (2 * b)]

    integral = partial(log_laplace_integral, a=a, b=b, c=0, n=1)
    return t * closed_form(a, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), n=POSITIVE_DEGREE, t=TIME, fallback=FLAG)
def gamma_log_laplace_iii_hypergeometric(
    u: Numeric, *, a: Numeric, b: Numeric, n: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind III, as a hypergeometric function, in the gamma case c = 0.

        x = u/(b*gamma(n + 1))
        log_laplace = a*t*(n*x*Hyper(1, 1 + 1/n; 2 + 1/n; -x)/(n + 1) - log(x + 1))

    Domain: u complex; a > 0; b > 0; n in (0, 100]; t >= 0.
    Paper: (4.2.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = gamma_log_laplace_iii_hypergeometric(2, a=3, b=2, n=2)
    >>> print(f"{float(value):.6g}")
    -0.438914
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / (b * special.gamma(n + 1))
        return [n * x * hyper([1, 1 + 1 / n], [2 + 1 / n], -x) / (n + 1), -log1p(x)]

    def series(u: Numeric) -> list[Numeric]:
        return [
            -a
            * u
            * hyper([*[1] * 2, 1 + 1 / n], [2, 2 + 1 / n], -u / (b * special.gamma(n + 1)))
            / (b * (n + 1) * special.gamma(n + 1))
        ]

    integral = partial(log_laplace_integral, a=a, b=b, n=n, c=0, kind="III")
    return t * closed_form(a, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def inverse_gaussian_log_laplace_n0(
    u: Numeric, *, a: Numeric, b: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform without regulation, in the inverse gaussian case c = 1/2.

        log_laplace = 2*sqrt(pi)*a*t*(sqrt(b) - sqrt(b + u))

    Domain: u complex; a > 0; b > 0; t >= 0.

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = inverse_gaussian_log_laplace_n0(2, a=3, b=2)
    >>> print(f"{float(value):.6g}")
    -6.22968
    """

    def terms(u: Numeric) -> list[Numeric]:
        return [np.sqrt(b), -np.sqrt(b + u)]

    def series(u: Numeric) -> list[Numeric]:
        return [-2 * np.sqrt(np.pi) * a * np.sqrt(b) * (hyperm1([-1 / 2], [], -u / b))]

    integral = partial(log_laplace_integral, a=a, b=b, c=Fraction(1, 2), n=0)
    return t * closed_form(2 * np.sqrt(np.pi) * a, terms, u, integral, fallback, series, abscissa=abscissa)


@evaluator(u=COMPLEX, a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=TIME, fallback=FLAG)
def inverse_gaussian_log_laplace_ii_n2(
    u: Numeric, *, a: Numeric, b: Numeric, t: Numeric = 1, fallback: bool = True
) -> Numeric:
    """The log-Laplace transform of kind II at n = 2, in the inverse gaussian case c = 1/2.

        x = u/b
        log_laplace = -2*sqrt(pi)*a*sqrt(b)*t*(-1 - (-4*x/9 - 16/9)*sqrt(x + 1)/x - 4*log(sqrt(x + 1)/2
            + 1/2)/(3*x) - 16/(9*x))

    Domain: u complex; a > 0; b > 0; t >= 0.
    Paper: (4.2.1).

    Where this form would lose digits or take long, the integral that it equals stands in;
    with fallback=False the result is NaN there.

    >>> value = inverse_gaussian_log_laplace_ii_n2(2, a=3, b=2)
    >>> print(f"{float(value):.6g}")
    -1.71379
    """

    def terms(u: Numeric) -> list[Numeric]:
        x = u / b
        return [
            -1,
            4 * np.sqrt(x + 1) / 9,
            16 * np.sqrt(x + 1) / (9 * x),
            -4 * np.log((np.sqrt(x + 1) + 1) / 2) / (3 * x),
            -16 / (9 * x),
        ]

    def series(u: Numeric) -> list[Numeric]:
        return [-2 * np.sqrt(np.pi) * a * np.sqrt(b) * (hyperm1([-1 / 2, *[1] * 2], [*[2] * 2], -u / b))]

    integral = partial(log_laplace_integral, a=a, b=b, c=Fraction(1, 2), n=2, kind="II")
    return t * closed_form(
        -2 * np.sqrt(np.pi) * a * np.sqrt(b), terms, u, integral, fallback, series, abscissa=abscissa
    )


@evaluator(
    u=COMPLEX,
    m=Integers(1, 20),
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def log_laplace_derivative(
    u: Numeric,
    *,
    m: Numeric = 1,
    a: Numeric,
    b: Numeric,
    c: Numeric,
    n: Numeric = 0,
    kind: str = "I",
    t: Numeric = 1,
) -> Numeric:
    """The m-th derivative in u of the log-Laplace transform.

        log_laplace_derivative = (-1)**m*t*E[V**m*a*(V*u + b)**(c - m)*gamma(-c + m)]

    Domain: u complex; m an integer from 1 to 20; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of
    I, II, III; t >= 0.

    >>> value = log_laplace_derivative(2, m=3, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.012395
    """
    at_zero = (-1) ** m * cumulant(m=m, a=a, b=b, c=c, n=n, kind=kind, t=t)
    return _exponent(b, c, n, kind).derivative(u, m, at_zero, lambda w: np.exp(w * (c - m)))


@evaluator(
    u=COMPLEX,
    m=Integers(1, 100),
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=arrays_of(Interval(0, 1, "[)")),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def log_laplace_small_u(
    u: Numeric,
    *,
    m: Numeric,
    a: Numeric,
    b: Numeric,
    c: Numeric,
    n: Numeric = 0,
    kind: str = "I",
    t: Numeric = 1,
) -> Numeric:
    """The log-Laplace transform's Taylor polynomial of degree m at u = 0.

        x = u/b
        log_laplace_small_u = t*Sum(a*b**c*(-x)**j*rho(j, n)*gamma(-c + j)/gamma(j + 1), (j, 1, m))

    Domain: u complex; m an integer from 1 to 100; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of
    I, II, III; t >= 0.

    >>> value = log_laplace_small_u(2, m=3, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.970567
    """
    x = u / b * largest_multiplier(n, kind)
    return t * power_series(
        lambda j: (
            product(
                [a, b**c, special.gamma(j - c), 1 / special.gamma(j + 1)],
                logarithm=lambda: (
                    c * np.log(b) + np.log(a) - np.log(special.gamma(j + 1)) + special.loggamma(j - c)
                ),
            )
            * BY_KIND[kind].moment(j, n)
        ),
        -x,
        m,
    )


@evaluator(
    u=COMPLEX,
    m=Integers(1, 100),
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=Integers(1, 20),
    t=TIME,
)
def log_laplace_large_u_ii(
    u: Numeric, *, m: Numeric, a: Numeric, b: Numeric, c: Numeric, n: Numeric, t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of kind II at large u, down to the power -m of u.

        x = u/b
        log_laplace_large_u = a*b**c*t*(-sum of the residues of gamma(s)*gamma(-c - s)/(x**s*(1 - s)**n)
            with -1 < s <= m)

    Domain: u complex; m an integer from 1 to 100; a > 0; b > 0; c in [0, 1); n an integer from 1 to 20;
    t >= 0.

    >>> value = log_laplace_large_u_ii(2, m=3, a=3, b=2, c=0.25, n=2)
    >>> print(f"{float(value):.6g}")
    -1.01613
    """
    x = u / b
    return a * b**c * t * large_argument([*[1] * n, -c], [*[2] * n], x, m)


@evaluator(
    u=COMPLEX,
    m=Integers(1, 100),
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=Interval(0, 20, "(]"),
    t=TIME,
)
def log_laplace_large_u_iii(
    u: Numeric, *, m: Numeric, a: Numeric, b: Numeric, c: Numeric, n: Numeric, t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of kind III at large u, down to the power -m of u.

        x = u/(b*gamma(n + 1))
        log_laplace_large_u = a*b**c*t*(-sum of the residues of gamma(s)*gamma(-c - s)/(x**s*(-s + 1/n))
            with -1 < s <= m)/n

    Domain: u complex; m an integer from 1 to 100; a > 0; b > 0; c in [0, 1); n in (0, 20]; t >= 0.

    >>> value = log_laplace_large_u_iii(2, m=3, a=3, b=2, c=0.25, n=2)
    >>> print(f"{float(value):.6g}")
    -0.00230175
    """
    x = u / (b * special.gamma(n + 1))
    return a * b**c * t * large_argument([-c, 1 / n], [1 + 1 / n], x, m) / n


def _gradient_slope(w: Numeric, c: Numeric) -> Numeric:
    return np.exp(c * w) * expm1(-w)


def _gradient_in_c(w: Numeric, c: Numeric) -> Numeric:
    return -expm1_over_slope(c, w)


class LogLaplaceGradient(NamedTuple):
    """What `log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    a: Numeric
    b: Numeric
    c: Numeric
    n: Numeric
    t: Numeric


@evaluator(
    u=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=DEGREE,
    kind=KIND,
    t=TIME,
)
def log_laplace_gradient(
    u: Numeric, *, a: Numeric, b: Numeric, c: Numeric, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> LogLaplaceGradient:
    """The log-Laplace transform with its derivative in each number; at an end of a range, from within.

        value = t*E[a*(b**c - (V*u + b)**c)*gamma(1 - c)/c]
        derivative in u = t*E[-V*a*(V*u + b)**(c - 1)*gamma(1 - c)]
        derivative in a = t*E[(b**c - (V*u + b)**c)*gamma(1 - c)/c]
        derivative in b = t*E[a*(b**(c - 1) - (V*u + b)**(c - 1))*gamma(1 - c)]
        derivative in c = t*E[a*(b**c*log(b) - (b**c - (V*u + b)**c)*polygamma(0, 1 - c) - (V*u +
            b)**c*log(V*u + b) - (b**c - (V*u + b)**c)/c)*gamma(1 - c)/c]
        derivative in n = t*d/dn E[a*(b**c - (V*u + b)**c)*gamma(1 - c)/c]
        derivative in t = E[a*(b**c - (V*u + b)**c)*gamma(1 - c)/c]

    Domain: u complex; a > 0; b > 0; c in [0, 1); n in [0, 100]; kind one of I, II, III; t >= 0.

    >>> value = log_laplace_gradient(2, a=3, b=2, c=0.25, n=2, kind="II")
    >>> print(f"{float(value.value):.6g}")
    -0.953029
    """
    exponent = _exponent(b, c, n, kind)
    mean = exponent.at(u)
    slope = mean_slope(exponent, _gradient_slope, u)
    factor = a * b**c * t * special.gamma(1 - c)
    return LogLaplaceGradient(
        value=factor * mean,
        u=factor * slope,
        a=b**c * mean * t * special.gamma(1 - c),
        b=a * b ** (c - 1) * c * mean * t * special.gamma(1 - c) - factor * slope * u / b,
        c=a * b**c * mean * t * (np.log(b) - special.digamma(1 - c)) * special.gamma(1 - c)
        + factor * mean_of(exponent, _gradient_in_c, u),
        n=factor * mean_slope_in_degree(exponent, _gradient_slope, u, slope),
        t=a * b**c * mean * special.gamma(1 - c),
    )


@evaluator(
    u=COMPLEX,
    v=COMPLEX,
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    speed=Interval(0, inf, "()", arrays=True),
    start=Interval(0, inf, "[)", arrays=True),
    t=TIME,
)
def inverse_gaussian_ou_log_laplace_n0(
    u: Numeric, v: Numeric, *, a: Numeric, b: Numeric, speed: Numeric, start: Numeric, t: Numeric
) -> Numeric:
    """log E[exp(-u T_t - v Z(speed t))] for the integral T_t of y, where dy = -speed y dt + dZ(speed t)
    and y(0) = start, and the driver Z is the unregulated inverse gaussian clock.

        S0 = sqrt(b + v)
        S1 = sqrt(b + v + u*(1 - exp(-speed*t))/speed)
        S2 = sqrt(b + v + u/speed)
        ou_log_laplace_n0 = -2*sqrt(pi)*a*(2*S0 - 2*S1 + 2*S2*log((S1 + S2)/(S0 + S2)) + speed*t*(S2 -
            sqrt(b))) - start*u*(1 - exp(-speed*t))/speed

    Domain: u complex; v complex; a > 0; b > 0; speed > 0; start >= 0; t >= 0.

    >>> value = inverse_gaussian_ou_log_laplace_n0(2, 0.25, a=3, b=2, speed=1.5, start=1, t=2)
    >>> print(f"{float(value):.6g}")
    -12.7822
    """
    age = speed * t
    share = -expm1(-age)
    step = u / speed
    near = b + v
    span = share * step
    first = complex_root(near)
    last = complex_root(near + span)
    limit = complex_root(near + step)
    outer = root_sum(limit, first, step)
    pace = share / root_sum(last, first, span)
    rise = pace * step / outer
    logarithm = log1p(rise)

    def careful() -> Numeric:
        return (
            -2
            * np.sqrt(np.pi)
            * a
            * (
                age * v / (np.sqrt(b) + first)
                + first * pace**2 * step
                + outer * log_remainder(rise, logarithm, 2)
                - step * log_remainder(-outer * pace, -age - logarithm, 2) / outer
            )
            - share * start * step
        )

    def value() -> Numeric:
        return unless_cancelling(
            careful,
            4 * np.sqrt(np.pi) * a * pace * step,
            -4 * np.sqrt(np.pi) * a * limit * logarithm,
            -2 * np.sqrt(np.pi) * a * age * (step + v) / (np.sqrt(b) + limit),
            -share * start * step,
        )

    return within_strip(value, near, step, share)


@evaluator(
    x=Interval(0, inf, "()", points=True), a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=arrays_of(POSITIVE)
)
def gamma_log_density(x: Numeric, *, a: Numeric, b: Numeric, t: Numeric = 1) -> Numeric:
    """The logarithm of the density of the unregulated gamma clock. Its error is relative to its largest
    term.

        gamma_log_density = a*t*log(b) + a*t*log(x) - b*x - log(x) - loggamma(a*t)

    Domain: x > 0; a > 0; b > 0; t > 0.

    >>> value = gamma_log_density(0.75, a=3, b=2)
    >>> print(f"{float(value):.6g}")
    -0.68907
    """
    return a * t * np.log(b) + a * t * np.log(x) - b * x - np.log(x) - special.loggamma(a * t)


@evaluator(
    x=Interval(-inf, inf, "()", points=True),
    a=POSITIVE,
    b=arrays_of(POSITIVE),
    theta=arrays_of(REAL),
    t=POSITIVE,
)
def gamma_mixture_log_density(
    x: Numeric, *, a: Numeric, b: Numeric, theta: Numeric, t: Numeric = 1
) -> Numeric:
    """The logarithm of the density of theta X_t + W(X_t), on the unregulated gamma clock. Its error is
    relative to its largest term.

        gamma_mixture_log_density = a*t*log(b) + theta*x - (a*t - 1/2)*log(2*b + theta**2) +
            log((sqrt(2*b + theta**2)*sqrt(x**2))**(a*t - 1/2)*besselk(a*t - 1/2, sqrt(2*b +
            theta**2)*sqrt(x**2))) - loggamma(a*t) - log(pi)/2 + log(2)/2

    Domain: x real; a > 0; b > 0; theta real; t > 0.

    >>> value = gamma_mixture_log_density(0.75, a=3, b=2, theta=-0.25)
    >>> print(f"{float(value):.6g}")
    -1.53294
    """
    return (
        a * t * np.log(b)
        + theta * x
        - (a * t - 1 / 2) * np.log(2 * b + theta**2)
        + log_power_besselk(a * t - 1 / 2, np.sqrt(2 * b + theta**2) * abs(x))
        - special.loggamma(a * t)
        - np.log(np.pi) / 2
        + np.log(2) / 2
    )


@evaluator(
    x=Interval(0, inf, "()", points=True), a=arrays_of(POSITIVE), b=arrays_of(POSITIVE), t=arrays_of(POSITIVE)
)
def inverse_gaussian_log_density(x: Numeric, *, a: Numeric, b: Numeric, t: Numeric = 1) -> Numeric:
    """The logarithm of the density of the unregulated inverse Gaussian clock. Its error is relative to its
    largest term.

        inverse_gaussian_log_density = -pi*a**2*t**2/x + 2*sqrt(pi)*a*sqrt(b)*t - b*x + log(a) + log(t)
            - 3*log(x)/2

    Domain: x > 0; a > 0; b > 0; t > 0.

    >>> value = inverse_gaussian_log_density(0.75, a=3, b=2)
    >>> print(f"{float(value):.6g}")
    -22.6292
    """
    return (
        2 * np.sqrt(np.pi) * a * np.sqrt(b) * t
        - np.pi * a**2 * t**2 / x
        - b * x
        + np.log(a)
        + np.log(t)
        - 3 * np.log(x) / 2
    )


@evaluator(
    x=Interval(-inf, inf, "()", points=True),
    a=arrays_of(POSITIVE),
    b=arrays_of(POSITIVE),
    theta=arrays_of(REAL),
    t=arrays_of(POSITIVE),
)
def inverse_gaussian_mixture_log_density(
    x: Numeric, *, a: Numeric, b: Numeric, theta: Numeric, t: Numeric = 1
) -> Numeric:
    """The logarithm of the density of theta X_t + W(X_t), on the unregulated inverse Gaussian clock. Its
    error is relative to its largest term.

        inverse_gaussian_mixture_log_density = 2*sqrt(pi)*a*sqrt(b)*t + theta*x + log(besselk(1,
            sqrt(2*b + theta**2)*sqrt(2*pi*a**2*t**2 + x**2))/(sqrt(2*b + theta**2)*sqrt(2*pi*a**2*t**2
            + x**2))) + log(a) + log(t) + log(2*b + theta**2) - log(pi)/2 + log(2)/2

    Domain: x real; a > 0; b > 0; theta real; t > 0.

    >>> value = inverse_gaussian_mixture_log_density(0.75, a=3, b=2, theta=-0.25)
    >>> print(f"{float(value):.6g}")
    -1.94057
    """
    return (
        2 * np.sqrt(np.pi) * a * np.sqrt(b) * t
        + theta * x
        + log_power_besselk(-1, np.sqrt(2 * b + theta**2) * np.sqrt(2 * np.pi * a**2 * t**2 + x**2))
        + np.log(a)
        + np.log(t)
        + np.log(2 * b + theta**2)
        - np.log(np.pi) / 2
        + np.log(2) / 2
    )
