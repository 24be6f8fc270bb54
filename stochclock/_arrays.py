"""Array types, the conversion of a caller's numbers, and products on one thread."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

EPSILON = float(np.finfo(float).eps)

_TIMES = (np.datetime64, np.timedelta64)  # among other objects NumPy casts these to a count of their own unit
# The most multiplications that OpenBLAS leaves to one thread, in any release that NumPy 2 comes with.
_WITH_VECTOR, _OF_COMPLEX, _OF_REAL = 4000, 2**15 - 1, 2**18 - 1


def real_array(name: str, values: Any, most: int, *, lenient: bool = False) -> Floats:
    """At most `most` real numbers, with NaN for a masked entry or a None among them. It may be a view.

    If `lenient`, truth values and numerals pass for numbers, as they do in NumPy.
    """
    # A range or a broadcast view takes no memory until it is converted.
    shape = [len(values[: most + 1])] if isinstance(values, range) else getattr(values, "shape", ())
    if math.prod(shape) > most:
        raise ValueError(f"{name} may hold at most {most:,} numbers")
    try:
        array = np.asarray(values)
        if array.dtype.kind not in ("iufObSUT" if lenient else "iufO") or values is None:
            raise TypeError
        if array.dtype.kind == "O" and any(isinstance(item, _TIMES) for item in array.flat):
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        shown = "a huge integer" if isinstance(values, int) and abs(values) > 1 else f"{values!r:.60}"
        raise ValueError(f"{name} must be a real number or an array of real numbers, not {shown}") from None
    # Asked of the type, since a Series offers its labels as attributes.
    return np.where(values.mask, np.nan, array) if hasattr(type(values), "filled") else array


def product(left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    """`left @ right` for a vector or a matrix on the right, in blocks too small to wake the threads of BLAS.

    Beside a busy process, waiting for those takes milliseconds.
    """
    rows = left.reshape(math.prod(left.shape[:-1]), len(right))
    found = _in_blocks(rows, right if right.ndim > 1 else right[:, None])
    return found.reshape(left.shape[:-1] + right.shape[1:])


def _in_blocks(left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    (count, inner), width = left.shape, right.shape[1]
    is_complex = "c" in (left.dtype.kind, right.dtype.kind)
    most = _WITH_VECTOR if 1 in (count, width) else _OF_COMPLEX if is_complex else _OF_REAL
    if count * right.size <= most:
        return left @ right
    if (step := most // right.size) >= 8:
        whole = count - count % step
        result = np.empty((count, width), np.result_type(left, right))
        np.matmul(left[:whole].reshape(-1, step, inner), right, out=result[:whole].reshape(-1, step, width))
        result[whole:] = _in_blocks(left[whole:], right)
        return result
    if width > inner:
        return np.hstack(
            [_in_blocks(left, half) for half in (right[:, : width // 2], right[:, width // 2 :])]
        )
    middle = inner // 2
    return _in_blocks(left[:, :middle], right[:middle]) + _in_blocks(left[:, middle:], right[middle:])
