"""Section 5.1: the moment estimators and the likelihood, at the sample moments of Table 1."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import exp, pi, sqrt
from typing import Any

import numpy as np

from ..claims import Trial, claim
from ..derived import Derived, Function, excess_kurtosis, invert, skewness
from .notation import KINDS, Gamma, cases, integral, limit, rho
from .poisson import jump_density


@dataclass(frozen=True)
class Sample:
    name: str
    M: float
    V: float
    SK: float
    EK: float
    Delta: float

    def jump_diffusion(self, d: Derived, **regulation: Any) -> Any:
        return d.estimators.jump_diffusion(self.M, self.V, self.SK, self.EK, dt=self.Delta, **regulation)

    def tempered_stable(self, d: Derived, **regulation: Any) -> Any:
        return d.estimators.tempered_stable(self.M, self.V, self.SK, self.EK, dt=self.Delta, **regulation)


SP500 = Sample("S&P500", 0.000564705, 0.00047912, -0.861012, 8.46843, 1 / 252)
BITCOIN = Sample("Bitcoin", 0.00384156, 0.00160601, -4.07498, 50.8679, 1 / 366)
_MIRRORED = replace(SP500, name="S&P500 with the skewness reversed", SK=-SP500.SK)
_DEGREES = (0, 0.5, 3)


def _regulations(**more: Any) -> Iterator[tuple[Sample, dict[str, Any]]]:
    return product((SP500, BITCOIN), cases(**more, kind=KINDS, n=_DEGREES))


@claim("(5.1.1)", "the coefficients rho(m, n)")
def coefficients(d: Derived) -> Iterator[Trial]:
    for at in cases(m=(1, 2, 3, 4), n=(0, 0.5, 3, 10), kind=KINDS):
        yield Trial(at, rho(**at), d.kernels.rho(**at))


@claim("(5.1.2)", "the moment conditions, at the derived estimates of both models")
def moment_conditions(d: Derived) -> Iterator[Trial]:
    for s, at in _regulations():
        jumps, mixed = s.jump_diffusion(d, **at), s.tempered_stable(d, c=0.25, **at)
        models = {
            "jump diffusion": d.constant_cumulant(
                {"lam": jumps.lam, "b": jumps.b} | at,
                s.Delta,
                mu=jumps.mu,
                sigma=jumps.sigma,
                kappa1=0,
                kappa2=1,
            ),
            "tempered stable": d.gaussian_cumulant(
                {"a": mixed.a, "b": mixed.b, "c": 0.25} | at, mixed.mu, mixed.theta, s.Delta
            ),
        }
        printed = (s.M, s.V, s.SK * s.V**1.5, s.SK / (s.EK * sqrt(s.V)))
        for model, K in models.items():
            for index, derived in enumerate((K(1), K(2), K(3), K(3) / K(4))):
                yield Trial(
                    {"sample": s.name, "model": model, "condition": index + 1} | at, printed[index], derived
                )


def _proposition_3(s: Sample, n: float, kind: str, sign_in_mu: int = 1) -> dict[str, float]:
    b = abs(s.SK) / (s.EK * sqrt(s.V)) * rho(4, n, kind) / rho(3, n, kind)
    lam = abs(s.SK) * s.V**1.5 * b**3 / (s.Delta * rho(3, n, kind))
    sigma = s.V / s.Delta - rho(2, n, kind) * lam / b**2
    return {"b": b, "lam": lam, "sigma": sigma, "mu": s.M / s.Delta + sign_in_mu * rho(1, n, kind) * lam / b}


@claim("(5.1.3)", "Proposition 3: b, lambda and mu for a negative skewness")
def jump_diffusion_estimates(d: Derived) -> Iterator[Trial]:
    for s, at in _regulations():
        printed, derived = _proposition_3(s, **at), s.jump_diffusion(d, **at)
        for name in ("b", "lam", "mu"):
            yield Trial({"sample": s.name, "estimate": name} | at, printed[name], getattr(derived, name))


@claim("(5.1.3)", "Proposition 3: sigma", correction="the expression is sigma squared")
def jump_diffusion_sigma(d: Derived) -> Iterator[Trial]:
    for s, at in _regulations():
        printed = _proposition_3(s, **at)["sigma"]
        yield Trial({"sample": s.name} | at, printed, s.jump_diffusion(d, **at).sigma, mended=sqrt(printed))


@claim(
    "(5.1.3)",
    "Proposition 3: mu for a positive skewness",
    correction="the jumps must then go upwards, and the sign in mu turns",
)
def jump_diffusion_positive_skewness(d: Derived) -> Iterator[Trial]:
    for at in cases(kind=KINDS, n=_DEGREES):
        printed, mended = (_proposition_3(_MIRRORED, **at, sign_in_mu=sign)["mu"] for sign in (1, -1))
        yield Trial(
            {"sample": _MIRRORED.name} | at, printed, _MIRRORED.jump_diffusion(d, **at).mu, mended=mended
        )


def _likelihood_of_one(d: Derived, s: Sample, x: float, n: float, kind: str) -> tuple[float, float, float]:
    """At the derived estimates: the printed factor, the model's density, and lambda Delta."""
    fitted, Delta = s.jump_diffusion(d, n=n, kind=kind), s.Delta
    lam, b, mu, sigma = fitted.lam, fitted.b, fitted.mu, fitted.sigma

    def normal(y: float) -> float:
        return exp(-((y - mu * Delta) ** 2) / (2 * sigma**2 * Delta)) / sqrt(2 * pi * sigma**2)

    def with_a_jump(root: float) -> float:  # z = -root**n / b takes the peak out of the Levy density
        z = -(root**n) / b
        return b * normal(x - z) * jump_density(-b * z, lam, n, kind) * n * root ** (n - 1) / b

    farthest = Gamma(n + 1) ** (-1 / n) if kind == "III" else 1
    printed = Delta * integral(with_a_jump, 0, farthest / 2, farthest) + (1 - lam * Delta) * normal(x)
    clock = {"lam": lam, "b": b, "n": n, "kind": kind}
    exponent = d.constant_exponent(clock, Delta, mu=mu, sigma=sigma, kappa1=0, kappa2=1)
    return printed, invert(exponent, x, bend=0), lam * Delta


