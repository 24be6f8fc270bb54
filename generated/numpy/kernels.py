# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""The law of the multiplier V, and Theorems 1 and 2 for any base clock. At n = 0, V is 1 for every kind."""

from collections.abc import Callable
from math import inf

import numpy as np
from scipy import special

from .._domains import (
    COMPLEX,
    FUNCTION,
    TIME,
    Integers,
    Interval,
    Names,
)
from ..exact import C
from ._elementary import (
    constant,
    log1p,
    representable,
    supported,
)
from ._evaluator import Numeric, arrays_of, evaluator, uniformly
from ._incomplete_gamma import (
    gamma_p,
    inverse_gamma_p,
    inverse_gamma_q,
)
from ._interpolation import supported_and_interpolated
from ._kinds import BY_KIND, DEGREE, JUMP, KIND, POSITIVE_DEGREE, WHOLE_DEGREE

__all__ = [
    "KINDS",
    "average",
    "kurtosis_factor",
    "largest_multiplier",
    "levy_density",
    "log_laplace",
    "log_rho",
    "multiplier_density",
    "multiplier_quantile",
    "preserving_kurtosis_factor",
    "preserving_skewness_factor",
    "rho",
    "rho_i",
    "rho_ii",
    "rho_iii",
    "rho_integral",
    "skewness_factor",
]

KINDS = Names(KIND.names)


@evaluator(m=arrays_of(Interval(0, 1000, "[]")), n=arrays_of(DEGREE), kind=KIND)
def rho(m: Numeric, n: Numeric, kind: str) -> Numeric:
    """The factor E[V**m] by which regulation multiplies the m-th cumulant.

        rho = E[V**m]
        kind II: (m + 1)**(-n)
        kind III: 1/((m*n + 1)*gamma(n + 1)**m)

    Domain: m in [0, 1000]; n in [0, 100]; kind one of I, II, III.
    Paper: Corollary 2, (2.3.1), (5.1.1).

    >>> value = rho(3, 2, "II")
    >>> print(f"{float(value):.6g}")
    0.0625
    """
    if uniformly(m == 0) or uniformly(n == 0):
        return 1
    if kind == "II":
        return rho_ii(m, n)
    if kind == "III":
        return rho_iii(m, n)
    return rho_integral(m, n, kind)


@evaluator(m=Interval(0, 1000, "[]"), n=DEGREE, kind=KIND)
def rho_integral(m: Numeric, n: Numeric, kind: str) -> Numeric:
    """The factor E[V**m] by which regulation multiplies the m-th cumulant, by quadrature.

        rho = E[V**m]

    Domain: m in [0, 1000]; n in [0, 100]; kind one of I, II, III.
    Paper: (2.3.2).

    >>> value = rho_integral(3, 2, "II")
    >>> print(f"{float(value):.6g}")
    0.0625
    """
    return largest_multiplier(n, kind) ** m * BY_KIND[kind].moment(m, n)


@evaluator(m=Interval(0, 1000, "[]"), n=DEGREE, kind=KIND)
def log_rho(m: Numeric, n: Numeric, kind: str) -> Numeric:
    """The logarithm of rho, which does not underflow; its error is absolute where rho is near 1.

        log_rho = log(E[V**m])

    Domain: m in [0, 1000]; n in [0, 100]; kind one of I, II, III.

    >>> value = log_rho(3, 2, "II")
    >>> print(f"{float(value):.6g}")
    -2.77259
    """
    return BY_KIND[kind].log_moment(m, n)


@evaluator(m=Integers(1, 40), n=WHOLE_DEGREE)
def rho_i(m: Numeric, n: Numeric) -> Numeric:
    """rho of kind I at a whole degree, rounded from the exact fraction.

        rho = C(m, n)

    Domain: m an integer from 1 to 40; n an integer from 1 to 100.
    Paper: (2.3.2).

    >>> value = rho_i(3, 2)
    >>> print(f"{float(value):.6g}")
    0.0842014
    """
    return C(m, n)


@evaluator(m=arrays_of(Interval(0, 1000, "(]")), n=arrays_of(POSITIVE_DEGREE))
def rho_ii(m: Numeric, n: Numeric) -> Numeric:
    """rho of kind II.

        rho = (m + 1)**(-n)

    Domain: m in (0, 1000]; n in (0, 100].
    Paper: (2.3.1).

    >>> value = rho_ii(3, 2)
    >>> print(f"{float(value):.6g}")
    0.0625
    """
    return (m + 1) ** (-n)


@evaluator(m=arrays_of(Interval(0, 1000, "(]")), n=arrays_of(POSITIVE_DEGREE))
def rho_iii(m: Numeric, n: Numeric) -> Numeric:
    """rho of kind III.

        rho = 1/((m*n + 1)*gamma(n + 1)**m)

    Domain: m in (0, 1000]; n in (0, 100].
    Paper: (2.3.1).

    >>> value = rho_iii(3, 2)
    >>> print(f"{float(value):.6g}")
    0.0178571
    """
    return 1 / ((m * n + 1) * special.gamma(n + 1) ** m)


