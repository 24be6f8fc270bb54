"""References for several assets on one clock."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

from mpmath import mp

from .case import Case, Expected, of_terms
from .normal import normal_exponent

Polynomial = dict[frozenset[str], Any]  # in variables whose squares are 0


def _point(i: Any) -> Any:
    return (3 - 2 * i + (i % 3) * 1j) / 16


def _mu(i: Any) -> Any:
    return (2 * i - 5) / 4


def _theta(i: Any) -> Any:
    return (7 - 3 * i) / 8


def _covariance(i: Any, j: Any) -> Any:
    return (-1) ** (i + j) * min(i, j) / 2


def _own(i: Any, u: Any) -> Any:
    return u * (u + i) * (u - 2)


# The arguments that the grid gives. Doubles hold their values exactly.
OF_ASSETS = {"point": _point, "mu": _mu, "theta": _theta, "covariance": _covariance, "own": _own}


def _transform(case: Case) -> Expected:
    """B is made of independent motions, and each of those is integrated by itself."""
    assets = range(1, int(case.d) + 1)
    points = [mp.mpmathify(case.point(i)) for i in assets]
    variances, directions = mp.eigsy(mp.matrix([[case.covariance(i, j) for j in assets] for i in assets]))
    rate = mp.fdot(points, map(case.theta, assets)) - mp.fsum(
        normal_exponent(case, mp.sqrt(variance) * mp.fdot(points, directions.column(place)), 0)
        for place, variance in enumerate(variances)
    )
    drift = case.t * mp.fdot(points, map(case.mu, assets))
    return of_terms(-drift, case.exponent(rate), *map(case.own, assets, points))


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    product: Polynomial = {}
    for left, one in first.items():
        for right, other in second.items():
            if not left & right:
                product[left | right] = product.get(left | right, 0) + one * other
    return product


def _cumulant(letters: str, case: Case) -> Expected:
    """The coefficient of the product of all the variables, in the clock's series at the quadratic."""
    inner = {frozenset(letter): case.given[f"theta_{letter}"] for letter in letters}
    inner |= {frozenset(pair): case.given[f"covariance_{''.join(pair)}"] for pair in combinations(letters, 2)}

    def coefficient(measure: Callable[[Any], Any]) -> Any:
        total = measure(case.own) + measure(case.given.get("mu_i", 0) * case.t)
        power: Polynomial = {frozenset(): mp.one}
        for count in range(1, len(letters) + 1):
            power = _times(power, {key: measure(value) / count for key, value in inner.items()})
            total += measure(case.cumulant(count)) * power.get(frozenset(letters), 0)
        return total

    return Expected(coefficient(mp.mpmathify), coefficient(abs))


MULTIVARIATE: dict[str, Callable[[Case], Any]] = {
    "multivariate_log_laplace": _transform,
    **{f"multivariate_cumulant_{order}": partial(_cumulant, "ijkl"[:order]) for order in (1, 2, 3, 4)},
}
