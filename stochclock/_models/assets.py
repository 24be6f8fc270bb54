"""Checks of what is given for each of several assets."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from .. import _checks as checks
from .._arrays import Floats, real_array
from .._wording import counted, listed

MOST_ASSETS = 500
_LARGEST_WEIGHT = 1e30  # the portfolio's clock grows as its square, and its cumulants must fit in doubles
_SINGULAR = 1e-12  # the least eigenvalue of a correlation matrix
_ROUNDING = 1e-12  # the asymmetry that a computed correlation may have

Names = tuple[str, ...] | None


def require_few(count: int) -> None:
    if count > MOST_ASSETS:
        raise ValueError(f"there are {count:,} assets, and the limit is {MOST_ASSETS}")


def keys_of(table: Any) -> list[Any]:
    """A frame's columns, or the keys of a mapping or a Series."""
    if hasattr(type(table), "columns"):
        return list(table.columns)
    return list(table.keys()) if hasattr(type(table), "keys") else []


def labels_of(table: Any, known: Sequence[str] = ()) -> Names:
    """Its keys as text. A plain count from 0 names nothing, unless those are `known` names."""
    keys = keys_of(table)
    if not keys or not all(isinstance(key, str | Integral | tuple) for key in keys):
        return None
    labels = tuple(map(str, keys))
    return None if keys == list(range(len(keys))) and not set(labels) <= set(known) else labels


def checked_names(names: Any, count: int) -> Names:
    if names is None:
        return None
    names = tuple(names) if isinstance(names, Iterable) and not isinstance(names, str) else ()
    if len(names) != count or not all(isinstance(name, str) for name in names):
        raise ValueError(f"names must be {counted(count, 'string')}, one for each asset")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise ValueError(f"the asset {checks.shown(name)} is given {times} times; give each once")
    return tuple(map(str, names))


def shown_assets(places: Iterable[int], names: Names) -> str:
    return listed(checks.shown(names[place]) if names else place + 1 for place in places)


def by_asset(
    name: str,
    values: Any,
    count: int,
    names: Names,
    absent: float | None = None,
    convert: Callable[[str, Any], Floats] = checks.reals,
) -> Floats:
    """An array with the assets along its last axis. Labelled `values` are matched with `names`, if there are such.

    `absent` stands for an asset that the labels leave out.
    """
    if names and (labels := labels_of(values, names)):
        checked_names(labels, len(labels))
        if unknown := [label for label in labels if label not in names]:
            raise ValueError(f"{name} has {checks.shown(unknown[0])}, but the assets are {listed(names, 20)}")
        if absent is None and (lacking := [each for each in names if each not in labels]):
            raise ValueError(f"{name} lacks the asset {checks.shown(lacking[0])}")
        keys = dict(zip(labels, keys_of(values), strict=True))
        columns = [convert(name, values[keys[each]] if each in keys else absent) for each in names]
        values = np.stack(np.broadcast_arrays(*columns), axis=-1)
    elif isinstance(values, dict):
        if names:
            raise ValueError(f"{name} names none of the assets, which are {listed(names, 20)}")
        raise ValueError(f"{name} goes by name only if the assets have names; give a list")
    array = convert(name, values)
    if array.shape[-1:] != (count,):
        raise ValueError(
            f"{name} must have a value for each of {counted(count, 'asset')}, not shape {array.shape}"
        )
    return array


def checked_vector(name: str, values: Any, count: int, names: Names, absent: float | None = None) -> Floats:
    vector = by_asset(name, values, count, names, absent).copy()
    if vector.ndim != 1 or not np.isfinite(vector).all():
        raise ValueError(f"{name} must be {counted(count, 'finite number')}, one for each asset")
    vector.flags.writeable = False
    return vector


def checked_weights(weights: Any, count: int, names: Names, name: str = "weights") -> Floats:
    """None stands for equal weights that add up to 1."""
    vector = checked_vector(
        name, [1 / count] * count if weights is None else weights, count, names, absent=0.0
    )
    if not vector.any():
        raise ValueError(f"{name} must not all be 0")
    if not 1 / _LARGEST_WEIGHT <= (largest := np.abs(vector).max()) <= _LARGEST_WEIGHT:
        raise ValueError(f"the largest of {name} must have a size from 1e-30 to 1e30, not {largest:g}")
    return vector


def square(covariance: Any) -> Floats:
    matrix = real_array("covariance", covariance, checks.MOST_VALUES)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise ValueError(f"covariance must be a square matrix, not of shape {matrix.shape}")
    require_few(len(matrix))
    return matrix


def checked_covariance(matrix: Floats, names: Names, what: str = "covariance") -> Floats:
    """Symmetric to the last bit, and positive definite."""
    if not np.isfinite(matrix).all():
        raise ValueError(f"{what} must hold finite numbers only")
    if (still := np.flatnonzero(np.diag(matrix) <= 0)).size:
        cause = "singular" if matrix[still[0], still[0]] == 0 else "not positive definite"
        raise ValueError(
            f"{what} is {cause}: asset {shown_assets(still[:1], names)} has no positive variance"
        )
    unit = correlation(matrix)
    if (gaps := np.abs(unit - unit.T)).max() > _ROUNDING:
        row, column = np.unravel_index(np.argmax(gaps), gaps.shape)
        raise ValueError(
            f"{what} is not symmetric: it has {float(matrix[row, column])} in row {row + 1}, column {column + 1}, "
            f"but {float(matrix[column, row])} in row {column + 1}, column {row + 1}"
        )
    variances, directions = np.linalg.eigh(unit)
    if variances[0] < _SINGULAR:
        raise ValueError(f"{what} is {_defect(variances[0], np.abs(directions[:, 0]).tolist(), names)}")
    symmetric = matrix / 2 + matrix.T / 2
    symmetric.flags.writeable = False
    return symmetric


def correlation(covariance: Floats) -> Floats:
    deviations = np.sqrt(np.diag(covariance))
    return covariance / deviations / deviations[:, None]


def _defect(variance: float, shares: Sequence[float], names: Names) -> str:
    assets = shown_assets((place for place, share in enumerate(shares) if share > 1e-4), names)
    if variance < -_SINGULAR:
        return f"not positive definite: a portfolio of the assets {assets} would have a negative variance"
    return f"singular: one of the assets {assets} is a repeat or a combination of the others"