@evaluator(n=arrays_of(DEGREE), kind=KIND)
def skewness_factor(n: Numeric, kind: str) -> Numeric:
    """The factor by which regulation enlarges a clock's skewness.

        skewness_factor = rho(3, n)/rho(2, n)**(3/2)
        kind II: (3*sqrt(3)/4)**n
        kind III: (2*n + 1)**(3/2)/(3*n + 1)

    Domain: n in [0, 100]; kind one of I, II, III.
    Paper: (2.3.3), (2.3.5), (2.3.6).

    >>> value = skewness_factor(2, "II")
    >>> print(f"{float(value):.6g}")
    1.6875
    """
    if uniformly(n == 0):
        return 1
    if kind == "II":
        return (3 * np.sqrt(3) / 4) ** n
    if kind == "III":
        return (2 * n + 1) ** (3 / 2) / (3 * n + 1)
    return representable(rho(3, n, kind)) / representable(rho(2, n, kind)) ** (3 / 2)


@evaluator(n=arrays_of(DEGREE), kind=KIND)
def kurtosis_factor(n: Numeric, kind: str) -> Numeric:
    """The factor by which regulation enlarges a clock's excess kurtosis.

        kurtosis_factor = rho(4, n)/rho(2, n)**2
        kind II: (9/5)**n
        kind III: (2*n + 1)**2/(4*n + 1)

    Domain: n in [0, 100]; kind one of I, II, III.
    Paper: (2.3.3), (2.3.5), (2.3.6).

    >>> value = kurtosis_factor(2, "II")
    >>> print(f"{float(value):.6g}")
    3.24
    """
    if uniformly(n == 0):
        return 1
    if kind == "II":
        return (9 / 5) ** n
    if kind == "III":
        return (2 * n + 1) ** 2 / (4 * n + 1)
    return representable(rho(4, n, kind)) / representable(rho(2, n, kind)) ** 2


@evaluator(n=arrays_of(DEGREE), kind=KIND)
def preserving_skewness_factor(n: Numeric, kind: str) -> Numeric:
    """The factor by which regulation enlarges a clock's skewness when its mean and variance are kept.

        preserving_skewness_factor = rho(1, n)*rho(3, n)/rho(2, n)**2
        kind II: (9/8)**n
        kind III: (2*n + 1)**2/((n + 1)*(3*n + 1))

    Domain: n in [0, 100]; kind one of I, II, III.
    Paper: Appendix B.

    >>> value = preserving_skewness_factor(2, "II")
    >>> print(f"{float(value):.6g}")
    1.26562
    """
    if uniformly(n == 0):
        return 1
    if kind == "II":
        return (9 / 8) ** n
    if kind == "III":
        return (2 * n + 1) ** 2 / ((n + 1) * (3 * n + 1))
    return (
        representable(rho(1, n, kind)) * representable(rho(3, n, kind)) / representable(rho(2, n, kind)) ** 2
    )


@evaluator(n=arrays_of(DEGREE), kind=KIND)
def preserving_kurtosis_factor(n: Numeric, kind: str) -> Numeric:
    """The factor by which regulation enlarges a clock's excess kurtosis when its mean and variance are
    kept.

        preserving_kurtosis_factor = rho(1, n)**2*rho(4, n)/rho(2, n)**3
        kind II: (27/20)**n
        kind III: (2*n + 1)**3/((n + 1)**2*(4*n + 1))

    Domain: n in [0, 100]; kind one of I, II, III.
    Paper: Appendix B.

    >>> value = preserving_kurtosis_factor(2, "II")
    >>> print(f"{float(value):.6g}")
    1.8225
    """
    if uniformly(n == 0):
        return 1
    if kind == "II":
        return (27 / 20) ** n
    if kind == "III":
        return (2 * n + 1) ** 3 / ((n + 1) ** 2 * (4 * n + 1))
    return (
        representable(rho(1, n, kind)) ** 2
        * representable(rho(4, n, kind))
        / representable(rho(2, n, kind)) ** 3
    )


@evaluator(n=DEGREE, kind=KIND)
def largest_multiplier(n: Numeric, kind: str) -> Numeric:
    """The upper end of the multiplier's range.

        largest_multiplier = sup(V)
        kind I: 1
        kind II: 1
        kind III: 1/gamma(n + 1)

    Domain: n in [0, 100]; kind one of I, II, III.
    Paper: Section 4.1.

    >>> value = largest_multiplier(2, "II")
    >>> print(f"{float(value):.6g}")
    1
    """
    return BY_KIND[kind].scale(n)


