"""Array types, and the conversion of a caller's numbers."""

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
