# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Mixtures and other processes made from processes, which enter as functions: their exponents or cumulants."""

from collections.abc import Callable
from math import inf

from .._domains import COMPLEX, FUNCTION, NONNEGATIVE, REAL, TIME, Integers, Interval
from ._composition import BellPolynomials, increment, times_power, times_power_increment, unless_divergent
from ._elementary import expm1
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
    "gaussian_argument",
    "gaussian_blumenthal_getoor",
    "gaussian_cumulant",
    "gaussian_log_laplace",
    "leveraged_cumulant",
    "leveraged_log_laplace",
    "ou_cumulant",
    "ou_log_laplace",
    "sato_cumulant",
    "sato_log_laplace",
    "sum_cumulant",
    "sum_log_laplace",
    "time_changed_blumenthal_getoor",
    "time_changed_cumulant",
    "time_changed_log_laplace",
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
