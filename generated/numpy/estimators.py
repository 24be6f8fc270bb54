# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Moment estimators, from the first four moments of returns over steps of length dt."""

from typing import NamedTuple

import numpy as np
from scipy import special

from .._domains import POSITIVE, REAL, Interval
from .._polynomials import supremum
from ._crossings import first_crossing, require_above
from ._elementary import representable, sign
from ._evaluator import Numeric, arrays_of, evaluator
from ._kinds import DEGREE, KIND
from .kernels import rho

__all__ = ["exponential_jump_diffusion", "jump_diffusion", "tempered_stable"]


class JumpDiffusionEstimate(NamedTuple):
    """What `jump_diffusion` returns."""

    lam: Numeric
    b: Numeric
    mu: Numeric
    sigma: Numeric
    direction: Numeric


@evaluator(
    mean=arrays_of(REAL),
    variance=arrays_of(POSITIVE),
    skewness=arrays_of(REAL),
    excess_kurtosis=arrays_of(REAL),
    dt=arrays_of(POSITIVE),
    n=arrays_of(DEGREE),
    kind=KIND,
)
def jump_diffusion(
    mean: Numeric,
    variance: Numeric,
    skewness: Numeric,
    excess_kurtosis: Numeric,
    *,
    dt: Numeric,
    n: Numeric = 0,
    kind: str = "I",
) -> JumpDiffusionEstimate:
    """The moment estimates of mu t + sigma W_t + direction X_t, on the poisson clock.

        rho1 = rho(1, n)
        rho2 = rho(2, n)
        rho3 = rho(3, n)
        rho4 = rho(4, n)
        q1 = rho2/rho1
        q2 = rho3/rho2
        q3 = rho4/rho3
        provided Abs(skewness) > 0
        provided excess_kurtosis > q3*skewness**2/q2
        direction = sign(skewness)
        b = q3*Abs(skewness)/(excess_kurtosis*sqrt(variance))
        lam = b**3*variance**(3/2)*Abs(skewness)/(dt*q1*q2*rho1)
        mu = mean/dt - direction*lam*rho1/b
        sigma = sqrt(variance)*sqrt(1 - q3*skewness**2/(excess_kurtosis*q2))/sqrt(dt)

    Domain: mean real; variance > 0; skewness real; excess_kurtosis real; dt > 0; n in [0, 100]; kind
    one of I, II, III.
    Paper: Proposition 3, (5.1.3).

    Raises NoSolutionError, with the violated bound, for moments that no such model has.

    >>> value = jump_diffusion(0.001, 0.0004, -0.8, 8, dt=0.004, n=2, kind="II")
    >>> print(f"{float(value.lam):.6g}")
    0.838861
    """
    rho1 = representable(rho(1, n, kind))
    rho2 = representable(rho(2, n, kind))
    rho3 = representable(rho(3, n, kind))
    rho4 = representable(rho(4, n, kind))
    q1 = rho2 / rho1
    q2 = rho3 / rho2
    q3 = rho4 / rho3
    require_above("abs(skewness)", abs(skewness), 0, "as jumps in one direction always skew the law")
    require_above(
        "excess_kurtosis",
        excess_kurtosis,
        q3 * skewness**2 / q2,
        "or the jumps would exceed the whole variance",
    )
    direction = sign(skewness)
    b = q3 * abs(skewness) / (excess_kurtosis * np.sqrt(variance))
    lam = b**3 * variance ** (3 / 2) * abs(skewness) / (dt * q1 * q2 * rho1)
    return JumpDiffusionEstimate(
        lam=lam,
        b=b,
        mu=mean / dt - direction * lam * rho1 / b,
        sigma=np.sqrt(variance) * np.sqrt(1 - q3 * skewness**2 / (excess_kurtosis * q2)) / np.sqrt(dt),
        direction=direction,
    )


class ExponentialJumpDiffusionEstimate(NamedTuple):
    """What `exponential_jump_diffusion` returns."""

    lam: Numeric
    b: Numeric
    mu: Numeric
    sigma: Numeric
    direction: Numeric


@evaluator(
    mean=arrays_of(REAL),
    variance=arrays_of(POSITIVE),
    skewness=arrays_of(REAL),
    excess_kurtosis=arrays_of(REAL),
    dt=arrays_of(POSITIVE),
    n=arrays_of(DEGREE),
    kind=KIND,
)
def exponential_jump_diffusion(
    mean: Numeric,
    variance: Numeric,
    skewness: Numeric,
    excess_kurtosis: Numeric,
    *,
    dt: Numeric,
    n: Numeric = 0,
    kind: str = "I",
) -> ExponentialJumpDiffusionEstimate:
    """The moment estimates of mu t + sigma W_t + direction X_t, on the compound exponential clock.

        rho1 = rho(1, n)
        rho2 = rho(2, n)
        rho3 = rho(3, n)
        rho4 = rho(4, n)
        q1 = rho2/rho1
        q2 = rho3/rho2
        q3 = rho4/rho3
        provided Abs(skewness) > 0
        provided excess_kurtosis > 4*q3*skewness**2/(3*q2)
        direction = sign(skewness)
        b = 4*q3*Abs(skewness)/(excess_kurtosis*sqrt(variance))
        lam = b**3*variance**(3/2)*Abs(skewness)/(6*dt*q1*q2*rho1)
        mu = mean/dt - direction*lam*rho1/b
        sigma = sqrt(variance)*sqrt(1 - 4*q3*skewness**2/(3*excess_kurtosis*q2))/sqrt(dt)

    Domain: mean real; variance > 0; skewness real; excess_kurtosis real; dt > 0; n in [0, 100]; kind
    one of I, II, III.
    Paper: Section 6.

    Raises NoSolutionError, with the violated bound, for moments that no such model has.

    >>> value = exponential_jump_diffusion(0.001, 0.0004, -0.8, 8, dt=0.004, n=2, kind="II")
    >>> print(f"{float(value.lam):.6g}")
    8.94785
    """
    rho1 = representable(rho(1, n, kind))
    rho2 = representable(rho(2, n, kind))
    rho3 = representable(rho(3, n, kind))
    rho4 = representable(rho(4, n, kind))
    q1 = rho2 / rho1
    q2 = rho3 / rho2
    q3 = rho4 / rho3
    require_above("abs(skewness)", abs(skewness), 0, "as jumps in one direction always skew the law")
    require_above(
        "excess_kurtosis",
        excess_kurtosis,
        4 * q3 * skewness**2 / (3 * q2),
        "or the jumps would exceed the whole variance",
    )
    direction = sign(skewness)
    b = 4 * q3 * abs(skewness) / (excess_kurtosis * np.sqrt(variance))
    lam = b**3 * variance ** (3 / 2) * abs(skewness) / (6 * dt * q1 * q2 * rho1)
    return ExponentialJumpDiffusionEstimate(
        lam=lam,
        b=b,
        mu=mean / dt - direction * lam * rho1 / b,
        sigma=np.sqrt(variance)
        * np.sqrt(1 - 4 * q3 * skewness**2 / (3 * excess_kurtosis * q2))
        / np.sqrt(dt),
        direction=direction,
    )


