"""The points at which a formula is certified: its domain's edges, and magnitudes between them.

Every number is a double, so that both back ends and the enclosure are given the same point.
"""

import math
from collections.abc import Iterator
from itertools import cycle, product
from typing import Any

import sympy as sp

from derivations import Formula

from .multipliers import MULTIPLIERS

_MAIN_FORMULAS = ("kernels.rho", "poisson.log_laplace", "tempered_stable.log_laplace")
_DEGREES = (0, 2.0**-20, 0.5, 1, 2, 3.75, 12, 100)
_ORDERS = (1, 0, 4, 3, 0.5, 40, 2, 1000, 2.5)
_FAMILIES = (0, 0.25, 2.0**-30, 0.5, 1 - 2.0**-10)
_SIZES = {"a": 1.25, "lam": 3.5, "b": 4.0, "t": 0.75}

# u in units of b over the largest V, where -1 is the abscissa of the tempered stable clock.
_POINTS: dict[str, tuple[complex, ...]] = {
    "poisson": (2.5, 1e-12j, -20.0, 3 + 40j, 1e6, 0.0, -4 - 9j, 0.375, 2000j),
    "tempered_stable": (2.5, 1e-12j, -0.96875, 3 - 40j, 1e12, -1.0, -3 + 2.0**-10 * 1j, 0.0, 0.25 + 0.25j),
}


def _within(formula: Formula, name: str, candidates: tuple[float, ...]) -> list[float]:
    """The candidates in the domain of an argument, or the one value that the formula is special to."""
    if name in formula.fixed:
        return [float(formula.fixed[name])]
    domain = next(argument.domain for argument in formula.arguments if argument.name == name)
    return [value for value in candidates if sp.Rational(value) in domain]


def _argument(z: complex, *, kind: str, n: float) -> complex:
    unit = _SIZES["b"] * (math.gamma(n + 1) if kind == "III" else 1)
    # The abscissa itself is left out where it is no double, or the transform is infinite or nearly so there.
    if z == -1 and ((kind == "III" and n not in (0, 1, 2, 12)) or n < 0.5):
        z = -0.75
    return z * unit


def grid(formula: Formula) -> Iterator[dict[str, Any]]:
    """Arguments for `formula`. Kinds and degrees come in pairs, while the other arguments take turns.

    A main formula gets every pair; one that rests on it, or on the same quadrature, every third.
    """
    kinds = [kind for kind in formula.fixed.get("kind", MULTIPLIERS) if kind in MULTIPLIERS]
    pairs = list(product(kinds, _within(formula, "n", _DEGREES)))
    if formula.id not in _MAIN_FORMULAS and len(pairs) > len(_DEGREES):
        pairs = pairs[1::3]
    if formula.quantity == "rho":
        is_exact = formula.module == "exact" or formula.name == "rho_i"  # high orders would take minutes
        orders = cycle(_within(formula, "m", _ORDERS[:4] if is_exact else _ORDERS))
        points = [{"m": next(orders), "n": n, "kind": kind} for kind, n in pairs for _ in range(2)]
    else:
        points = list(_transform_points(formula, pairs))
    for point in points:
        yield {argument.name: point[argument.name] for argument in formula.arguments}


def _transform_points(formula: Formula, pairs: list[tuple[str, float]]) -> Iterator[dict[str, Any]]:
    arguments = _POINTS[formula.module]
    if formula.quantity == "laplace":
        arguments = tuple(z for z in arguments if z.real > -5 and abs(z) < 1e9)
    families = _within(formula, "c", _FAMILIES) if formula.module == "tempered_stable" else [None]
    count = max(len(pairs), len(arguments))
    for _, (kind, n), z, c in zip(range(count), cycle(pairs), cycle(arguments), cycle(families)):
        yield _SIZES | {"u": _argument(z, kind=kind, n=n), "c": c, "n": n, "kind": kind}
