# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Mixtures and other processes made from processes, which enter as functions: their exponents or cumulants."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from .._domains import COMPLEX, FUNCTION, NONNEGATIVE, REAL, TIME, Integers, Interval
from .._partials import Derivatives
from ._chain_rule import partials_at, partials_before, partials_over_relaxation, power_log
from ._composition import BellPolynomials, increment, times_power, times_power_increment, unless_divergent
from ._elementary import exp, expm1
from ._evaluator import Numeric, evaluator
from ._kinds import ORDER
from ._precision import mp
from ._relaxation import integral_over_relaxation
from ._remainders import (
    relaxed_moment,
)

__all__ = [
    "constant_blumenthal_getoor",
    "constant_cumulant",
    "constant_log_laplace",
    "constant_log_laplace_gradient",
    "gaussian_argument",
    "gaussian_blumenthal_getoor",
    "gaussian_cumulant",
    "gaussian_log_laplace",
    "gaussian_log_laplace_gradient",
    "leveraged_cumulant",
    "leveraged_log_laplace",
    "leveraged_log_laplace_gradient",
    "multivariate_cumulant_1",
    "multivariate_cumulant_2",
    "multivariate_cumulant_3",
    "multivariate_cumulant_4",
    "multivariate_log_laplace",
    "ou_cumulant",
    "ou_log_laplace",
    "ou_log_laplace_gradient",
    "sato_cumulant",
    "sato_log_laplace",
    "sato_log_laplace_gradient",
    "sum_cumulant",
    "sum_log_laplace",
    "sum_log_laplace_gradient",
    "time_changed_blumenthal_getoor",
    "time_changed_cumulant",
    "time_changed_log_laplace",
    "time_changed_log_laplace_gradient",
]


@evaluator(u=COMPLEX, theta=REAL)
def gaussian_argument(u: Numeric, *, theta: Numeric) -> Numeric:
    """The point at which a Gaussian mixture evaluates its clock's transform.

        gaussian_argument = theta*u - u**2/2

    Domain: u complex; theta real.
    Paper: (3.2.2).

    >>> value = gaussian_argument(2, theta=-0.25)
    >>> print(f"{float(value):.6g}")
    -2.5
    """
    return theta * u - u**2 / 2


@evaluator(u=COMPLEX, exponent=FUNCTION, mu=REAL, theta=REAL, t=TIME)
def gaussian_log_laplace(
    u: Numeric, exponent: Callable[[Numeric], Numeric], *, mu: Numeric, theta: Numeric, t: Numeric = 1
) -> Numeric:
    """The log-Laplace transform of mu t + theta X_t + W(X_t), where exponent(u) is that of X_t.

        gaussian_log_laplace = -mu*t*u + exponent(theta*u - u**2/2)

    Domain: u complex; exponent a function; mu real; theta real; t >= 0.
    Paper: Corollary 5, (3.2.2), (3.2.3).

    >>> value = gaussian_log_laplace(2, lambda u: -u / (4 + u), mu=0.5, theta=-0.25)
    >>> print(f"{float(value):.6g}")
    0.666667
    """
    return exponent(theta * u - u**2 / 2) - mu * t * u