class TemperedStableEstimate(NamedTuple):
    """What `tempered_stable` returns."""

    a: Numeric
    b: Numeric
    mu: Numeric
    theta: Numeric


@evaluator(
    mean=arrays_of(REAL),
    variance=arrays_of(POSITIVE),
    skewness=arrays_of(REAL),
    excess_kurtosis=arrays_of(REAL),
    dt=arrays_of(POSITIVE),
    c=Interval(0, 1, "[)"),
    n=DEGREE,
    kind=KIND,
)
def tempered_stable(
    mean: Numeric,
    variance: Numeric,
    skewness: Numeric,
    excess_kurtosis: Numeric,
    *,
    dt: Numeric,
    c: Numeric,
    n: Numeric = 0,
    kind: str = "I",
) -> TemperedStableEstimate:
    """The moment estimates of mu t + theta X_t + W(X_t), on the tempered stable clock with a given c.

        rho1 = rho(1, n)
        rho2 = rho(2, n)
        rho3 = rho(3, n)
        rho4 = rho(4, n)
        q1 = rho2/rho1
        q2 = rho3/rho2
        q3 = rho4/rho3
        g1 = -q1*(c - 1)
        h2 = q2*(c - 2)/(q1*(c - 1))
        h3 = q3*(c - 3)/(q1*(c - 1))
        reach = the supremum over s >= 0 of s*(h2*s + 3)**2/((s + 1)*(h2*h3*s**2 + 6*h2*s + 3))
        provided excess_kurtosis > skewness**2/reach
        s = the least s >= 0 with s**3*(excess_kurtosis*h2**2 - h2*h3*skewness**2) +
            s**2*(6*excess_kurtosis*h2 - skewness**2*(h2*h3 + 6*h2)) + s*(9*excess_kurtosis -
            skewness**2*(6*h2 + 3)) - 3*skewness**2 = 0
        b = g1*(h2*h3*s**2 + 6*h2*s + 3)/(excess_kurtosis*variance*(s + 1))
        theta = b*skewness*sqrt(variance)*(s + 1)/(g1*(h2*s + 3))
        a = b**(1 - c)*variance/(dt*rho1*(s + 1)*gamma(1 - c))
        mu = mean/dt - theta*variance/(dt*(s + 1))

    Domain: mean real; variance > 0; skewness real; excess_kurtosis real; dt > 0; c in [0, 1); n in [0,
    100]; kind one of I, II, III.
    Paper: Proposition 4, (5.1.4), (5.1.5).

    Raises NoSolutionError, with the violated bound, for moments that no such model has.

    >>> value = tempered_stable(0.001, 0.0004, -0.8, 8, dt=0.004, c=0.25, n=2, kind="II")
    >>> print(f"{float(value.a):.6g}")
    26.1564
    """
    rho1 = representable(rho(1, n, kind))
    rho2 = representable(rho(2, n, kind))
    rho3 = representable(rho(3, n, kind))
    rho4 = representable(rho(4, n, kind))
    q1 = rho2 / rho1
    q2 = rho3 / rho2
    q3 = rho4 / rho3
    g1 = -q1 * (c - 1)
    h2 = q2 * (c - 2) / (q1 * (c - 1))
    h3 = q3 * (c - 3) / (q1 * (c - 1))
    above = [0, 9, 6 * h2, h2**2]
    below = [3, 6 * h2 + 3, h2 * h3 + 6 * h2, h2 * h3]
    reach = supremum(above, below)
    require_above(
        "excess_kurtosis", excess_kurtosis, skewness**2 / reach, "the least that this skewness allows"
    )
    s = first_crossing(excess_kurtosis, above, skewness**2, below)
    b = g1 * (h2 * h3 * s**2 + 6 * h2 * s + 3) / (excess_kurtosis * variance * (s + 1))
    theta = b * skewness * np.sqrt(variance) * (s + 1) / (g1 * (h2 * s + 3))
    return TemperedStableEstimate(
        a=b ** (1 - c) * variance / (dt * rho1 * (s + 1) * special.gamma(1 - c)),
        b=b,
        mu=mean / dt - theta * variance / (dt * (s + 1)),
        theta=theta,
    )
