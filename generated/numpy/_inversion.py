# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The density and the quantiles of a multiplier for which SymPy found no closed form."""

import numpy as np
from scipy.special import roots_legendre

from ._evaluator import Numeric
from ._exponent import in_chunks
from ._kernel import Kernel

_NODES, _WEIGHTS = roots_legendre(16)


def numerical_density(kernel: Kernel, v: np.ndarray, n: Numeric) -> np.ndarray:
    return np.asarray(kernel.density_at(np.maximum((kernel.scale(n) - v) / v, 1e-17), n) / v)


def _mass(kernel: Kernel, n: Numeric, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
    half = (stop - start) / 2
    return np.asarray(
        kernel.weight((start + half)[:, None] + half[:, None] * _NODES, n) @ _WEIGHTS * np.abs(half)
    )


def numerical_quantile(kernel: Kernel, p: np.ndarray, n: Numeric) -> np.ndarray:
    """Find the cell of a fine table in which the mass is reached, then use Newton's method within it."""
    edges = kernel.edges(n)
    marks = np.interp(np.linspace(0, len(edges) - 1, 256 * len(edges)), np.arange(len(edges)), edges)
    marks = marks[::-1] if kernel.falls(n) else marks  # from the smallest V up

    def solve(level: np.ndarray, marks: np.ndarray) -> np.ndarray:
        masses = _mass(kernel, n, marks[:-1], marks[1:])
        before = np.concatenate([[0], np.cumsum(masses)])
        cell = np.clip(np.searchsorted(before, level) - 1, 0, len(masses) - 1)
        start, width, rest = marks[cell], marks[cell + 1] - marks[cell], level - before[cell]
        share = np.where(rest > 0, rest / masses[cell], 0)
        for _ in range(30):
            r = start + share * width
            step = (_mass(kernel, n, start, r) - rest) / (kernel.weight(r, n) * np.abs(width))
            share = np.clip(share - np.where(rest > 0, step, 0), 0, 1)
            if not (np.abs(step) > 1e-9).any():
                break
        return np.asarray(start + share * width)

    def chunk(p: np.ndarray) -> np.ndarray:
        level = p.real
        upper = level > 0.5  # counted from the nearer end, the mass keeps its relative accuracy
        r = np.full(level.shape, np.nan)
        r[upper], r[level <= 0.5] = solve(1 - level[upper], marks[::-1]), solve(level[level <= 0.5], marks)
        return np.asarray(kernel.scale(n) * kernel.fraction(r, n))

    return in_chunks(chunk, p)