@evaluator(m=ORDER, cumulant=FUNCTION, mu=REAL, theta=REAL, t=TIME)
def gaussian_cumulant(
    m: Numeric, cumulant: Callable[[Numeric], Numeric], *, mu: Numeric, theta: Numeric, t: Numeric = 1
) -> Numeric:
    """The m-th cumulant of mu t + theta X_t + W(X_t), where cumulant(k) is that of X_t.

        gaussian_cumulant = mu*t*KroneckerDelta(1, m) + Sum(2**(k - m)*theta**(2*k -
            m)*cumulant(k)*binomial(k, -k + m)*factorial(m)/factorial(k), (k, ceiling(m/2), m))

    Domain: m an integer from 1 to 1000; cumulant a function; mu real; theta real; t >= 0.
    Paper: Section 3.2.

    >>> value = gaussian_cumulant(3, lambda k: 2 * k, mu=0.5, theta=-0.25)
    >>> print(f"{float(value):.6g}")
    -3.09375
    """
    return mu * t * (m == 1) + sum(
        mp.power(2, k - m)
        * theta ** (2 * k - m)
        * cumulant(k)
        * mp.binomial(k, m - k)
        * mp.factorial(m)
        / mp.factorial(k)
        for k in range((m + 1) // 2, m + 1)
    )


@evaluator(
    u=COMPLEX,
    up=FUNCTION,
    down=FUNCTION,
    mu=REAL,
    kappa1=NONNEGATIVE,
    kappa2=NONNEGATIVE,
    sigma=NONNEGATIVE,
    t=TIME,
)
def constant_log_laplace(
    u: Numeric,
    up: Callable[[Numeric], Numeric],
    down: Callable[[Numeric], Numeric],
    *,
    mu: Numeric,
    kappa1: Numeric,
    kappa2: Numeric,
    sigma: Numeric = 0,
    t: Numeric = 1,
) -> Numeric:
    """The log-Laplace transform of mu t + sigma W_t + kappa1 X_t - kappa2 X'_t, where up(u) and down(u)
    are those of X_t and X'_t.

        constant_log_laplace = -mu*t*u + sigma**2*t*u**2/2 + Piecewise((down(-kappa2*u), kappa2 > 0),
            (0, True)) + Piecewise((up(kappa1*u), kappa1 > 0), (0, True))

    Domain: u complex; up a function; down a function; mu real; kappa1 >= 0; kappa2 >= 0; sigma >= 0; t
    >= 0.
    Paper: Corollary 3, (3.1.2), (3.1.3).

    >>> value = constant_log_laplace(
    ...     2, lambda u: -u / (4 + u), lambda u: -u / (4 + u), mu=0.5, kappa1=1, kappa2=0.5, sigma=0.25
    ... )
    >>> print(f"{float(value):.6g}")
    -0.875
    """
    return (
        sigma**2 * t * u**2 / 2
        - mu * t * u
        + (down(-kappa2 * u) if kappa2 > 0 else 0)
        + (up(kappa1 * u) if kappa1 > 0 else 0)
    )


@evaluator(
    m=ORDER,
    up=FUNCTION,
    down=FUNCTION,
    mu=REAL,
    kappa1=NONNEGATIVE,
    kappa2=NONNEGATIVE,
    sigma=NONNEGATIVE,
    t=TIME,
)
def constant_cumulant(
    m: Numeric,
    up: Callable[[Numeric], Numeric],
    down: Callable[[Numeric], Numeric],
    *,
    mu: Numeric,
    kappa1: Numeric,
    kappa2: Numeric,
    sigma: Numeric = 0,
    t: Numeric = 1,
) -> Numeric:
    """The m-th cumulant of mu t + sigma W_t + kappa1 X_t - kappa2 X'_t, where up(m) and down(m) are those
    of X_t and X'_t.

        constant_cumulant = mu*t*KroneckerDelta(1, m) + sigma**2*t*KroneckerDelta(2, m) +
            Piecewise((kappa1**m*up(m), kappa1 > 0), (0, True)) + Piecewise(((-kappa2)**m*down(m),
            kappa2 > 0), (0, True))

    Domain: m an integer from 1 to 1000; up a function; down a function; mu real; kappa1 >= 0; kappa2 >=
    0; sigma >= 0; t >= 0.
    Paper: Section 3.1.

    >>> value = constant_cumulant(
    ...     3, lambda k: 2 * k, lambda k: 2 * k, mu=0.5, kappa1=1, kappa2=0.5, sigma=0.25
    ... )
    >>> print(f"{float(value):.6g}")
    5.25
    """
    return (
        mu * t * (m == 1)
        + sigma**2 * t * (m == 2)
        + (kappa1**m * up(m) if kappa1 > 0 else 0)
        + ((-kappa2) ** m * down(m) if kappa2 > 0 else 0)
    )


@evaluator(index=Interval(0, 1, "[)"))
def gaussian_blumenthal_getoor(index: Numeric) -> Numeric:
    """The Blumenthal-Getoor index of a Gaussian mixture, from its clock's.

        gaussian_blumenthal_getoor = 2*index

    Domain: index in [0, 1).
    Paper: Corollary 6.

    >>> value = gaussian_blumenthal_getoor(0.25)
    >>> print(f"{float(value):.6g}")
    0.5
    """
    return 2 * index


@evaluator(up=Interval(0, 1, "[)"), down=Interval(0, 1, "[)"))
def constant_blumenthal_getoor(up: Numeric, down: Numeric) -> Numeric:
    """The Blumenthal-Getoor index of a constant mixture, from its two clocks'.

        constant_blumenthal_getoor = Max(down, up)

    Domain: up in [0, 1); down in [0, 1).
    Paper: Corollary 4.

    >>> value = constant_blumenthal_getoor(0.25, 0.25)
    >>> print(f"{float(value):.6g}")
    0.25
    """
    return max(down, up)


@evaluator(u=COMPLEX, first=FUNCTION, second=FUNCTION)
def sum_log_laplace(
    u: Numeric, first: Callable[[Numeric], Numeric], second: Callable[[Numeric], Numeric]
) -> Numeric:
    """The log-Laplace transform of a sum of independent parts, where first(u) and second(u) are theirs.

        sum_log_laplace = first(u) + second(u)

    Domain: u complex; first a function; second a function.

    >>> value = sum_log_laplace(2, lambda u: -u / (4 + u), lambda u: -u / (4 + u))
    >>> print(f"{float(value):.6g}")
    -0.666667
    """
    return first(u) + second(u)


@evaluator(m=ORDER, first=FUNCTION, second=FUNCTION)
def sum_cumulant(
    m: Numeric, first: Callable[[Numeric], Numeric], second: Callable[[Numeric], Numeric]
) -> Numeric:
    """The m-th cumulant of a sum of independent parts, where first(m) and second(m) are theirs.

        sum_cumulant = first(m) + second(m)

    Domain: m an integer from 1 to 1000; first a function; second a function.

    >>> value = sum_cumulant(3, lambda k: 2 * k, lambda k: 2 * k)
    >>> print(f"{float(value):.6g}")
    12
    """
    return first(m) + second(m)


@evaluator(u=COMPLEX, inner=FUNCTION, clock=FUNCTION)
def time_changed_log_laplace(
    u: Numeric, inner: Callable[[Numeric], Numeric], clock: Callable[[Numeric], Numeric]
) -> Numeric:
    """The log-Laplace transform of L(T_t), where inner(u) is that of the Levy process L at time 1, and
    clock(u) that of T_t.

        time_changed_log_laplace = clock(-inner(u))

    Domain: u complex; inner a function; clock a function.

    >>> value = time_changed_log_laplace(2, lambda u: -u / (4 + u), lambda u: -u / (4 + u))
    >>> print(f"{float(value):.6g}")
    -0.0769231
    """
    return unless_divergent(clock, -inner(u))


@evaluator(m=Integers(1, 200), inner=FUNCTION, clock=FUNCTION)
def time_changed_cumulant(
    m: Numeric, inner: Callable[[Numeric], Numeric], clock: Callable[[Numeric], Numeric]
) -> Numeric:
    """The m-th cumulant of L(T_t), where inner(k) is that of the Levy process L at time 1, and clock(k)
    that of T_t.

        time_changed_cumulant = Sum(Bell(m, k, inner)*clock(k), (k, 1, m))

    Domain: m an integer from 1 to 200; inner a function; clock a function.

    >>> value = time_changed_cumulant(3, lambda k: 2 * k, lambda k: 2 * k)
    >>> print(f"{float(value):.6g}")
    156
    """
    bell = BellPolynomials(inner, m)
    return sum(bell(m, k, clock(k)) for k in range(1, m + 1))


@evaluator(inner=Interval(0, 2, "[]"), clock=Interval(0, 1, "[]"))
def time_changed_blumenthal_getoor(inner: Numeric, clock: Numeric) -> Numeric:
    """The Blumenthal-Getoor index of L(T_t), from the powers at which the exponents of L and T grow.

        time_changed_blumenthal_getoor = clock*inner

    Domain: inner in [0, 2]; clock in [0, 1].

    >>> value = time_changed_blumenthal_getoor(0.5, 0.25)
    >>> print(f"{float(value):.6g}")
    0.125
    """
    return clock * inner


@evaluator(u=COMPLEX, inner=FUNCTION, joint=FUNCTION, leverage=Interval(-inf, inf, "()", arrays=True))
def leveraged_log_laplace(
    u: Numeric,
    inner: Callable[[Numeric], Numeric],
    joint: Callable[[Numeric, Numeric], Numeric],
    *,
    leverage: Numeric,
) -> Numeric:
    """The log-Laplace transform of L(T_t) + leverage Z, where inner(u) is that of the Levy process L at
    time 1, and joint(u, v) = log E[exp(-u T_t - v Z)].

        leveraged_log_laplace = joint(-inner(u), leverage*u)

    Domain: u complex; inner a function; joint a function of two arguments; leverage real.

    >>> value = leveraged_log_laplace(
    ...     2, lambda u: -u / (4 + u), lambda u, v: -(u + v) / (4 + u + v), leverage=-0.5
    ... )
    >>> print(f"{float(value):.6g}")
    0.2
    """
    return unless_divergent(joint, -inner(u), leverage * u)


@evaluator(
    m=Integers(1, 200), inner=FUNCTION, joint=FUNCTION, leverage=Interval(-inf, inf, "()", arrays=True)
)
def leveraged_cumulant(
    m: Numeric,
    inner: Callable[[Numeric], Numeric],
    joint: Callable[[Numeric, Numeric], Numeric],
    *,
    leverage: Numeric,
) -> Numeric:
    """The m-th cumulant of L(T_t) + leverage Z, where inner(k) is that of the Levy process L at time 1,
    and joint(k, j) the joint cumulant of order k in T_t and j in Z.

        leveraged_cumulant = leverage**m*joint(0, m) + Sum(leverage**j*Bell(-j + m, k, inner)*joint(k,
            j)*binomial(m, j), (k, 1, -j + m), (j, 0, m - 1))

    Domain: m an integer from 1 to 200; inner a function; joint a function of two arguments; leverage
    real.

    >>> value = leveraged_cumulant(3, lambda k: 2 * k, lambda k, j: k + 2 * j, leverage=-0.5)
    >>> print(f"{float(value):.6g}")
    42.75
    """
    bell = BellPolynomials(inner, m)
    return leverage**m * joint(0, m) + sum(
        bell(m - j, k, leverage**j * joint(k, j) * mp.binomial(m, j))
        for j in range(m)
        for k in range(1, m - j + 1)
    )


@evaluator(
    u=COMPLEX,
    exponent=FUNCTION,
    H=Interval(0, inf, "()", arrays=True),
    t=TIME,
    s=Interval(0, inf, "[)", arrays=True),
)
def sato_log_laplace(
    u: Numeric, exponent: Callable[[Numeric], Numeric], *, H: Numeric, t: Numeric, s: Numeric = 0
) -> Numeric:
    """The log-Laplace transform of X_t - X_s for the Sato process with X_t distributed as t**H X_1, where
    exponent(u) is that of X_1 and s <= t.

        sato_log_laplace = -exponent(s**H*u) + exponent(t**H*u)

    Domain: u complex; exponent a function; H > 0; t >= 0; s >= 0.

    >>> value = sato_log_laplace(2, lambda u: -u / (4 + u), H=0.6, t=2, s=0.5)
    >>> print(f"{float(value):.6g}")
    -0.183075
    """
    return increment(lambda time: exponent(time**H * u), s, t)


@evaluator(
    m=ORDER,
    cumulant=FUNCTION,
    H=Interval(0, inf, "()", arrays=True),
    t=TIME,
    s=Interval(0, inf, "[)", arrays=True),
)
def sato_cumulant(
    m: Numeric, cumulant: Callable[[Numeric], Numeric], *, H: Numeric, t: Numeric, s: Numeric = 0
) -> Numeric:
    """The m-th cumulant of X_t - X_s for the Sato process with X_t distributed as t**H X_1, where
    cumulant(m) is that of X_1 and s <= t.

        sato_cumulant = -(s**(H*m) - t**(H*m))*cumulant(m)

    Domain: m an integer from 1 to 1000; cumulant a function; H > 0; t >= 0; s >= 0.

    >>> value = sato_cumulant(3, lambda k: 2 * k, H=0.6, t=2, s=0.5)
    >>> print(f"{float(value):.6g}")
    19.1702
    """
    return times_power_increment(cumulant(m), H * m, s, t)


@evaluator(
    u=COMPLEX,
    v=COMPLEX,
    driver=FUNCTION,
    speed=Interval(0, inf, "()", arrays=True),
    start=Interval(0, inf, "[)", arrays=True),
    t=TIME,
)
def ou_log_laplace(
    u: Numeric,
    v: Numeric,
    driver: Callable[[Numeric], Numeric],
    *,
    speed: Numeric,
    start: Numeric,
    t: Numeric,
) -> Numeric:
    """log E[exp(-u T_t - v Z(speed t))] for the integral T_t of y, where dy = -speed y dt + dZ(speed t)
    and y(0) = start; driver(u) is the log-Laplace transform of Z(1). If the driver's argument would
    cross its cut, the path goes round it, which keeps the result analytic.

        ou_log_laplace = speed*Integral(driver(v + u*(1 - exp(-s*speed))/speed), (s, 0, t)) - start*u*(1
            - exp(-speed*t))/speed

    Domain: u complex; v complex; driver a function; speed > 0; start >= 0; t >= 0.

    >>> value = ou_log_laplace(2, 0.25, lambda u: -u / (4 + u), speed=1.5, start=1, t=2)
    >>> print(f"{float(value):.6g}")
    -1.93078
    """
    age = speed * t
    share = -expm1(-age)
    step = u / speed
    return integral_over_relaxation(driver, v, step, age) - share * start * step


@evaluator(
    m=Integers(0, 200),
    k=Integers(0, 200),
    cumulant=FUNCTION,
    speed=Interval(0, inf, "()", arrays=True),
    start=Interval(0, inf, "[)", arrays=True),
    t=TIME,
)
def ou_cumulant(
    m: Numeric,
    k: Numeric,
    cumulant: Callable[[Numeric], Numeric],
    *,
    speed: Numeric,
    start: Numeric,
    t: Numeric,
) -> Numeric:
    """The joint cumulant of order m in the integral T_t of y, where dy = -speed y dt + dZ(speed t) and
    y(0) = start, and k in Z(speed t); cumulant(j) is that of Z(1), and m + k >= 1.

        ou_cumulant = (speed*t - Sum((1 - exp(-speed*t))**j/j, (j, 1, m)))*cumulant(k + m)/speed**m +
            start*(1 - exp(-speed*t))*KroneckerDelta(0, k)*KroneckerDelta(1, m)/speed

    Domain: m an integer from 0 to 200; k an integer from 0 to 200; cumulant a function; speed > 0;
    start >= 0; t >= 0.

    >>> value = ou_cumulant(3, 1, lambda k: 2 * k, speed=1.5, start=1, t=2)
    >>> print(f"{float(value):.6g}")
    3.11076
    """
    age = speed * t
    reach = -expm1(-age) / speed
    return reach * start * (k == 0) * (m == 1) + times_power(
        cumulant(k + m) * relaxed_moment(m, age), reach, m
    )


class GaussianLogLaplaceGradient(NamedTuple):
    """What `gaussian_log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    mu: Numeric
    theta: Numeric
    t: Numeric
    exponent: Derivatives


@evaluator(
    u=COMPLEX,
    exponent=FUNCTION,
    mu=Interval(-inf, inf, "()", arrays=True),
    theta=Interval(-inf, inf, "()", arrays=True),
    t=TIME,
)
def gaussian_log_laplace_gradient(
    u: Numeric, exponent: Callable[[Numeric], Numeric], *, mu: Numeric, theta: Numeric, t: Numeric = 1
) -> GaussianLogLaplaceGradient:
    """gaussian_log_laplace with its derivatives, from functions that return theirs. The field of a
    function's name has those in that function's own parameters, for which p stands here.

        value = -mu*t*u + exponent(theta*u - u**2/2)
        derivative in u = -mu*t + (theta - u)*exponent_u(theta*u - u**2/2)
        derivative in mu = -t*u
        derivative in theta = u*exponent_u(theta*u - u**2/2)
        derivative in t = -mu*u
        derivative in exponent = exponent_p(theta*u - u**2/2)

    Domain: u complex; exponent a function with its derivatives; mu real; theta real; t >= 0.

    >>> value = gaussian_log_laplace_gradient(
    ...     2, lambda u: {"value": -2 * u, "u": -2, "rate": -u}, mu=0.5, theta=-0.25
    ... )
    >>> print(f"{float(value.value):.6g}")
    4
    """
    at_exponent = partials_at(exponent, theta * u - u**2 / 2)
    return GaussianLogLaplaceGradient(
        value=at_exponent.value - mu * t * u,
        u=at_exponent.u * (theta - u) - mu * t,
        mu=-t * u,
        theta=at_exponent.u * u,
        t=-mu * u,
        exponent=at_exponent.others,
    )


class ConstantLogLaplaceGradient(NamedTuple):
    """What `constant_log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    mu: Numeric
    kappa1: Numeric
    kappa2: Numeric
    sigma: Numeric
    t: Numeric
    up: Derivatives
    down: Derivatives


@evaluator(
    u=COMPLEX,
    up=FUNCTION,
    down=FUNCTION,
    mu=Interval(-inf, inf, "()", arrays=True),
    kappa1=Interval(0, inf, "[)", arrays=True),
    kappa2=Interval(0, inf, "[)", arrays=True),
    sigma=Interval(0, inf, "[)", arrays=True),
    t=TIME,
)
def constant_log_laplace_gradient(
    u: Numeric,
    up: Callable[[Numeric], Numeric],
    down: Callable[[Numeric], Numeric],
    *,
    mu: Numeric,
    kappa1: Numeric,
    kappa2: Numeric,
    sigma: Numeric = 0,
    t: Numeric = 1,
) -> ConstantLogLaplaceGradient:
    """constant_log_laplace with its derivatives, from functions that return theirs. The field of a
    function's name has those in that function's own parameters, for which p stands here.

        value = -mu*t*u + sigma**2*t*u**2/2 + down(-kappa2*u) + up(kappa1*u)
        derivative in u = kappa1*up_u(kappa1*u) - kappa2*down_u(-kappa2*u) - mu*t + sigma**2*t*u
        derivative in mu = -t*u
        derivative in kappa1 = u*up_u(kappa1*u)
        derivative in kappa2 = -u*down_u(-kappa2*u)
        derivative in sigma = sigma*t*u**2
        derivative in t = -mu*u + sigma**2*u**2/2
        derivative in up = up_p(kappa1*u)
        derivative in down = down_p(-kappa2*u)

    Domain: u complex; up a function with its derivatives; down a function with its derivatives; mu
    real; kappa1 >= 0; kappa2 >= 0; sigma >= 0; t >= 0.

    >>> value = constant_log_laplace_gradient(
    ...     2,
    ...     lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ...     lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ...     mu=0.5,
    ...     kappa1=1,
    ...     kappa2=0.5,
    ...     sigma=0.25,
    ... )
    >>> print(f"{float(value.value):.6g}")
    -2.875
    """
    at_down = partials_at(down, -kappa2 * u)
    at_up = partials_at(up, kappa1 * u)
    return ConstantLogLaplaceGradient(
        value=at_down.value + at_up.value - mu * t * u + sigma**2 * t * u**2 / 2,
        u=at_up.u * kappa1 - at_down.u * kappa2 - mu * t + sigma**2 * t * u,
        mu=-t * u,
        kappa1=at_up.u * u,
        kappa2=-at_down.u * u,
        sigma=sigma * t * u**2,
        t=sigma**2 * u**2 / 2 - mu * u,
        up=at_up.others,
        down=at_down.others,
    )


class SumLogLaplaceGradient(NamedTuple):
    """What `sum_log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    first: Derivatives
    second: Derivatives


@evaluator(u=COMPLEX, first=FUNCTION, second=FUNCTION)
def sum_log_laplace_gradient(
    u: Numeric, first: Callable[[Numeric], Numeric], second: Callable[[Numeric], Numeric]
) -> SumLogLaplaceGradient:
    """sum_log_laplace with its derivatives, from functions that return theirs. The field of a function's
    name has those in that function's own parameters, for which p stands here.

        value = first(u) + second(u)
        derivative in u = first_u(u) + second_u(u)
        derivative in first = first_p(u)
        derivative in second = second_p(u)

    Domain: u complex; first a function with its derivatives; second a function with its derivatives.

    >>> value = sum_log_laplace_gradient(
    ...     2,
    ...     lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ...     lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ... )
    >>> print(f"{float(value.value):.6g}")
    -8
    """
    at_first = partials_at(first, u)
    at_second = partials_at(second, u)
    return SumLogLaplaceGradient(
        value=at_first.value + at_second.value,
        u=at_first.u + at_second.u,
        first=at_first.others,
        second=at_second.others,
    )


class TimeChangedLogLaplaceGradient(NamedTuple):
    """What `time_changed_log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    inner: Derivatives
    clock: Derivatives


@evaluator(u=COMPLEX, inner=FUNCTION, clock=FUNCTION)
def time_changed_log_laplace_gradient(
    u: Numeric, inner: Callable[[Numeric], Numeric], clock: Callable[[Numeric], Numeric]
) -> TimeChangedLogLaplaceGradient:
    """time_changed_log_laplace with its derivatives, from functions that return theirs. The field of a
    function's name has those in that function's own parameters, for which p stands here.

        value = clock(-inner(u))
        derivative in u = -clock_u(-inner(u))*inner_u(u)
        derivative in inner = -clock_u(-inner(u))*inner_p(u)
        derivative in clock = clock_p(-inner(u))

    Domain: u complex; inner a function with its derivatives; clock a function with its derivatives.

    >>> value = time_changed_log_laplace_gradient(
    ...     2,
    ...     lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ...     lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ... )
    >>> print(f"{float(value.value):.6g}")
    -8
    """
    at_inner = partials_at(inner, u)
    at_clock = partials_at(clock, -at_inner.value)
    return TimeChangedLogLaplaceGradient(
        value=at_clock.value,
        u=-at_clock.u * at_inner.u,
        inner=-at_clock.u * at_inner.others,
        clock=at_clock.others,
    )


class LeveragedLogLaplaceGradient(NamedTuple):
    """What `leveraged_log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    leverage: Numeric
    inner: Derivatives
    joint: Derivatives


@evaluator(u=COMPLEX, inner=FUNCTION, joint=FUNCTION, leverage=Interval(-inf, inf, "()", arrays=True))
def leveraged_log_laplace_gradient(
    u: Numeric,
    inner: Callable[[Numeric], Numeric],
    joint: Callable[[Numeric, Numeric], Numeric],
    *,
    leverage: Numeric,
) -> LeveragedLogLaplaceGradient:
    """leveraged_log_laplace with its derivatives, from functions that return theirs. The field of a
    function's name has those in that function's own parameters, for which p stands here.

        value = joint(-inner(u), leverage*u)
        derivative in u = leverage*joint_v(-inner(u), leverage*u) - inner_u(u)*joint_u(-inner(u),
            leverage*u)
        derivative in leverage = u*joint_v(-inner(u), leverage*u)
        derivative in inner = -inner_p(u)*joint_u(-inner(u), leverage*u)
        derivative in joint = joint_p(-inner(u), leverage*u)

    Domain: u complex; inner a function with its derivatives; joint a function of two arguments with its
    derivatives; leverage real.

    >>> value = leveraged_log_laplace_gradient(
    ...     2,
    ...     lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ...     lambda u, v: {"value": -u - v, "u": -1, "v": -1},
    ...     leverage=-0.5,
    ... )
    >>> print(f"{float(value.value):.6g}")
    -3
    """
    at_inner = partials_at(inner, u)
    at_joint = partials_at(joint, -at_inner.value, leverage * u)
    return LeveragedLogLaplaceGradient(
        value=at_joint.value,
        u=at_joint.v * leverage - at_inner.u * at_joint.u,
        leverage=at_joint.v * u,
        inner=-at_inner.others * at_joint.u,
        joint=at_joint.others,
    )


class SatoLogLaplaceGradient(NamedTuple):
    """What `sato_log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    H: Numeric
    t: Numeric
    exponent: Derivatives


@evaluator(
    u=COMPLEX,
    exponent=FUNCTION,
    H=Interval(0, inf, "()", arrays=True),
    t=Interval(0, inf, "()", arrays=True),
    s=Interval(0, inf, "[)", arrays=True),
)
def sato_log_laplace_gradient(
    u: Numeric, exponent: Callable[[Numeric], Numeric], *, H: Numeric, t: Numeric, s: Numeric = 0
) -> SatoLogLaplaceGradient:
    """sato_log_laplace with its derivatives, from functions that return theirs. The field of a function's
    name has those in that function's own parameters, for which p stands here.

        value = -exponent(s**H*u) + exponent(t**H*u)
        derivative in u = -s**H*exponent_u(s**H*u) + t**H*exponent_u(t**H*u)
        derivative in H = t**H*u*exponent_u(t**H*u)*log(t) - u*Piecewise((s**H*log(s), s > 0), (0,
            True))*exponent_u(s**H*u)
        derivative in t = H*t**H*u*exponent_u(t**H*u)/t
        derivative in exponent = -exponent_p(s**H*u) + exponent_p(t**H*u)

    Domain: u complex; exponent a function with its derivatives; H > 0; t > 0; s >= 0.

    >>> value = sato_log_laplace_gradient(
    ...     2, lambda u: {"value": -2 * u, "u": -2, "rate": -u}, H=0.6, t=2, s=0.5
    ... )
    >>> print(f"{float(value.value):.6g}")
    -3.42385
    """
    at_exponent = partials_at(exponent, t**H * u)
    earlier = partials_before(at_exponent, exponent, s**H * u, s, t)
    return SatoLogLaplaceGradient(
        value=at_exponent.value - earlier.value,
        u=at_exponent.u * t**H - earlier.u * s**H,
        H=at_exponent.u * t**H * u * mp.log(t) - earlier.u * u * power_log(s, H),
        t=H * at_exponent.u * t**H * u / t,
        exponent=at_exponent.others - earlier.others,
    )


class OuLogLaplaceGradient(NamedTuple):
    """What `ou_log_laplace_gradient` returns: the value, and its derivative in each of the others."""

    value: Numeric
    u: Numeric
    v: Numeric
    speed: Numeric
    start: Numeric
    t: Numeric
    driver: Derivatives


@evaluator(
    u=COMPLEX,
    v=COMPLEX,
    driver=FUNCTION,
    speed=Interval(0, inf, "()", arrays=True),
    start=Interval(0, inf, "[)", arrays=True),
    t=TIME,
)
def ou_log_laplace_gradient(
    u: Numeric,
    v: Numeric,
    driver: Callable[[Numeric], Numeric],
    *,
    speed: Numeric,
    start: Numeric,
    t: Numeric,
) -> OuLogLaplaceGradient:
    """ou_log_laplace with its derivatives, from functions that return theirs. The field of a function's
    name has those in that function's own parameters, for which p stands here.

        value = Integral(driver(v + u*(1 - exp(-x))/speed), (x, 0, speed*t)) - start*u*(1 -
            exp(-speed*t))/speed
        derivative in u = -start*(1 - exp(-speed*t))/speed + Integral((1 - exp(-x))*driver_u(v + u*(1 -
            exp(-x))/speed), (x, 0, speed*t))/speed
        derivative in v = Integral(driver_u(v + u*(1 - exp(-x))/speed), (x, 0, speed*t))
        derivative in speed = t*driver(v + u*(1 - exp(-speed*t))/speed) - start*t*u*exp(-speed*t)/speed
            + start*u*(1 - exp(-speed*t))/speed**2 - u*Integral((1 - exp(-x))*driver_u(v + u*(1 -
            exp(-x))/speed), (x, 0, speed*t))/speed**2
        derivative in start = -u*(1 - exp(-speed*t))/speed
        derivative in t = speed*driver(v + u*(1 - exp(-speed*t))/speed) - start*u*exp(-speed*t)
        derivative in driver = Integral(driver_p(v + u*(1 - exp(-x))/speed), (x, 0, speed*t))

    Domain: u complex; v complex; driver a function with its derivatives; speed > 0; start >= 0; t >= 0.

    >>> value = ou_log_laplace_gradient(
    ...     2, 0.25, lambda u: {"value": -2 * u, "u": -2, "rate": -u}, speed=1.5, start=1, t=2
    ... )
    >>> print(f"{float(value.value):.6g}")
    -8.23305
    """
    age = speed * t
    share = -expm1(-age)
    step = u / speed
    rest = exp(-age)
    integral = partials_over_relaxation(driver, v, step, age)
    return OuLogLaplaceGradient(
        value=integral.value - share * start * step,
        u=integral.step / speed - share * start / speed,
        v=integral.v,
        speed=integral.age * t
        - integral.step * step / speed
        - rest * start * step * t
        + share * start * step / speed,
        start=-share * step,
        t=integral.age * speed - rest * speed * start * step,
        driver=integral.others,
    )


@evaluator(
    point=FUNCTION,
    exponent=FUNCTION,
    mu=FUNCTION,
    theta=FUNCTION,
    covariance=FUNCTION,
    own=FUNCTION,
    d=Integers(1, 500),
    t=TIME,
)
def multivariate_log_laplace(
    point: Callable[[Numeric], Numeric],
    exponent: Callable[[Numeric], Numeric],
    *,
    mu: Callable[[Numeric], Numeric],
    theta: Callable[[Numeric], Numeric],
    covariance: Callable[[Numeric, Numeric], Numeric],
    own: Callable[[Numeric, Numeric], Numeric],
    d: Numeric,
    t: Numeric = 1,
) -> Numeric:
    """log E[exp(-sum of point(i) Y_i)] for the assets i = 1 to d, with Y_i = mu_i t + theta_i X_t +
    B_i(X_t) + Z_i. The Brownian motion B has the covariance in unit time, exponent(u) is the transform
    of X_t, and own(i, u) that of Z_i.

        multivariate_log_laplace = exponent(Sum(point(i)*theta(i), (i, 1, d)) - Sum(covariance(i,
            j)*point(i)*point(j), (j, 1, d), (i, 1, d))/2) + Sum(-t*mu(i)*point(i) + own(i, point(i)),
            (i, 1, d))

    Domain: point a function; exponent a function; mu a function; theta a function; covariance a
    function of two arguments; own a function of two arguments; d an integer from 1 to 500; t >= 0.

    >>> value = multivariate_log_laplace(
    ...     lambda i: 1 / i,
    ...     lambda u: -u / (4 + u),
    ...     mu=lambda i: 0.5,
    ...     theta=lambda i: -i / 4,
    ...     covariance=lambda i, j: min(i, j),
    ...     own=lambda i, u: u**2 / 2,
    ...     d=2,
    ... )
    >>> print(f"{float(value):.6g}")
    0.652778
    """
    return exponent(
        sum(point(i) * theta(i) for i in range(1, d + 1))
        - sum(covariance(i, j) * point(i) * point(j) for i in range(1, d + 1) for j in range(1, d + 1)) / 2
    ) + sum(own(i, point(i)) - t * mu(i) * point(i) for i in range(1, d + 1))


@evaluator(
    cumulant=FUNCTION,
    mu_i=Interval(-inf, inf, "()", arrays=True),
    theta_i=Interval(-inf, inf, "()", arrays=True),
    own=Interval(-inf, inf, "()", arrays=True),
    t=TIME,
)
def multivariate_cumulant_1(
    cumulant: Callable[[Numeric], Numeric],
    *,
    mu_i: Numeric,
    theta_i: Numeric,
    own: Numeric = 0,
    t: Numeric = 1,
) -> Numeric:
    """The mean of Y_i, for Y_i = mu_i t + theta_i X_t + B_i(X_t) + Z_i, where cumulant(m) is that of X_t,
    and own is that of Z_i.

        multivariate_cumulant_1 = mu_i*t + own + theta_i*cumulant(1)

    Domain: cumulant a function; mu_i real; theta_i real; own real; t >= 0.

    >>> value = multivariate_cumulant_1(lambda k: 2 * k, mu_i=1.5, theta_i=1.5, own=1.5)
    >>> print(f"{float(value):.6g}")
    6
    """
    return mu_i * t + own + theta_i * cumulant(1)


@evaluator(
    cumulant=FUNCTION,
    theta_i=Interval(-inf, inf, "()", arrays=True),
    theta_j=Interval(-inf, inf, "()", arrays=True),
    covariance_ij=Interval(-inf, inf, "()", arrays=True),
    own=Interval(-inf, inf, "()", arrays=True),
)
def multivariate_cumulant_2(
    cumulant: Callable[[Numeric], Numeric],
    *,
    theta_i: Numeric,
    theta_j: Numeric,
    covariance_ij: Numeric,
    own: Numeric = 0,
) -> Numeric:
    """The joint cumulant of Y_i, Y_j, for Y_i = mu_i t + theta_i X_t + B_i(X_t) + Z_i, where cumulant(m)
    is that of X_t, and own is that of Z_i where all the indices are equal, and else 0.

        multivariate_cumulant_2 = covariance_ij*cumulant(1) + own + theta_i*theta_j*cumulant(2)

    Domain: cumulant a function; theta_i real; theta_j real; covariance_ij real; own real.

    >>> value = multivariate_cumulant_2(lambda k: 2 * k, theta_i=1.5, theta_j=1.5, covariance_ij=1.5, own=1.5)
    >>> print(f"{float(value):.6g}")
    13.5
    """
    return covariance_ij * cumulant(1) + own + theta_i * theta_j * cumulant(2)


@evaluator(
    cumulant=FUNCTION,
    theta_i=Interval(-inf, inf, "()", arrays=True),
    theta_j=Interval(-inf, inf, "()", arrays=True),
    theta_k=Interval(-inf, inf, "()", arrays=True),
    covariance_ij=Interval(-inf, inf, "()", arrays=True),
    covariance_ik=Interval(-inf, inf, "()", arrays=True),
    covariance_jk=Interval(-inf, inf, "()", arrays=True),
    own=Interval(-inf, inf, "()", arrays=True),
)
def multivariate_cumulant_3(
    cumulant: Callable[[Numeric], Numeric],
    *,
    theta_i: Numeric,
    theta_j: Numeric,
    theta_k: Numeric,
    covariance_ij: Numeric,
    covariance_ik: Numeric,
    covariance_jk: Numeric,
    own: Numeric = 0,
) -> Numeric:
    """The joint cumulant of Y_i, Y_j, Y_k, for Y_i = mu_i t + theta_i X_t + B_i(X_t) + Z_i, where
    cumulant(m) is that of X_t, and own is that of Z_i where all the indices are equal, and else 0.

        multivariate_cumulant_3 = own + theta_i*theta_j*theta_k*cumulant(3) + (covariance_ij*theta_k +
            covariance_ik*theta_j + covariance_jk*theta_i)*cumulant(2)

    Domain: cumulant a function; theta_i real; theta_j real; theta_k real; covariance_ij real;
    covariance_ik real; covariance_jk real; own real.

    >>> value = multivariate_cumulant_3(
    ...     lambda k: 2 * k,
    ...     theta_i=1.5,
    ...     theta_j=1.5,
    ...     theta_k=1.5,
    ...     covariance_ij=1.5,
    ...     covariance_ik=1.5,
    ...     covariance_jk=1.5,
    ...     own=1.5,
    ... )
    >>> print(f"{float(value):.6g}")
    48.75
    """
    return (
        own
        + theta_i * theta_j * theta_k * cumulant(3)
        + (covariance_ij * theta_k + covariance_ik * theta_j + covariance_jk * theta_i) * cumulant(2)
    )


@evaluator(
    cumulant=FUNCTION,
    theta_i=Interval(-inf, inf, "()", arrays=True),
    theta_j=Interval(-inf, inf, "()", arrays=True),
    theta_k=Interval(-inf, inf, "()", arrays=True),
    theta_l=Interval(-inf, inf, "()", arrays=True),
    covariance_ij=Interval(-inf, inf, "()", arrays=True),
    covariance_ik=Interval(-inf, inf, "()", arrays=True),
    covariance_il=Interval(-inf, inf, "()", arrays=True),
    covariance_jk=Interval(-inf, inf, "()", arrays=True),
    covariance_jl=Interval(-inf, inf, "()", arrays=True),
    covariance_kl=Interval(-inf, inf, "()", arrays=True),
    own=Interval(-inf, inf, "()", arrays=True),
)
def multivariate_cumulant_4(
    cumulant: Callable[[Numeric], Numeric],
    *,
    theta_i: Numeric,
    theta_j: Numeric,
    theta_k: Numeric,
    theta_l: Numeric,
    covariance_ij: Numeric,
    covariance_ik: Numeric,
    covariance_il: Numeric,
    covariance_jk: Numeric,
    covariance_jl: Numeric,
    covariance_kl: Numeric,
    own: Numeric = 0,
) -> Numeric:
    """The joint cumulant of Y_i, Y_j, Y_k, Y_l, for Y_i = mu_i t + theta_i X_t + B_i(X_t) + Z_i, where
    cumulant(m) is that of X_t, and own is that of Z_i where all the indices are equal, and else 0.

        multivariate_cumulant_4 = own + theta_i*theta_j*theta_k*theta_l*cumulant(4) +
            (covariance_ij*covariance_kl + covariance_ik*covariance_jl +
            covariance_il*covariance_jk)*cumulant(2) + (covariance_ij*theta_k*theta_l +
            covariance_ik*theta_j*theta_l + covariance_il*theta_j*theta_k +
            covariance_jk*theta_i*theta_l + covariance_jl*theta_i*theta_k +
            covariance_kl*theta_i*theta_j)*cumulant(3)

    Domain: cumulant a function; theta_i real; theta_j real; theta_k real; theta_l real; covariance_ij
    real; covariance_ik real; covariance_il real; covariance_jk real; covariance_jl real; covariance_kl
    real; own real.

    >>> value = multivariate_cumulant_4(
    ...     lambda k: 2 * k,
    ...     theta_i=1.5,
    ...     theta_j=1.5,
    ...     theta_k=1.5,
    ...     theta_l=1.5,
    ...     covariance_ij=1.5,
    ...     covariance_ik=1.5,
    ...     covariance_il=1.5,
    ...     covariance_jk=1.5,
    ...     covariance_jl=1.5,
    ...     covariance_kl=1.5,
    ...     own=1.5,
    ... )
    >>> print(f"{float(value):.6g}")
    190.5
    """
    return (
        own
        + theta_i * theta_j * theta_k * theta_l * cumulant(4)
        + (covariance_ij * covariance_kl + covariance_ik * covariance_jl + covariance_il * covariance_jk)
        * cumulant(2)
        + (
            covariance_ij * theta_k * theta_l
            + covariance_ik * theta_j * theta_l
            + covariance_il * theta_j * theta_k
            + covariance_jk * theta_i * theta_l
            + covariance_jl * theta_i * theta_k
            + covariance_kl * theta_i * theta_j
        )
        * cumulant(3)
    )
