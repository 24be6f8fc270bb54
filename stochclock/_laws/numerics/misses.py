"""One warning for all the points of a call that miss the promised accuracy."""

import warnings

import numpy as np

from ..._evaluators import errors
from .estimates import PROMISED, Estimate, leeway


class Misses:
    def __init__(self) -> None:
        self._count, self._worst = 0, 0.0

    def note(self, estimate: Estimate) -> None:
        if (missed := estimate.misses(PROMISED)).any():
            self._count += int(missed.sum())
            relative = (estimate.error / leeway(estimate.log))[missed]
            self._worst = max(self._worst, float(np.nan_to_num(relative, nan=np.inf, posinf=np.inf).max()))

    def warn(self, name: str, total: int, source: object, stacklevel: int) -> None:
        if self._count:
            size = f"may be off by {self._worst:.0e}" if self._worst < 1 else "is unreliable"
            message = f"{name} {size} at {self._count:,} of {total:,} points of {source!r}"
            warnings.warn(message, errors.AccuracyWarning, stacklevel=stacklevel + 1)
