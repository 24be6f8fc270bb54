"""Appendix B: regulation that keeps the clock's mean and variance."""

from collections.abc import Iterator
from math import sqrt
from typing import Any

from ..claims import Trial, claim
from ..derived import Derived, excess_kurtosis, skewness
from .notation import DEGREES, KINDS, TEMPERED_STABLE, TIME, Gamma, cases, regulated, rho

a, b, c = TEMPERED_STABLE.values()


@claim("Appendix B", "the clock's mean and variance, and their quotient under regulation")
def mean_and_variance(d: Derived) -> Iterator[Trial]:
    K = d.cumulant(TEMPERED_STABLE, TIME)
    yield Trial(TEMPERED_STABLE | {"m": 1}, Gamma(1 - c) * a * TIME / b ** (1 - c), K(1))
    yield Trial(TEMPERED_STABLE | {"m": 2}, Gamma(2 - c) * a * TIME / b ** (2 - c), K(2))
    for clock in regulated(TEMPERED_STABLE):
        K, (rho1, rho2, _, _) = d.cumulant(clock, TIME), _rhos(clock)
        yield Trial(clock, (1 - c) * rho2 / (b * rho1), K(2) / K(1))


def _rhos(clock: dict[str, Any]) -> list[float]:
    return [rho(m, clock["n"], clock["kind"]) for m in (1, 2, 3, 4)]


def _preserving(d: Derived, clock: dict[str, Any]) -> dict[str, float]:
    return dict(d.tempered_stable.preserving_parameters(**clock)._asdict())


@claim("Appendix B", "rho(m, n) lies in (0, 1]", correction="for type III this needs n >= 1")
def rho_at_most_one(d: Derived) -> Iterator[Trial]:
    for at in cases(m=(1, 4, 20), n=DEGREES, kind=KINDS):
        yield Trial(at, 1, d.kernels.rho(**at), relation="<=", excluded=at["kind"] == "III" and at["n"] < 1)


@claim("Appendix B", "the a_n and b_n that keep the mean and variance")
def preserving_parameters(d: Derived) -> Iterator[Trial]:
    for clock in regulated(TEMPERED_STABLE):
        (rho1, rho2, _, _), derived = _rhos(clock), _preserving(d, clock)
        yield Trial(clock | {"parameter": "a"}, rho2 ** (1 - c) / rho1 ** (2 - c) * a, derived["a"])
        yield Trial(clock | {"parameter": "b"}, rho2 / rho1 * b, derived["b"])


@claim(
    "Appendix B",
    "the clock's skewness and kurtosis at time t, in terms of a and b",
    correction="a stands for a t; t cancels from the factors that follow, so they hold",
)
def skewness_at_time_t(d: Derived) -> Iterator[Trial]:
    def printed(a: float) -> list[tuple[Any, float]]:
        variance = Gamma(2 - c) * a / b ** (2 - c)
        return [
            (skewness, Gamma(3 - c) * a / b ** (3 - c) / variance**1.5),
            (skewness, (2 - c) / (sqrt(Gamma(2 - c)) * sqrt(a) * b ** (c / 2))),
            (excess_kurtosis, Gamma(4 - c) * a / b ** (4 - c) / variance**2),
            (excess_kurtosis, (3 - c) * (2 - c) / (Gamma(2 - c) * a * b**c)),
        ]

    for t in (1, TIME):
        for (statistic, value), (_, mended) in zip(printed(a), printed(a * t), strict=True):
            at = TEMPERED_STABLE | {"t": t, "statistic": statistic.__name__}
            yield Trial(at, value, statistic(d.cumulant(TEMPERED_STABLE, t)), mended=mended)


@claim("Appendix B", "the factors of skewness and kurtosis, before and after regulation")
def preserving_factors(d: Derived) -> Iterator[Trial]:
    base = d.cumulant(TEMPERED_STABLE, TIME)
    for clock in regulated(TEMPERED_STABLE):
        (rho1, rho2, rho3, rho4), adjusted = _rhos(clock), _preserving(d, clock)
        before, after = d.cumulant(adjusted, TIME), d.cumulant(clock | adjusted, TIME)
        for statistic, factor, K in (
            (skewness, rho1 / sqrt(rho2), before),
            (excess_kurtosis, rho1**2 / rho2, before),
            (skewness, rho1 * rho3 / rho2**2, after),
            (excess_kurtosis, rho1**2 * rho4 / rho2**3, after),
        ):
            yield Trial(clock | {"statistic": statistic.__name__}, factor * statistic(base), statistic(K))
