"""How many ordinary points a closed form answers by itself in NumPy."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from derivations import Formula

from ..loading import function_of, module_of
from .grids import in_units, plain_point
from .trials import NUMPY_TOLERANCE, Bench

DEGREES = (1, 2, 4, 10)
_POINTS = 400


def _settings(formula: Formula, bench: Bench) -> Iterator[dict[str, Any]]:
    """With u or z at its unit."""
    for degree in DEGREES if any(a.name == "n" for a in formula.arguments) else [None]:
        point = plain_point(formula, bench.references, {"u": 1, "z": 1, "n": degree})
        yield in_units(formula, point, bench.references)


def own_share(bench: Bench, formula: Formula) -> tuple[float, dict[str, Any] | None]:
    """The least over the degrees, for sizes from 1e-3 to 1e3 in all directions; and a point in doubt, if any.

    An answer counts unless it differs from the package's own integral. Then the references have to say which is wrong.
    """
    form, name = function_of(bench.package, "numpy", formula), formula.arguments[0].name
    integral = getattr(module_of(bench.package, "numpy", formula.module), f"{formula.quantity}_integral")
    fixed = {key: value[0] if key == "kind" else float(value) for key, value in formula.fixed.items()}
    steps = np.arange(_POINTS) + 0.5
    spiral = 10 ** (6 * steps / _POINTS - 3) * (
        np.exp(2j * np.pi * steps * (5**0.5 - 1) / 2) if name == "u" else 1
    )
    shares, worst, doubtful = [], NUMPY_TOLERANCE, None
    for setting in _settings(formula, bench):
        points = setting.pop(name) * spiral
        values = form(points, **setting, fallback=False)
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            others = integral(points, **setting, **fixed)
            differences = np.nan_to_num(np.abs(values - others) / np.maximum(np.abs(others), 1e-290))
        shares.append(float(np.mean(~np.isnan(values) & (differences <= NUMPY_TOLERANCE))))
        if differences.max() > worst:
            worst, doubtful = differences.max(), setting | {name: points[differences.argmax()].item()}
    return min(shares), doubtful
