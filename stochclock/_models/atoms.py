"""The jumps of a clock whose transform is entire. Its package does not list them, but its cumulants tell."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from .._precision import working
from .._seam.jumps import Jumps

_MOST_ATOMS = 8


@lru_cache(maxsize=32)
def atoms_of(base: Jumps) -> list[tuple[float, float]]:
    """The sizes and rates of an unregulated clock's jumps, if they have a few sizes only."""
    if math.isfinite(base.abscissa) or math.isinf(base.rate):
        return []
    mean, variance = map(base.function("cumulant"), (1, 2))
    if abs(variance * base.rate / mean / mean - 1) < 1e-14:  # the sizes do not vary
        return [(float(mean / base.rate), base.rate)]
    with suppress(ValueError):  # which the density of atoms alone raises
        if (density := base.function("levy_density")) and density(base.size * np.geomspace(0.01, 3, 9)).any():
            return []
    return _by_prony(base.function("cumulant", "mpmath"))


def _by_prony(cumulant: Callable[[int], Any]) -> list[tuple[float, float]]:
    """The cumulants are the moments of the Levy measure."""
    with working(150) as mp:
        cumulants = [cumulant(m + 1) for m in range(3)]
        unit = cumulants[2] / cumulants[1]
        for count in range(1, _MOST_ATOMS + 1):
            orders = range(len(cumulants), 2 * count + 1)
            cumulants += [cumulant(m + 1) for m in orders]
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
