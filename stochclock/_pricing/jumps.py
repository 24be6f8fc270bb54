"""The jumps of a clock whose transform is entire. Its package does not list them, but its cumulants tell."""

import math
from functools import lru_cache
from typing import NamedTuple

from .._models.clocks import Clock, Poisson
from .._packages import import_package
from .._precision import working

_MOST_ATOMS = 8


class Jumps(NamedTuple):
    """`parts` are Poisson clocks that add up to the clock, if there are such.

    `sizes` has the signed largest jump of each; without parts, the size of the clock's large jumps.
    """

    parts: tuple[Poisson, ...]
    sizes: tuple[float, ...]


@lru_cache(maxsize=32)
def jumps_of(clock: Clock, weight: float) -> Jumps:
    """Of `weight` times the clock."""
    factor = weight * float(clock._kernels.largest_multiplier(clock.n, clock.kind))
    if isinstance(clock, Poisson):
        return Jumps((clock,), (factor / clock.b,))
    base = clock.regulate(clock.kind, 0)
    atoms = _atoms(base) if math.isfinite(clock._jump_rate) else []
    if not atoms:
        return Jumps((), (factor * base.cumulant(3) / base.cumulant(2),))
    # A package with kinds of its own has the built-in clocks too.
    package = clock.package if clock.package and "poisson" in import_package(clock.package).CLOCKS else None
    parts = tuple(
        Poisson(rate, 1 / size, kind=clock.kind, n=clock.n, package=package) for size, rate in atoms
    )
    return Jumps(parts, tuple(factor / part.b for part in parts))


def _atoms(base: Clock) -> list[tuple[float, float]]:
    """The sizes and rates of a Levy measure with few atoms, by Prony's method: cumulants are its moments."""
    with working(150) as mp:
        cumulants = [base._precise_evaluator.cumulant(m + 1, **base._arguments) for m in range(3)]
        unit = cumulants[2] / cumulants[1]
        for count in range(1, _MOST_ATOMS + 1):
            orders = range(len(cumulants), 2 * count + 1)
            cumulants += [base._precise_evaluator.cumulant(m + 1, **base._arguments) for m in orders]
            moments = [value / cumulants[0] / unit**m for m, value in enumerate(cumulants)]
            hankel = mp.matrix([moments[row : row + count] for row in range(count)])
            recurrence = list(mp.lu_solve(hankel, moments[count : 2 * count]))
            if abs(mp.fdot(recurrence, moments[count : 2 * count]) / moments[2 * count] - 1) > 1e-80:
                continue
            companion = mp.matrix([*mp.eye(count).tolist()[1:], recurrence])
            sizes = [mp.re(root) for root in mp.eig(companion)[0]]
            shares = mp.lu_solve(
                mp.matrix([[size**m for size in sizes] for m in range(count)]), moments[:count]
            )
            pairs = zip(sizes, shares, strict=True)
            return [
                (float(size * unit), float(share * cumulants[0] / (size * unit))) for size, share in pairs
            ]
    return []