@evaluator(v=Interval(-inf, inf, "()", points=True), n=POSITIVE_DEGREE, kind=KIND)
def multiplier_density(v: Numeric, n: Numeric, kind: str) -> Numeric:
    """The density of the multiplier.

        multiplier_density = f_V(v)
        kind I: InverseGammaP(n, v)**(1 - n)*gamma(n)
        kind II: (-log(v))**(n - 1)/gamma(n)
        kind III: (v*gamma(n + 1))**((1 - n)/n)*gamma(n + 1)/n

    Domain: v real; n in (0, 100]; kind one of I, II, III.
    Paper: Section 2.2, (4.1.2).

    >>> value = multiplier_density(0.25, 2, "II")
    >>> print(f"{float(value):.6g}")
    1.38629
    """
    if kind == "I":
        return supported_and_interpolated(
            v, 0, 1, lambda v: inverse_gamma_p(n, v) ** (1 - n) * special.gamma(n)
        )
    if kind == "II":
        return supported(v, 0, 1, lambda v: (-np.log(v)) ** (n - 1) / special.gamma(n))
    return supported(
        v,
        0,
        1 / special.gamma(n + 1),
        lambda v: (v * special.gamma(n + 1)) ** ((1 - n) / n) * special.gamma(n + 1) / n,
    )


@evaluator(p=Interval(0, 1, "[]", points=True), n=arrays_of(DEGREE), kind=KIND)
def multiplier_quantile(p: Numeric, n: Numeric, kind: str) -> Numeric:
    """The quantile of the multiplier; at a uniform p it draws one.

        multiplier_quantile = q_V(p)
        kind I: GammaP(n, -log(1 - p))
        kind II: exp(-InverseGammaP(n, 1 - p))
        kind III: p**n/gamma(n + 1)

    Domain: p in [0, 1]; n in [0, 100]; kind one of I, II, III.
    Paper: (4.1.3), (4.1.4), (4.1.5).

    >>> value = multiplier_quantile(0.25, 2, "II")
    >>> print(f"{float(value):.6g}")
    0.0677023
    """
    if uniformly(n == 0):
        return constant(1, like=p)
    if kind == "I":
        return gamma_p(n, -log1p(-p))
    if kind == "II":
        return np.exp(-inverse_gamma_q(n, p))
    return p**n / special.gamma(n + 1)


@evaluator(function=FUNCTION, n=DEGREE, kind=KIND)
def average(function: Callable[[Numeric], Numeric], n: Numeric, kind: str) -> Numeric:
    """The mean of a function of the multiplier; in NumPy it maps k values to an array of shape (..., k).

        average = E[function(V)]

    Domain: function a function; n in [0, 100]; kind one of I, II, III.

    >>> value = average(lambda v: v * (1 - v), 2, "II")
    >>> print(f"{float(value):.6g}")
    0.138889
    """
    return BY_KIND[kind].rough_average(lambda V: function(V), n)


@evaluator(u=COMPLEX, exponent=FUNCTION, n=DEGREE, kind=KIND, t=TIME)
def log_laplace(
    u: Numeric, exponent: Callable[[Numeric], Numeric], *, n: Numeric = 0, kind: str = "I", t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of any regulated clock, from its base exponent at t = 1.

        log_laplace = t*E[exponent(V*u)]
        kind I: t*Integral(exponent(u*GammaP(n, y))*exp(-y), (y, 0, oo))
        kind II: t*Integral(y**(n - 1)*exponent(u*exp(-y))*exp(-y)/gamma(n), (y, 0, oo))
        kind III: t*Integral(exponent(u*y**n/gamma(n + 1)), (y, 0, 1))

    Domain: u complex; exponent a function; n in [0, 100]; kind one of I, II, III; t >= 0.
    Paper: Theorem 1, (2.1.5).

    >>> value = log_laplace(2, lambda u: -u / (4 + u), n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    -0.103172
    """
    return t * BY_KIND[kind].rough_average(lambda V, u: exponent(V * u), n, u)


@evaluator(z=JUMP, density=FUNCTION, n=DEGREE, kind=KIND)
def levy_density(
    z: Numeric, density: Callable[[Numeric], Numeric], *, n: Numeric = 0, kind: str = "I"
) -> Numeric:
    """The Levy density of any regulated clock, from its base Levy density.

        levy_density = E[density(z/V)/V]
        kind I: Integral(density(z/GammaP(n, y))*exp(-y)/GammaP(n, y), (y, 0, oo))
        kind II: Integral(y**(n - 1)*density(z*exp(y))/gamma(n), (y, 0, oo))
        kind III: Integral(density(z*gamma(n + 1)/y**n)*gamma(n + 1)/y**n, (y, 0, 1))

    Domain: z > 0; density a function; n in [0, 100]; kind one of I, II, III.
    Paper: Theorem 2, (2.2.3).

    >>> value = levy_density(0.125, lambda z: 1 / (1 + z) ** 3, n=2, kind="II")
    >>> print(f"{float(value):.6g}")
    0.834284
    """
    return BY_KIND[kind].rough_average(lambda V, z: density(z / V) / V, n, z)
