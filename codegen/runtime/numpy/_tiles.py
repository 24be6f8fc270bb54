"""A function of w, analytic near the strip |Im w| <= pi and real on the real axis, as polynomials on square tiles.

Tiles are built when first needed. Each depends on its place alone, so no value depends on what was asked
before. A tile whose coefficients do not fall to rounding level holds NaN.
"""

from collections.abc import Callable

import numpy as np

from ._elementary import as_complex

# The columns and rows of tiles on or above the real axis -> the function at their nodes, or NaN
Sampler = Callable[[np.ndarray, np.ndarray], np.ndarray]

SIDE = 29 / 32  # exact in binary, and seven rows just cover the strip
TOP = 3  # rows above the middle one
_ROWS = 2 * TOP + 1
_FARTHEST = 720  # columns on either side
_TERMS = 20
_TOLERANCE = 2e-13  # for the last two terms; those that are left out are some thirty times smaller
LAST_TWO = 0.535 ** np.arange(_TERMS - 2, _TERMS)  # their weights: powers of a tile's capacity

# Nearly Fejer's points for a square, drawn in a little so that the top row's stay below Im w = pi.
_CIRCLE = np.exp(2j * np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)
NODES = 0.485 * (_CIRCLE - _CIRCLE**-3 / 6)
POWERS = np.vander(NODES, increasing=True)
_INVERSE = np.linalg.inv(POWERS)
UPPER_CORNERS = [_TERMS // 8, 3 * _TERMS // 8]  # among the nodes


def at_nodes(function: Callable[[np.ndarray], np.ndarray], centres: np.ndarray) -> np.ndarray:
    """A row for each tile. On the real axis, the lower half mirrors the upper."""
    w = centres[:, None] + NODES
    mirrored = (w.imag < 0) & (centres.imag == 0)[:, None]
    values = np.empty(w.shape, complex)
    values[~mirrored] = function(w[~mirrored])
    return np.where(mirrored, values[:, ::-1].conj(), values)


class Tiles:
    def __init__(self, sample: Sampler) -> None:
        self._sample = sample
        # Where each tile is in the table, or -1. The outermost columns share a tile of NaN.
        places = np.full((2 * _FARTHEST + 1, _ROWS), -1, np.int16)
        places[[0, -1]] = 0
        self._state = places.ravel(), np.full((_TERMS, 1), np.nan, complex)

    def _coefficients(self, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
        values = self._sample(columns, rows)
        # A product for each tile, so that its bits do not depend on the others.
        coefficients = (_INVERSE @ (values - values[:, :1])[..., None])[..., 0]
        coefficients[:, 0] += values[:, 0]
        holds = np.vecdot(np.abs(coefficients[:, -2:]), LAST_TWO) <= _TOLERANCE * np.abs(values).min(axis=1)
        coefficients.imag[rows == 0] = 0
        return np.where(holds, coefficients.T, np.nan)

    def _with(
        self, tiles: np.ndarray, places: np.ndarray, table: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The places and the table, with these tiles and their mirror images added."""
        columns, rows = np.divmod(tiles, _ROWS)
        columns, rows = np.divmod(np.unique(columns * _ROWS + np.abs(rows - TOP)), _ROWS)
        added, middles = self._coefficients(columns - _FARTHEST, rows), columns * _ROWS + TOP
        new = np.concatenate([middles + rows, (middles - rows)[rows > 0]])
        places = places.copy()
        places[new] = table.shape[1] + np.arange(new.size)
        return places, np.hstack([table, added, added[:, rows > 0].conj()])

    def __call__(self, real: np.ndarray, imag: np.ndarray) -> np.ndarray:
        across = np.fmin(np.fmax(np.rint(real * (1 / SIDE)), -_FARTHEST), _FARTHEST)  # also rids it of NaN
        up = np.fmax(np.rint(imag * (1 / SIDE)), -TOP)
        tiles = (across * _ROWS + up).astype(np.intp) + (_FARTHEST * _ROWS + TOP)
        places, table = self._state
        found = places[tiles]
        if found.min() < 0:
            # One assignment, so that another thread sees a matching pair.
            places, table = self._state = self._with(tiles[found < 0], places, table)
            found = places[tiles]
        found = found.astype(np.intp)
        offset = as_complex(real - across * SIDE, imag - up * SIDE)
        total = table[-1].take(found)
        term = np.empty_like(total)
        for coefficients in table[-2::-1]:
            total *= offset
            total += coefficients.take(found, out=term, mode="clip")
        return total
