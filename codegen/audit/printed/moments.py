"""Section 2.3: cumulants, skewness and kurtosis, and how they grow with the degree."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from math import inf, log, sqrt

from scipy.special import poch

from ..claims import Trial, claim
from ..derived import Derived, statistics
from .notation import DEGREES, KINDS, TEMPERED_STABLE, TIME, C, Gamma, cases, limit, regulated, rho

_LARGE_DEGREES = (200, 400, 800)


@claim("(2.3.1)", "Corollary 2: the cumulants")
def corollary_2(d: Derived) -> Iterator[Trial]:
    K = d.cumulant(TEMPERED_STABLE, TIME)
    for clock, m in product(regulated(TEMPERED_STABLE), (1, 2, 5)):
        printed = rho(m, clock["n"], clock["kind"]) * K(m)
        yield Trial(clock | {"m": m, "t": TIME}, printed, d.cumulant(clock, TIME)(m))


@claim("(2.3.2)", "the integral C(m, n), which is rational at whole degrees")
def sequence_c(d: Derived) -> Iterator[Trial]:
    for at in cases(m=(1, 2, 3, 4), n=(1, 2, 5)):
        yield Trial(at, C(**at), d.exact.C(**at))


def _relations(d: Derived, kind: str, factors: Callable[[float], list[float]]) -> Iterator[Trial]:
    base = statistics(d.cumulant(TEMPERED_STABLE, TIME))
    for n in DEGREES:
        clock = TEMPERED_STABLE | {"kind": kind, "n": n}
        derived = statistics(d.cumulant(clock, TIME))
        for name, factor in zip(base, factors(n), strict=True):
            yield Trial(clock | {"statistic": name}, factor * base[name], derived[name])


@claim("(2.3.3)", "mean, variance, skewness and kurtosis of type I")
def type_one_statistics(d: Derived) -> Iterator[Trial]:
    return _relations(d, "I", lambda n: [C(1, n), C(2, n), C(3, n) / C(2, n) ** 1.5, C(4, n) / C(2, n) ** 2])


@claim("Section 2.3", "the series for the kernel of type I")
def kernel_series(d: Derived) -> Iterator[Trial]:
    for n, s in product(DEGREES, (0.1, 0.8)):
        series = sum((-log(s)) ** k / poch(n, k + 1) for k in range(40))
        printed = s * (-log(s)) ** n / Gamma(n) * series
        yield Trial({"n": n, "s": s}, printed, d.kernels.multiplier_quantile(1 - s, n, "I"))


@claim("(2.3.4)", "the order of C(m, n): the power of n beside (m / (m + 1))**(m n)")
def order_of_c(d: Derived) -> Iterator[Trial]:
    def power(m: int, n: int) -> float:
        early, late = (d.exact.C(m, k) / Fraction(m, m + 1) ** (m * k) for k in (n // 2, n))
        return log(late / early) / log(2)

    for m in (1, 2, 3, 4):
        yield Trial({"m": m}, (1 - m) / 2, limit(*(power(m, n) for n in _LARGE_DEGREES)), margin=0.05)


@claim("Section 2.3", "C(1, n) = 2**-n")
def first_moment_halves(d: Derived) -> Iterator[Trial]:
    for n in DEGREES:
        yield Trial({"n": n}, 2**-n, d.kernels.rho(1, n, "I"))


@claim(
    "Section 2.3, Table 6",
    "type I skewness and kurtosis grow faster than exponentially",
    correction="the factor per degree tends to 729/512 for skewness and (6/5)**4 for kurtosis",
)
def type_one_growth(d: Derived) -> Iterator[Trial]:
    def factor_per_degree(m: int, n: int) -> float:
        top, bottom = (float(d.exact.C(k, n + 1) / d.exact.C(k, n)) for k in (m, 2))
        return float(top / bottom ** (m / 2))

    for name, m, mended in (("skewness", 3, 729 / 512), ("excess kurtosis", 4, (6 / 5) ** 4)):
        derived = limit(*(factor_per_degree(m, n) for n in _LARGE_DEGREES))
        yield Trial({"limit of": f"{name}(n + 1) / {name}(n)"}, inf, derived, mended=mended, tolerance=1e-3)


@claim("(2.3.5)", "mean, variance, skewness and kurtosis of type II")
def type_two_statistics(d: Derived) -> Iterator[Trial]:
    return _relations(d, "II", lambda n: [1 / 2**n, 1 / 3**n, (3 * sqrt(3) / 4) ** n, (9 / 5) ** n])


@claim("(2.3.6)", "mean, variance, skewness and kurtosis of type III")
def type_three_statistics(d: Derived) -> Iterator[Trial]:
    def factors(n: float) -> list[float]:
        location_and_scale = [1 / Gamma(n + 2), 1 / ((2 * n + 1) * Gamma(n + 1) ** 2)]
        return [*location_and_scale, (2 * n + 1) ** 1.5 / (3 * n + 1), (2 * n + 1) ** 2 / (4 * n + 1)]

    return _relations(d, "III", factors)


@claim(
    "Section 2.3, Table 6",
    "type III skewness and kurtosis grow more slowly than linearly",
    correction="the kurtosis grows linearly, like n + 3/4",
)
def type_three_growth(d: Derived) -> Iterator[Trial]:
    for name, mended in (("skewness", 0), ("kurtosis", 1)):
        factor = getattr(d.kernels, f"{name}_factor")
        slope = limit(*(factor(n, "III") / n for n in (25, 50, 100)))
        yield Trial({"limit of": f"{name} factor / n"}, 0, slope, mended=mended, margin=0.01)


@claim(
    "Section 2.3",
    "type I enlarges skewness and kurtosis the most",
    correction="this holds from n = 1 on",
)
def type_one_enlarges_most(d: Derived) -> Iterator[Trial]:
    for name, n, other in product(("skewness", "kurtosis"), (*DEGREES, 1.05, 100), KINDS[1:]):
        factor = getattr(d.kernels, f"{name}_factor")
        at = {"quotient": f"{name} factor of type I over type {other}", "n": n}
        yield Trial(at, 1, factor(n, "I") / factor(n, other), relation=">=", excluded=n < 1)