@claim(
    "Section 5.1",
    "the Bernoulli likelihood where lambda Delta is small",
    correction="the normal constant is sqrt(2 pi sigma**2 Delta)",
)
def likelihood_constant(d: Derived) -> Iterator[Trial]:
    for at in cases(kind=KINDS, n=(2,), x=(0.01, -0.09)):
        printed, derived, rate = _likelihood_of_one(d, SP500, **at)
        mended = printed / sqrt(SP500.Delta)
        yield Trial({"sample": SP500.name} | at, printed, derived, mended=mended, tolerance=rate)


@claim(
    "Section 5.1, Table 2",
    "that likelihood, with its constant mended, suits daily data (to 5%)",
    correction="it needs lambda Delta well below 1, which fails at high degrees of types I and II",
)
def bernoulli_approximation(d: Derived) -> Iterator[Trial]:
    for at in cases(kind=("II", "III"), n=(10, 1), x=(0.0, -0.15)):
        printed, derived, rate = _likelihood_of_one(d, BITCOIN, **at)
        place = {"sample": BITCOIN.name, "lambda Delta": rate} | at
        yield Trial(place, printed / sqrt(BITCOIN.Delta), derived, excluded=rate > 0.1, tolerance=0.05)


def _proposition_4(SK: float, EK: float, theta: float, c: float, n: float, kind: str) -> tuple[float, float]:
    """b of (5.1.4), and the left side of (5.1.5)."""
    rho1, rho2, rho3, rho4 = (rho(m, n, kind) for m in (1, 2, 3, 4))
    SK, theta = abs(SK), abs(theta)
    D = (SK * theta - 3) ** 2 + 4 * (2 - c) * rho1 * rho3 / ((1 - c) * rho2**2) * SK * theta
    P = (SK * theta - 3) + sqrt(D)
    leading = (3 - c) * rho2 * rho4 / (4 * (2 - c) * rho3**2)
    left_side = leading * P**2 + (3 - EK * theta / (2 * SK)) * P + 3 * (1 - EK * theta / SK)
    return 2 * (2 - c) * rho3 * theta**2 / (rho2 * P), left_side


def _printed_and_mended(d: Derived) -> Iterator[tuple[dict[str, Any], Any, Any, Any]]:
    for s, at in _regulations(c=(0, 0.5)):
        derived = s.tempered_stable(d, **at)
        printed = _proposition_4(s.SK, s.EK, derived.theta, **at)
        mended = _proposition_4(s.SK * sqrt(s.V), s.EK * s.V, derived.theta, **at)
        yield {"sample": s.name} | at | {"theta": derived.theta}, derived, printed, mended


