"""References for processes made from processes. Cumulants come from power series, multiplied out."""

from collections.abc import Callable, Sequence
from typing import Any

from mpmath import mp

from .case import Case, Expected, of_terms

Series = list[Any]  # of a cumulant generating function, lowest coefficient first


def _series(cumulant: Callable[[int], Any], order: int) -> Series:
    return [mp.zero, *(cumulant(i) / mp.factorial(i) for i in range(1, order + 1))]


def _times(first: Series, second: Series) -> Series:
    return [mp.fdot(first[: i + 1], reversed(second[: i + 1])) for i in range(len(first))]


def _exponential(series: Series) -> Series:
    found = [mp.one]
    for n in range(1, len(series)):
        found.append(mp.fsum(i * series[i] * found[n - i] for i in range(1, n + 1)) / n)
    return found


def _logarithm(series: Series) -> Series:
    found = [mp.zero]
    for n in range(1, len(series)):
        found.append(series[n] - mp.fsum(i * found[i] * series[n - i] for i in range(1, n)) / n)
    return found


def _sum_cumulant(case: Case) -> Expected:
    """By way of the moments, which multiply as series."""
    order = int(case.m)
    with mp.extradps(3 * order):
        moments = _times(*(_exponential(_series(part, order)) for part in (case.first, case.second)))
        value = _logarithm(moments)[-1] * mp.factorial(order)
    return Expected(value, abs(case.first(order)))


def _substituted(outer: Sequence[Series], inner: Series) -> Any:
    """The last coefficient of the sum of outer[k] * inner**k, by Horner's rule."""
    total = outer[-1]
    for series in reversed(outer[:-1]):
        total = [a + b for a, b in zip(_times(total, inner), series, strict=True)]
    return total[-1]


def _composed_cumulant(case: Case, coefficient: Callable[[int, int], Any]) -> Expected:
    """`coefficient(k, j)` is that of inner**k * z**j. Where terms differ in sign, their sizes are the scale."""
    order = int(case.m)
    inner = _series(case.inner, order)
    outer = [
        [coefficient(k, j) / mp.factorial(k) if 0 < k + j <= order else mp.zero for j in range(order + 1)]
        for k in range(order + 1)
    ]
    scale = _substituted([[abs(term) for term in series] for series in outer], [abs(term) for term in inner])
    return Expected(_substituted(outer, inner) * mp.factorial(order), scale * mp.factorial(order))


def _power_of_growth(case: Case) -> Expected:
    """Of a stable process on a stable clock, between two points."""
    near, far = (abs(mp.mpc(0, size) ** case.inner) ** case.given["clock"] for size in (3, 6))
    return Expected(mp.log(far / near, 2), 1e-9)


# `case.clock` is a module's clock, so the argument of that name is read from `given`.
COMPOSITIONS: dict[str, Callable[[Case], Any]] = {
    "sum_log_laplace": lambda c: of_terms(c.first(c.u), c.second(c.u)),
    "sum_cumulant": _sum_cumulant,
    "time_changed_log_laplace": lambda c: c.given["clock"](-c.inner(c.u)),
    "time_changed_cumulant": lambda c: _composed_cumulant(c, lambda k, j: 0 if j else c.given["clock"](k)),
    "time_changed_blumenthal_getoor": _power_of_growth,
    "leveraged_log_laplace": lambda c: c.joint(-c.inner(c.u), c.leverage * c.u),
    "leveraged_cumulant": lambda c: _composed_cumulant(
        c, lambda k, j: c.joint(k, j) * c.leverage**j / mp.factorial(j)
    ),
    "sato_log_laplace": lambda c: of_terms(c.exponent(c.t**c.H * c.u), -c.exponent(c.s**c.H * c.u)),
    "sato_cumulant": lambda c: c.cumulant(int(c.m)) * ((c.t**c.H) ** c.m - (c.s**c.H) ** c.m),
}
