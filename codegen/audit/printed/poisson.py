"""Section 4.1: the Poisson clock."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product
from math import exp, log, sqrt
from typing import Any

import numpy as np
from scipy import stats

from ..claims import Trial, claim
from ..derived import Derived
from .notation import (
    ARGUMENTS,
    DEGREES,
    KINDS,
    POISSON,
    TIME,
    WHOLE_DEGREES,
    C,
    F,
    Gamma,
    Q,
    integral,
    regulated,
    type_one_kernel,
    upper_gamma,
)

lam = POISSON["lam"]
Form = Callable[[Any, Any], complex]  # of n and u


def transforms(
    d: Derived, kind: str, degrees: Sequence[float], printed: Form, mended: Form | None = None
) -> Iterator[Trial]:
    for n, u in product(degrees, (*ARGUMENTS, -1.5 + 2j)):
        at = POISSON | {"kind": kind, "n": n, "u": u}
        yield Trial(at, printed(n, u), d.poisson.laplace(**at), mended=mended(n, u) if mended else None)


@claim("Section 4.1", "the transform of the Poisson process")
def poisson_transform(d: Derived) -> Iterator[Trial]:
    return transforms(d, "I", (0,), lambda n, u: np.exp(lam * (np.exp(-u) - 1)))


@claim("(4.1.1), (A.4)", "Proposition 1: the transform of type I")
def poisson_type_one(d: Derived) -> Iterator[Trial]:
    def printed(n: float, u: complex) -> complex:
        mean = Gamma(n) * integral(lambda z: np.exp(-u * z) / Q(n, 1 - z) ** (n - 1), 0, 0.5, 1)
        return np.exp(lam * (mean - 1))

    return transforms(d, "I", (0.5, 1, 2), printed)


@claim("(4.1.1)", "Proposition 1: type II as an integral", correction="the exponent has the factor lambda")
def poisson_type_two_integral(d: Derived) -> Iterator[Trial]:
    def exponent(n: float, u: complex) -> complex:
        return 1 / Gamma(n) * integral(lambda v: (-log(v)) ** (n - 1) * (np.exp(-u * v) - 1), 0, 0.5, 1)

    return transforms(
        d, "II", DEGREES, lambda n, u: np.exp(exponent(n, u)), lambda n, u: np.exp(lam * exponent(n, u))
    )


@claim("(4.1.1)", "Proposition 1: type II as a hypergeometric function")
def poisson_type_two_hypergeometric(d: Derived) -> Iterator[Trial]:
    return transforms(d, "II", WHOLE_DEGREES, lambda n, u: np.exp(lam * (F([1] * n, [2] * n, -u) - 1)))


@claim("(4.1.1)", "Proposition 1: the transform of type III")
def poisson_type_three(d: Derived) -> Iterator[Trial]:
    def printed(n: float, u: complex) -> complex:
        lower = Gamma(1 / n) - upper_gamma(1 / n, u / Gamma(n + 1))
        return np.exp(lam * ((Gamma(n + 1) / u) ** (1 / n) * lower / n - 1))

    return transforms(d, "III", DEGREES, printed)


def jump_density(z: float, lam: float, n: float, kind: str) -> float:
    """(4.1.2)."""
    if kind == "III":
        return lam * (Gamma(n + 1) * z) ** (1 / n) * (0 < z <= 1 / Gamma(n + 1)) / (n * z)
    if not 0 < z <= 1:
        return 0
    return lam * Gamma(n) / Q(n, 1 - z) ** (n - 1) if kind == "I" else lam * (-log(z)) ** (n - 1) / Gamma(n)


@claim("(4.1.2)", "Proposition 1: the Levy densities")
def poisson_levy_densities(d: Derived) -> Iterator[Trial]:
    for clock, z in product(regulated(POISSON), (0.05, 0.7, 1.1)):
        yield Trial(clock | {"z": z}, jump_density(z, **clock), d.levy_density(clock)(z))


def _compound_sum(d: Derived, kind: str, jump: Callable[[float, float], float]) -> Iterator[Trial]:
    """The sum of X_t copies of jump(n, U) has the cumulants lam t E[jump**m]."""

    def moment(m: int, n: float) -> float:
        return float(integral(lambda U: jump(n, U) ** m, 0, 1))

    for n, m in product(DEGREES, (1, 2, 4)):
        clock = POISSON | {"kind": kind, "n": n}
        yield Trial(clock | {"m": m, "t": TIME}, lam * TIME * moment(m, n), d.cumulant(clock, TIME)(m))


@claim("(4.1.3)", "type I as a compound Poisson sum")
def compound_type_one(d: Derived) -> Iterator[Trial]:
    return _compound_sum(d, "I", type_one_kernel)


@claim("Section 4.1", "the transform at n = 1")
def poisson_degree_one(d: Derived) -> Iterator[Trial]:
    for kind in KINDS:
        yield from transforms(d, kind, (1,), lambda n, u: np.exp(lam * ((1 - np.exp(-u)) / u - 1)))


@claim("(4.1.4)", "type II as a compound Poisson sum")
def compound_type_two(d: Derived) -> Iterator[Trial]:
    return _compound_sum(d, "II", lambda n, U: exp(-Q(n, 1 - U)))


@claim("Section 4.1", "the transform of type II at n = 2")
def poisson_degree_two(d: Derived) -> Iterator[Trial]:
    return transforms(
        d, "II", (2,), lambda n, u: np.exp(lam * ((np.log(u) + upper_gamma(0, u) + np.euler_gamma) / u - 1))
    )


@claim("(4.1.5)", "type III as a compound Poisson sum, of powers of uniforms or of betas")
def compound_type_three(d: Derived) -> Iterator[Trial]:
    yield from _compound_sum(d, "III", lambda n, U: (1 - U) ** n / Gamma(n + 1))
    for n, m in product(DEGREES, (1, 2, 4)):
        clock = POISSON | {"kind": "III", "n": n}
        printed = lam * TIME * stats.beta.moment(m, 1 / n, 1) / Gamma(n + 1) ** m
        yield Trial(clock | {"m": m, "t": TIME}, printed, d.cumulant(clock, TIME)(m))


@claim(
    "Section 4.1",
    "the support of type III jumps shrinks with n",
    correction="it widens up to n = 0.4616, where Gamma(n + 1) is least, and shrinks from there",
)
def support_shrinks(d: Derived) -> Iterator[Trial]:
    for low, high in pairwise((0, 0.25, 0.4616, 0.75, 1, 2, 5)):
        before, after = (d.kernels.largest_multiplier(n, "III") for n in (low, high))
        yield Trial({"from n": low, "to n": high}, before, after, relation="<=", excluded=low < 0.4616)


@claim("(4.1.6)", "the jump diffusion with uniform jumps, by its cumulants")
def uniform_jump_diffusion(d: Derived) -> Iterator[Trial]:
    mu, sigma, b = 0.3, 0.4, 1.7
    derived = d.constant_cumulant({"lam": lam, "b": b, "n": 1}, TIME, mu=mu, sigma=sigma, kappa1=1, kappa2=0)
    for m in (1, 2, 3, 4):
        printed = TIME * (mu * (m == 1) + sigma**2 * (m == 2) + lam * stats.uniform.moment(m) / b**m)
        yield Trial({"lam": lam, "b": b, "mu": mu, "sigma": sigma, "m": m}, printed, derived(m))


@claim(
    "Section 4.1",
    "regulated jumps have a strictly decreasing density",
    correction="this holds for n > 1; for n < 1 the density increases",
)
def jump_density_decreases(d: Derived) -> Iterator[Trial]:
    for clock in regulated(POISSON, (0.5, 2, 3.5)):
        near, far = d.levy_density(clock)([0.02, 0.08])
        yield Trial(clock | {"from z": 0.02, "to z": 0.08}, near, far, relation="<=", excluded=clock["n"] < 1)


_SYMMETRIC = {"mu": 0, "kappa1": 1, "kappa2": 1}


@claim(
    "Section 4.1",
    "the symmetric constant mixture has the intensity lambda",
    correction="lambda is the intensity of each side, so the whole has 2 lambda",
)
def symmetric_intensity(d: Derived) -> Iterator[Trial]:
    for clock in regulated(POISSON, (1,)):  # far out, the transform tends to the chance of no jump
        intensity = -d.constant_exponent(clock, 1, **_SYMMETRIC)(1e6j).real
        yield Trial(clock, lam, intensity, mended=2 * lam, tolerance=1e-5)


@claim("Section 4.1", "the rates b_n that fix its variance")
def variance_fixing_rates(d: Derived) -> Iterator[Trial]:
    unregulated = d.constant_cumulant(POISSON, 1, **_SYMMETRIC)(2)
    for clock in regulated(POISSON):
        n = clock["n"]
        b = {"I": sqrt(C(2, n)), "II": 3 ** (-n / 2), "III": 1 / (sqrt(2 * n + 1) * Gamma(n + 1))}[
            clock["kind"]
        ]
        yield Trial(clock | {"b": b}, unregulated, d.constant_cumulant(clock | {"b": b}, 1, **_SYMMETRIC)(2))
