"""Moments from the cumulants, in mpmath where those leave the range of doubles though the result need not."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from ..._precision import working
from ..._seam.marginal import Described

_SAFE = 1e-280


def deviation(process: Described, t: float) -> float:
    return _from_cumulants(lambda variance: variance**0.5, process, [2], t)


def standardised_cumulant(process: Described, m: int, t: float) -> float:
    """The skewness for `m` = 3 and the excess kurtosis for 4."""
    return _from_cumulants(lambda variance, k: k / variance / variance ** (m / 2 - 1), process, [2, m], t)


def raw_moment(process: Described, order: int, t: float) -> float:
    return _from_cumulants(moment_from, process, range(1, order + 1), t)


def moment_from(*cumulants: Any) -> Any:
    """The moment whose order is the number of these cumulants."""
    moments = [1.0]
    for m in range(len(cumulants)):
        moments.append(sum(math.comb(m, k) * cumulants[k] * moments[m - k] for k in range(m + 1)))
    return moments[-1]


def _from_cumulants(
    combine: Callable[..., Any], process: Described, orders: Iterable[int], t: float
) -> float:
    cumulants = {m: _in_doubles(process, m, t) for m in orders}
    if None not in cumulants.values():
        return float(combine(*cumulants.values()))
    precise = process._at(t).precise
    assert precise
    with working(17):
        return float(combine(*(value or precise.cumulant(m) for m, value in cumulants.items())))


def _in_doubles(process: Described, m: int, t: float) -> Any:
    try:
        value = process.cumulant(m, t)
    except ArithmeticError:
        return None
    return value if _SAFE < abs(value) < 1 / _SAFE else None
