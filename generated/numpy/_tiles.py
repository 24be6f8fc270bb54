# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""A function of w, analytic near the strip |Im w| <= pi and real on the real axis, as polynomials on square tiles.

Columns of tiles are built when first needed. Each depends on its place alone, so no value depends on what was
asked before. A tile whose coefficients do not fall to rounding level holds NaN.
"""

from collections.abc import Callable

import numpy as np

from ._elementary import as_complex

_SIDE = 29 / 32  # exact in binary, and seven rows just cover the strip
_ROWS = 7
_FARTHEST = 720  # columns on either side
_TERMS = 20
_CAPACITY = 0.535  # of a tile: a term's share of the interpolation error goes with this power
_TOLERANCE = 2e-13  # for the last two terms; those that are left out are some thirty times smaller

# Nearly Fejer's points for a square, drawn in a little so that the top row's stay below Im w = pi.
_CIRCLE = np.exp(2j * np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)
_NODES = 0.485 * (_CIRCLE - _CIRCLE**-3 / 6)
_POWERS = np.vander(_NODES, increasing=True)
_COLUMN = np.concatenate([_NODES[: _TERMS // 2], *(_NODES + 1j * _SIDE * row for row in (1, 2, 3))])
_HARDEST = np.array([_TERMS // 8, 3 * _TERMS // 8]) + len(_COLUMN) - _TERMS  # the corners next to the cut


class Tiles:
    def __init__(self, sample: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> None:
        """`sample(w, hardest)` gives the function at a column's nodes; `hardest` indexes those nearest the cut."""
        self._sample = sample
        # Each column's middle tile in the table, or -1. The outermost two share a column of NaN.
        middles = np.full(2 * _FARTHEST + 1, -1)
        middles[[0, -1]] = _ROWS // 2
        self._state = middles, np.full((_TERMS, _ROWS), np.nan, complex)

    def _column(self, column: int) -> np.ndarray:
        values = self._sample(_COLUMN + (column - _FARTHEST) * _SIDE, _HARDEST)
        on_axis = values[: _TERMS // 2]
        values = np.concatenate([on_axis, on_axis[::-1].conj(), values[_TERMS // 2 :]]).reshape(-1, _TERMS).T
        upper = np.linalg.solve(_POWERS, np.nan_to_num(values))
        upper[:, 0] = upper[:, 0].real
        last = _CAPACITY ** np.arange(_TERMS - 2, _TERMS) @ np.abs(upper[-2:])
        upper[:, ~(last <= _TOLERANCE * np.abs(values).min(axis=0))] = np.nan
        return np.hstack([upper[:, :0:-1].conj(), upper])

    def __call__(self, real: np.ndarray, imag: np.ndarray) -> np.ndarray:
        across = np.fmin(np.fmax(np.rint(real * (1 / _SIDE)), -_FARTHEST), _FARTHEST)  # also rids it of NaN
        up = np.fmax(np.rint(imag * (1 / _SIDE)), -(_ROWS // 2))
        columns = across.astype(np.intp) + _FARTHEST
        middles, table = self._state
        tiles = middles[columns]
        if tiles.min() < 0:
            new = np.unique(columns[tiles < 0])
            middles = middles.copy()
            middles[new] = table.shape[1] + _ROWS * np.arange(len(new)) + _ROWS // 2
            table = np.hstack([table, *(self._column(column) for column in new)])
            self._state = middles, table  # one assignment, so that another thread sees a matching pair
            tiles = middles[columns]
        tiles += up.astype(np.intp)
        offset = as_complex(real - across * _SIDE, imag - up * _SIDE)
        total = table[-1].take(tiles)
        term = np.empty_like(total)
        for coefficients in table[-2::-1]:
            total *= offset
            total += coefficients.take(tiles, out=term, mode="clip")
        return total
