"""Section 4.2: transforms and Levy densities of the tempered stable clock, and the rules that fix moments."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import e, pi, sqrt
from typing import Any

import numpy as np
from mpmath import mp

from ..claims import Trial, claim
from ..derived import Derived
from .notation import (
    ARGUMENTS,
    DEGREES,
    KINDS,
    TEMPERED_STABLE,
    TIME,
    WHOLE_DEGREES,
    F,
    Gamma,
    ell,
    log_phi,
    upper_gamma,
)

a, b = TEMPERED_STABLE["a"], TEMPERED_STABLE["b"]
FAMILIES = (0.25, 0.75)
Form = Callable[[Any, float, Any], complex]  # of n, c and the point


def transforms(
    d: Derived, kind: str, degrees: Sequence[float], families: Sequence[float], printed: Form, t: float = 1
) -> Iterator[Trial]:
    for n, c, u in product(degrees, families, (*ARGUMENTS, -5 + 1j)):
        at = {"a": a, "b": b, "c": c, "kind": kind, "n": n, "t": t, "u": u}
        yield Trial(at, printed(n, c, u), d.tempered_stable.laplace(**at))


def levy_densities(d: Derived, kind: str, degrees: Sequence[float], printed: Form) -> Iterator[Trial]:
    for n, c, z in product(degrees, (0, 0.25), (0.05, 0.9)):
        at = {"a": a, "b": b, "c": c, "kind": kind, "n": n, "z": z}
        yield Trial(at, printed(n, c, z), d.tempered_stable.levy_density(**at))


@claim("Section 4.2", "the tempered stable transform, continuous at c = 0, and its Levy density")
def tempered_stable_clock(d: Derived) -> Iterator[Trial]:
    yield from transforms(d, "I", (0,), (0, *FAMILIES), lambda n, c, u: np.exp(log_phi(u, a=a, b=b, c=c)))
    yield from transforms(d, "I", (0,), (1e-12,), lambda n, c, u: (u / b + 1) ** -a)
    yield from levy_densities(d, "I", (0,), lambda n, c, z: ell(z, a=a, b=b, c=c))


@claim("(4.2.1)", "Proposition 2: the transform of type II for c > 0")
def tempered_type_two(d: Derived) -> Iterator[Trial]:
    def printed(n: int, c: float, u: complex) -> complex:
        return np.exp(a * b**c * Gamma(-c) * (F([1] * n + [-c], [2] * n, -u / b) - 1))

    return transforms(d, "II", WHOLE_DEGREES, FAMILIES, printed)


@claim("(4.2.1)", "Proposition 2: the transform of type II for c = 0")
def gamma_type_two(d: Derived) -> Iterator[Trial]:
    def printed(n: int, c: float, u: complex) -> complex:
        polylogarithms = sum(complex(mp.polylog(j, -u / b)) for j in range(2, n + 1))
        return e ** (a * n) * (u / b + 1) ** (-a * (b / u + 1)) * np.exp(a * b / u * polylogarithms)

    return transforms(d, "II", WHOLE_DEGREES, (0,), printed)


@claim("(4.2.1)", "Proposition 2: the transform of type III for c > 0")
def tempered_type_three(d: Derived) -> Iterator[Trial]:
    def printed(n: float, c: float, u: complex) -> complex:
        return np.exp(
            a * TIME * b**c * Gamma(-c) * (F([-c, 1 / n], [1 / n + 1], -u / (b * Gamma(n + 1))) - 1)
        )

    return transforms(d, "III", DEGREES, FAMILIES, printed, TIME)


@claim("(4.2.1)", "Proposition 2: the transform of type III for c = 0")
def gamma_type_three(d: Derived) -> Iterator[Trial]:
    def printed(n: float, c: float, u: complex) -> complex:
        series = F([1, 1 / n + 1], [1 / n + 2], -u / (b * Gamma(n + 1)))
        power = (1 + u / (b * Gamma(n + 1))) ** (-a * TIME)
        return power * np.exp(a * TIME * n * u / (b * Gamma(n + 2)) * series)

    return transforms(d, "III", DEGREES, (0,), printed, TIME)


@claim("(4.2.2)", "Proposition 2: the Levy density of type II")
def meijer_density(d: Derived) -> Iterator[Trial]:
    def printed(n: int, c: float, z: float) -> complex:
        return a * b ** (c + 1) * complex(mp.meijerg([[], [1] * n], [[0] * n + [-c - 1], []], b * z))

    return levy_densities(d, "II", WHOLE_DEGREES, printed)


@claim("(4.2.2)", "Proposition 2: the Levy density of type III")
def incomplete_gamma_density(d: Derived) -> Iterator[Trial]:
    def printed(n: float, c: float, z: float) -> complex:
        x = b * Gamma(n + 1) * z
        return a * b**c * x ** (1 / n) * upper_gamma(-c - 1 / n, x) / (n * z)

    return levy_densities(d, "III", DEGREES, printed)


@claim("Section 4.2", "the elementary transforms at n = 1")
def tempered_degree_one(d: Derived) -> Iterator[Trial]:
    def printed(n: int, c: float, u: complex) -> complex:
        if not c:
            return e**a * (u / b + 1) ** (-a * (b / u + 1))
        return np.exp(a * Gamma(-c) * ((u + b) ** (c + 1) - b**c * ((c + 1) * u + b)) / ((c + 1) * u))

    def by_the_stated_identity(n: int, c: float, u: complex) -> complex:
        hypergeometric = (b**-c * (u + b) ** (c + 1) - b) / ((c + 1) * u)
        return np.exp(a * b**c * Gamma(-c) * (hypergeometric - 1))

    yield from transforms(d, "II", (1,), (0, *FAMILIES), printed)
    yield from transforms(d, "II", (1,), FAMILIES, by_the_stated_identity)


@claim("Section 4.2", "the inverse Gaussian transform of type II at n = 2")
def inverse_gaussian_degree_two(d: Derived) -> Iterator[Trial]:
    def printed(n: int, c: float, u: complex) -> complex:
        root = np.sqrt(u / b + 1)
        power = ((root + 1) / 2) ** (8 * a * sqrt(b**3 * pi) / (3 * u))
        return power * np.exp(2 * a * sqrt(b * pi) * (4 * b / (9 * u) * (4 - (u / b + 4) * root) + 1))

    return transforms(d, "II", (2,), (0.5,), printed)


@claim("Section 4.2", "the Levy density at n = 1")
def density_degree_one(d: Derived) -> Iterator[Trial]:
    for kind in KINDS:
        yield from levy_densities(
            d, kind, (1,), lambda n, c, z: a * b ** (c + 1) * upper_gamma(-c - 1, b * z)
        )


@claim(
    "Section 4.2",
    "the clock of the normal inverse Gaussian process has the index 1",
    correction="the clock has the index 1/2, and the mixture 1",
)
def inverse_gaussian_index(d: Derived) -> Iterator[Trial]:
    clock = {"a": a, "b": b, "c": 0.5}
    yield Trial(clock, 1, d.tempered_stable.blumenthal_getoor(**clock), mended=0.5)


@claim("Section 4.2", "the rules that fix mean and variance through mu and theta")
def rules_through_theta(d: Derived) -> Iterator[Trial]:
    mu, theta = 0.3, -0.7
    for n, c in product(DEGREES, (0, 0.25)):
        base = {"a": a, "b": b, "c": c}
        mean, variance = map(d.cumulant(base), (1, 2))
        clock = base | {"kind": "II", "n": n}
        for m, printed in ((1, mu + theta * mean / 2**n), (2, mean / 2**n + theta**2 * variance / 3**n)):
            yield Trial(clock | {"m": m}, printed, d.gaussian_cumulant(clock, mu, theta)(m))


@claim(
    "Section 4.2",
    "the rules that fix them through mu and the rate b",
    correction="b and b**2 become b**(1 - c) and b**(2 - c), unless a changes too so that 1/b is a scale",
)
def rules_through_the_rate(d: Derived) -> Iterator[Trial]:
    mu, theta = 0.3, -0.7
    for n, c in product(DEGREES, (0, 0.25)):
        mean, variance = map(d.cumulant({"a": a, "b": 1, "c": c}), (1, 2))
        printed, mended = (
            (
                mu + theta * mean / (2**n * first),
                mean / (2**n * first) + theta**2 * variance / (3**n * second),
            )
            for first, second in ((b, b**2), (b ** (1 - c), b ** (2 - c)))
        )
        clock = {"a": a, "b": b, "c": c, "kind": "II", "n": n}
        for m in (1, 2):
            derived = d.gaussian_cumulant(clock, mu, theta)(m)
            yield Trial(
                clock | {"mu": mu, "theta": theta, "m": m}, printed[m - 1], derived, mended=mended[m - 1]
            )
