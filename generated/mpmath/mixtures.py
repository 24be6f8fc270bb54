# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Constant and Gaussian mixtures of any clock, which enters as a function: its exponent or its cumulants."""

from collections.abc import Callable

from .._domains import COMPLEX, FUNCTION, NONNEGATIVE, REAL, TIME, Interval
from ._evaluator import Numeric, evaluator
from ._kinds import ORDER
from ._precision import mp

__all__ = [
    "constant_blumenthal_getoor",
    "constant_cumulant",
    "constant_log_laplace",
    "gaussian_argument",
    "gaussian_blumenthal_getoor",
    "gaussian_cumulant",
    "gaussian_log_laplace",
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