_QUOTIENTS = "[SK] stands for K3/K2 = [SK] [V]**(1/2), and [EK] for K4/K2 = [EK] [V]"


@claim("(5.1.4)", "Proposition 4: b, through P and D", correction=_QUOTIENTS)
def tempered_stable_rate(d: Derived) -> Iterator[Trial]:
    for at, derived, printed, mended in _printed_and_mended(d):
        yield Trial(at, printed[0], derived.b, mended=mended[0])


@claim("(5.1.4)", "Proposition 4: a and mu, given b and theta, and the sign of theta")
def tempered_stable_estimates(d: Derived) -> Iterator[Trial]:
    for s, at in (*_regulations(c=(0, 0.5)), (_MIRRORED, {"c": 0.25, "kind": "II", "n": 2})):
        derived, c = s.tempered_stable(d, **at), at["c"]
        rho1, rho2 = (rho(m, at["n"], at["kind"]) for m in (1, 2))
        bracket = rho1 + (1 - c) * rho2 * derived.theta**2 / derived.b
        printed = {
            "a": s.V * derived.b ** (1 - c) / (s.Delta * Gamma(1 - c) * bracket),
            "mu": s.M / s.Delta - rho1 * derived.theta * s.V / (s.Delta * bracket),
            "theta": np.sign(s.SK) * abs(derived.theta),
        }
        for name, value in printed.items():
            yield Trial({"sample": s.name, "estimate": name} | at, value, getattr(derived, name))


@claim("(5.1.5)", "Proposition 4: the left side vanishes at the estimate of theta", correction=_QUOTIENTS)
def theta_equation(d: Derived) -> Iterator[Trial]:
    for at, _, printed, mended in _printed_and_mended(d):
        yield Trial(at, printed[1], 0, mended=mended[1], margin=1e-8)


def existence_bound(c: float, n: float, kind: str) -> float:
    """What [EK] / [SK]**2 is to exceed, in the proof of Proposition 4."""
    return (3 - c) / (2 - c) * rho(4, n, kind) * rho(2, n, kind) / rho(3, n, kind) ** 2


def kurtosis_over_squared_skewness(d: Derived, regulation: dict[str, Any]) -> Function:
    """[EK] / [SK]**2 of the derived model as a function of theta / sqrt(b), on which alone it depends."""

    def quotient(theta: float) -> float:
        K = d.gaussian_cumulant({"a": 1, "b": 1} | regulation, 0, theta)
        return excess_kurtosis(K) / skewness(K) ** 2

    return quotient


def solutions(values: np.ndarray, target: float) -> int:
    return int(np.count_nonzero(np.diff(values > target)))


THETAS = np.geomspace(0.01, 1000, 60)


@claim(
    "Section 5.1",
    "the estimates of Proposition 4 are (generally) unique",
    correction="there can be two when [EK] / [SK]**2 is just below the bound in the proof",
)
def uniqueness(d: Derived) -> Iterator[Trial]:
    for at in cases(c=(0, 0.5), kind=("II", "III"), n=(0, 0.5, 3)):
        quotient, bound = kurtosis_over_squared_skewness(d, at), existence_bound(**at)
        values = np.array([quotient(theta) for theta in THETAS])
        for target in (quotient(0.5), quotient(9)):
            place = at | {"[EK] / [SK]**2": target, "bound": bound}
            yield Trial(place, 1, solutions(values, target), excluded=target < bound)


@claim(
    "Section 6",
    "the estimate of lambda grows geometrically (5% a degree or more) for every type",
    correction="for type III it grows linearly",
)
def intensity_growth(d: Derived) -> Iterator[Trial]:
    def factor_per_degree(n: int, kind: str) -> float:
        return float(
            SP500.jump_diffusion(d, n=n + 1, kind=kind).lam / SP500.jump_diffusion(d, n=n, kind=kind).lam
        )

    for kind in KINDS:
        factor = limit(*(factor_per_degree(n, kind) for n in (4, 8, 16)))
        at = {"limit of": "lambda(n + 1) / lambda(n)", "sample": SP500.name, "kind": kind}
        yield Trial(at, 1.05, factor, relation=">=", excluded=kind == "III")
