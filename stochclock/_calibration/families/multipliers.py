"""How much a regulation shrinks the jumps, which coordinates allow for."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._grid import HIGHEST_DEGREE
from ..._packages import package_module

_DIFFERENCE = 1e-5


class Multipliers(NamedTuple):
    largest: float
    mean: float  # of V over the largest
    shrinkage: float  # the same, weighted by size


@lru_cache(maxsize=64)
def multipliers(kind: str, n: float, package: Path | None) -> Multipliers:
    kernels = package_module(package, "numpy.kernels")
    largest = float(kernels.largest_multiplier(n, kind))
    first, second = kernels.average(lambda v: (v / largest) ** np.array([[1], [2]]), n, kind)
    return Multipliers(largest, float(first), float(second / first))


def log_slopes(kind: str, n: float, package: Path | None) -> Multipliers:
    """The derivatives of their logarithms in n."""
    low, high = max(n - _DIFFERENCE, 0), min(n + _DIFFERENCE, HIGHEST_DEGREE)
    ratios = np.divide(multipliers(kind, high, package), multipliers(kind, low, package))
    return Multipliers(*np.log(ratios) / (high - low))
