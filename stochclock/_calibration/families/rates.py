"""The chain rule from a model's parameters to its family's coordinates."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._arrays import Floats

# For each parameter, by its path in the model, its derivative in each coordinate.
Rates = dict[str, Floats]


def along(gradient: Mapping[str, Any], rates: Rates) -> Any:
    """The derivatives in the coordinates, on a new first axis, from those that `Process._gradient` gives."""
    value = gradient["value"]
    slopes = np.zeros((len(next(iter(rates.values()))), *value.shape), value.dtype)
    for path, rate in rates.items():
        for axis in np.flatnonzero(rate):
            slopes[axis] += rate[axis] * gradient[path]
    return slopes


def within(path: str, rates: Rates) -> Rates:
    """Those of a part, as the whole knows them."""
    return {f"{path}.{name}": rate for name, rate in rates.items()}
