"""Appendix A: the displays in the proofs."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import comb, exp, factorial, inf, log, pi, prod, sqrt
from typing import Any

import numpy as np
from mpmath import mp
from scipy.special import binom

from ..claims import Trial, claim
from ..derived import Derived
from . import estimation, poisson, recipes
from .mixtures import CONSTANT
from .notation import (
    ARGUMENTS,
    DEGREES,
    KINDS,
    POISSON,
    TEMPERED_STABLE,
    TIME,
    WHOLE_DEGREES,
    Gamma,
    cases,
    ell,
    integral,
    limit,
    log_phi,
    regulated,
    rho,
    type_one_kernel,
)

a, b, c = TEMPERED_STABLE.values()
lam = POISSON["lam"]
_TERMS = range(1, 40)


@claim("(A.1)", "both forms of type I, on a path with one unit jump")
def fractional_integral(d: Derived) -> Iterator[Trial]:
    def first_form(n: float, jump_time: float) -> float:
        return float(integral(lambda s: log(TIME / s) ** (n - 1), jump_time, TIME) / (TIME * Gamma(n)))

    for at in cases(n=DEGREES, jump_time=(0.1, 0.6)):
        derived = d.kernels.multiplier_quantile(1 - at["jump_time"] / TIME, at["n"], "I")
        yield Trial(at, first_form(**at), derived)
        yield Trial(at, type_one_kernel(at["n"], at["jump_time"] / TIME), derived)


@claim("Proof of Theorem 1", "the transform of type I as an integral over [0, t]")
def geometric_integral(d: Derived) -> Iterator[Trial]:
    def printed(n: float, u: complex) -> complex:
        return np.exp(integral(lambda s: log_phi(type_one_kernel(n, s / TIME) * u, a=a, b=b, c=c), 0, TIME))

    for at in cases(n=DEGREES, u=ARGUMENTS):
        yield Trial(at, printed(**at), d.tempered_stable.laplace(**at, **TEMPERED_STABLE, t=TIME))


def _type_two(n: float) -> dict[str, Any]:
    return TEMPERED_STABLE | {"kind": "II", "n": n}


@claim("(A.2)", "the recurrence for the transforms of type II")
def transform_recurrence(d: Derived) -> Iterator[Trial]:
    u = 1.7
    for n in (1, 2, 3.5):
        printed = exp(TIME / u * integral(d.exponent(_type_two(n - 1)), 0, u))
        yield Trial(_type_two(n) | {"u": u}, printed, d.tempered_stable.laplace(u, **_type_two(n), t=TIME))


@claim("Proof of Theorem 1", "the Riemann-Liouville kernel of type III")
def riemann_liouville(d: Derived) -> Iterator[Trial]:
    for n, s in product(DEGREES, (0.1, 0.6)):
        printed = (TIME - s) ** n / (TIME**n * Gamma(n + 1))
        yield Trial({"n": n, "s": s}, printed, d.kernels.multiplier_quantile(1 - s / TIME, n, "III"))


@claim("(A.3)", "the Levy measure of type I, on [z, inf) for a gamma clock")
def measure_by_substitution(d: Derived) -> Iterator[Trial]:
    def printed(n: float, z: float) -> float:
        return float(integral(lambda s: recipes.gamma_tail(z / type_one_kernel(n, s)), 0, 1))

    for at in cases(n=(1, 2.5), z=(0.3,)):
        yield Trial(at, printed(**at), recipes.derived_gamma_tail(d, **at, kind="I"))


@claim("Proof of Theorem 2", "the recurrence for the Levy measures of type II, on [z, inf)")
def measure_recurrence(d: Derived) -> Iterator[Trial]:
    def tail(z: float, n: float) -> float:
        return float(integral(d.levy_density(POISSON | {"kind": "II", "n": n}), z, 1))

    def printed(z: float, n: float) -> float:
        return float(integral(lambda y: tail(y * z, n - 1) / y**2, 1, 1 / z))

    for at in cases(z=(0.3,), n=(2, 3)):
        yield Trial(at, printed(**at), tail(**at))


@claim("Proof of Corollary 2", "the finite sums that make C(m, n) rational")
def rational_sums(d: Derived) -> Iterator[Trial]:
    for m, n in product((1, 2, 4), (1, 3, 6)):
        series = np.array([Fraction(1, factorial(k)) for k in range(n)])
        power, total = np.array([Fraction(1)]), Fraction(0)
        for j in range(m + 1):
            integrals = (each * Fraction(factorial(k), (j + 1) ** (k + 1)) for k, each in enumerate(power))
            total += (-1) ** j * comb(m, j) * sum(integrals)
            power = np.convolve(power, series)
        yield Trial({"m": m, "n": n}, total, d.exact.C(m, n), tolerance=0)


@claim("Proofs of Cor. 4 and 6", "the Levy measures of the mixtures, by their moments")
def mixture_measures(d: Derived) -> Iterator[Trial]:
    theta, kappa1, kappa2 = -0.7, CONSTANT["kappa1"], CONSTANT["kappa2"]
    nodes, weights = np.polynomial.hermite_e.hermegauss(4)

    def constant(m: int) -> float:
        return float(
            integral(lambda z: ((kappa1 * z) ** m + (-kappa2 * z) ** m) * ell(z, a=a, b=b, c=c), 0, inf)
        )

    def gaussian(m: int) -> float:
        def normal_moment(s: float) -> float:
            return float(weights @ (theta * s + sqrt(s) * nodes) ** m / sqrt(2 * pi))

        return float(integral(lambda s: normal_moment(s) * ell(s, a=a, b=b, c=c), 0, 1, inf))

    for m in (2, 3, 4):
        yield Trial(
            {"mixture": "constant", "m": m}, constant(m), d.constant_cumulant(TEMPERED_STABLE, **CONSTANT)(m)
        )
        yield Trial(
            {"mixture": "Gaussian", "m": m}, gaussian(m), d.gaussian_cumulant(TEMPERED_STABLE, 0, theta)(m)
        )


@claim("(A.4)", "the Poisson transforms of types I and III as integrals over s")
def poisson_integrals(d: Derived) -> Iterator[Trial]:
    def type_one(n: float, u: complex) -> complex:
        return np.exp(lam * (integral(lambda s: np.exp(-type_one_kernel(n, s) * u), 0, 1) - 1))

    def type_three(n: float, u: complex) -> complex:
        return np.exp(lam * (integral(lambda s: np.exp(-(s**n) * u / Gamma(n + 1)), 0, 1) - 1))

    yield from poisson.transforms(d, "I", DEGREES, type_one)
    yield from poisson.transforms(d, "III", DEGREES, type_three)


@claim("Proof of Proposition 1", "the series of type II")
def poisson_series(d: Derived) -> Iterator[Trial]:
    def first(n: int, u: complex) -> complex:
        return np.exp(lam * sum((-u) ** k / ((k + 1) ** n * factorial(k)) for k in _TERMS))

    def second(n: int, u: complex) -> complex:
        quotients = {k: prod(range(1, k + 1)) / prod(j + 1 for j in range(1, k + 1)) for k in _TERMS}
        return np.exp(lam * sum((-u) ** k / factorial(k) * quotients[k] ** n for k in _TERMS))

    for printed in (first, second):
        yield from poisson.transforms(d, "II", WHOLE_DEGREES, printed)


@claim("Proof of Proposition 2", "the series of type II, for c > 0 and c = 0")
def tempered_stable_series(d: Derived) -> Iterator[Trial]:
    u = 0.6 + 0.4j
    x = u / b
    for n in WHOLE_DEGREES:
        rising = {k: prod(j - c - 1 for j in range(1, k + 1)) for k in _TERMS}
        tempered = [
            sum(binom(c, k) * x**k / (k + 1) ** n for k in _TERMS),
            sum(
                x**k / factorial(k) * (-1) ** k * rising[k] * (factorial(k) / factorial(k + 1)) ** n
                for k in _TERMS
            ),
        ]
        for line in tempered:
            yield Trial(_type_two(n) | {"u": u}, a * Gamma(-c) * b**c * line, d.exponent(_type_two(n))(u))
        gamma = [
            sum((-x) ** k / (k * (k + 1) ** n) for k in _TERMS),
            sum((-x) ** k * (1 / k - sum((k + 1) ** -j for j in range(1, n + 1))) for k in _TERMS),
            n - (1 + b / u) * np.log((u + b) / b) + b / u * sum(mp.polylog(j, -x) for j in range(2, n + 1)),
        ]
        for line in gamma:
            clock = _type_two(n) | {"c": 0}
            yield Trial(clock | {"u": u}, a * line, d.exponent(clock)(u))


@claim("(A.5)", "the recurrence for the Levy densities of type II")
def density_recurrence(d: Derived) -> Iterator[Trial]:
    def printed(n: float, z: float) -> float:
        previous = d.levy_density(_type_two(n - 1))
        return float(integral(lambda y: previous(y * z) / y, 1, 8, 100))

    for at in cases(n=(1, 2, 3.5), z=(0.3,)):
        yield Trial(at, printed(**at), d.levy_density(_type_two(at["n"]))(at["z"]))


@claim(
    "Proof of Proposition 2",
    "Euler's integral for the G-function, at its first step",
    correction="the integral starts at 1, as in (A.5); from 0 it diverges",
)
def euler_integral(d: Derived) -> Iterator[Trial]:
    def integral_from(start: float, w: float) -> float:
        return float(integral(lambda y: exp(-w * y) / (w * y) ** (c + 1) / y, start, 2, inf))

    for w in (0.2, 1.5):
        derived = d.levy_density(_type_two(1))(w / b) / (a * b ** (c + 1))
        printed = limit(*(integral_from(start, w) for start in (1e-2, 1e-3, 1e-4)))
        yield Trial({"c": c, "w": w}, printed, derived, mended=integral_from(1, w))


@claim("Proof of Proposition 3", "the model's cumulants and their quotient")
def jump_diffusion_cumulants(d: Derived) -> Iterator[Trial]:
    mu, sigma, Delta = 0.3, 0.4, 1 / 252
    for clock in regulated({"lam": lam, "b": b}):
        rho1, rho2, rho3, rho4 = (rho(m, clock["n"], clock["kind"]) for m in (1, 2, 3, 4))
        K = d.constant_cumulant(clock, Delta, mu=mu, sigma=sigma, kappa1=0, kappa2=1)
        yield Trial(clock | {"m": 1}, Delta * (mu - rho1 * lam / b), K(1))
        yield Trial(clock | {"m": 2}, Delta * (sigma**2 + rho2 * lam / b**2), K(2))
        yield Trial(clock | {"m": 3}, -Delta * rho3 * lam / b**3, K(3))
        yield Trial(clock | {"m": 4}, Delta * rho4 * lam / b**4, K(4))
        yield Trial(clock | {"quotient": "K4 / K3"}, -rho4 / rho3 / b, K(4) / K(3))


def _clock_cumulants() -> tuple[float, float, float, float]:
    K1 = Gamma(1 - c) * a / b ** (1 - c)
    return K1, (1 - c) / b * K1, (2 - c) * (1 - c) / b**2 * K1, (3 - c) * (2 - c) * (1 - c) / b**3 * K1


@claim("Proof of Proposition 4", "the model's cumulants and their quotients")
def mixture_cumulants(d: Derived) -> Iterator[Trial]:
    mu, theta, Delta = 0.3, -0.7, 1 / 252
    K1, K2, K3, K4 = _clock_cumulants()
    for clock in regulated(TEMPERED_STABLE):
        rho1, rho2, rho3, rho4 = (rho(m, clock["n"], clock["kind"]) for m in (1, 2, 3, 4))
        K = d.gaussian_cumulant(clock, mu, theta, Delta)
        yield Trial(clock | {"m": 1}, Delta * (mu + theta * rho1 * K1), K(1))
        yield Trial(clock | {"m": 2}, Delta * (rho1 * K1 + theta**2 * rho2 * K2), K(2))
        yield Trial(clock | {"m": 3}, Delta * (3 * theta * rho2 * K2 + theta**3 * rho3 * K3), K(3))
        yield Trial(
            clock | {"m": 4}, Delta * (3 * rho2 * K2 + 6 * theta**2 * rho3 * K3 + theta**4 * rho4 * K4), K(4)
        )
        divisor = b + theta**2 * rho2 / rho1 * (1 - c)
        third = theta * (1 - c) * (3 * rho2 / rho1 + theta**2 * rho3 / rho1 * (2 - c) / b)
        fourth = 3 * rho2 / rho1 + 6 * theta**2 * rho3 / rho1 * (2 - c) / b
        fourth += theta**4 * rho4 / rho1 * (3 - c) * (2 - c) / b**2
        yield Trial(clock | {"quotient": "K3 / K2"}, third / divisor, K(3) / K(2))
        yield Trial(clock | {"quotient": "K4 / K2"}, (1 - c) * fourth / divisor, K(4) / K(2))


@claim(
    "Proof of Proposition 4",
    "the K(n; Delta) are the cumulants of the clock at time Delta",
    correction="they are those at time 1; the factor Delta stands outside them, so the results hold",
)
def clock_cumulants(d: Derived) -> Iterator[Trial]:
    Delta = 1 / 252
    for m, printed in enumerate(_clock_cumulants(), 1):
        derived = d.cumulant(TEMPERED_STABLE, Delta)(m)
        yield Trial(TEMPERED_STABLE | {"Delta": Delta, "m": m}, printed, derived, mended=Delta * printed)


@claim("Proof of Proposition 4", "a solution exists whenever [EK] / [SK]**2 exceeds the bound")
def sufficient_bound(d: Derived) -> Iterator[Trial]:
    for at in cases(c=(0, 0.75), kind=KINDS, n=(0.5, 3)):
        quotient, bound = estimation.kurtosis_over_squared_skewness(d, at), estimation.existence_bound(**at)
        yield Trial(at | {"theta": 1e7}, bound, quotient(1e7))
        values = np.array([quotient(theta) for theta in estimation.THETAS[::4]])
        for target in (1.01 * bound, 10 * bound):
            yield Trial(
                at | {"[EK] / [SK]**2": target}, 1, estimation.solutions(values, target), relation=">="
            )
