# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The Levy density of a clock that is known by its exponent alone.

The base density is the Laplace transform of the exponent's imaginary part along the cut.
"""

import numpy as np

from ._elementary import as_complex
from ._evaluator import Numeric
from ._exponent import Shape
from ._kernel import warn_unless

_STEP = 0.125


def density_from_cut(shape: Shape, z: np.ndarray, scale: Numeric) -> np.ndarray:
    """The regulated density over the amplitude."""
    values = [np.nan if np.isnan(size) else scale * _density(shape, size * scale) for size in z.flat]
    return np.reshape(values, z.shape)


def _density(shape: Shape, size: float) -> Numeric:
    log_depths = np.arange(-48, max(np.log(48 * shape.kernel.scale(shape.n) / size), 0), _STEP)
    depths, on_cut = np.exp(log_depths), shape(as_complex(log_depths, np.pi))
    # Three sums: the density, the same with every other node, and what rounding can do to it.
    rows = np.array([-on_cut.imag, -on_cut.imag * np.resize([2, 0], len(depths)), np.abs(on_cut) + 1])
    rows *= _STEP / np.pi * depths

    def base(v: np.ndarray) -> Numeric:
        return rows @ np.exp(-np.outer(depths, size / v)) * np.exp(-size / v) / v

    fine, coarse, rounding = shape.kernel.average(base, shape.n)
    warn_unless(abs(fine - coarse) <= 1e-8 * fine and rounding <= 3000 * fine, "the Levy density")
    return fine
