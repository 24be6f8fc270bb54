# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""A function of w, analytic near the strip |Im w| <= pi and real on the real axis, as polynomials on square tiles.

Tiles are built when first needed. Each depends on its place alone, so no value depends on what was asked
before. A tile whose coefficients do not fall to rounding level holds NaN.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ._elementary import as_complex

Sampler = Callable[[np.ndarray], np.ndarray]

_SIDE = 29 / 32  # exact in binary, and seven rows just cover the strip
_TOP = 3  # rows above the middle one
_ROWS = 2 * _TOP + 1
_FARTHEST = 720  # columns on either side
_BLOCK = 4  # columns that share a sampler
_TERMS = 20
_TOLERANCE = 2e-13  # for the last two terms; those that are left out are some thirty times smaller
LAST_TWO = 0.535 ** np.arange(_TERMS - 2, _TERMS)  # their weights: powers of a tile's capacity

# Nearly Fejer's points for a square, drawn in a little so that the top row's stay below Im w = pi.
_CIRCLE = np.exp(2j * np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)
NODES = 0.485 * (_CIRCLE - _CIRCLE**-3 / 6)
POWERS = np.vander(NODES, increasing=True)
_NEXT_TO_CUT = (
    NODES[[_TERMS // 8, 3 * _TERMS // 8]] + _SIDE * (np.arange(_BLOCK)[:, None] + _TOP * 1j)
).ravel()


class Tiles:
    def __init__(self, sampler_for: Callable[[np.ndarray], Sampler]) -> None:
        """`sampler_for(w)` gives the function, by a method that is good at w and at all points below them."""
        self._sampler = lru_cache(16)(
            lambda block: sampler_for(_NEXT_TO_CUT + (block * _BLOCK - _FARTHEST) * _SIDE)
        )
        # Where each tile is in the table, or -1. The outermost columns share a tile of NaN.
        places = np.full((2 * _FARTHEST + 1, _ROWS), -1, np.int16)
        places[[0, -1]] = 0
        self._state = places.ravel(), np.full((_TERMS, 1), np.nan, complex)

    def _coefficients(self, column: int, row: int) -> np.ndarray:
        sample, centre = self._sampler(column // _BLOCK), _SIDE * complex(column - _FARTHEST, row)
        values = sample(centre + (NODES if row else NODES[: _TERMS // 2]))
        if not row:
            values = np.concatenate([values, values[::-1].conj()])
        coefficients = np.linalg.solve(POWERS, values)
        if not np.abs(coefficients[-2:]) @ LAST_TWO <= _TOLERANCE * np.abs(values).min():
            return np.full(_TERMS, np.nan)
        return coefficients if row else coefficients.real

    def _with(
        self, tiles: np.ndarray, places: np.ndarray, table: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The places and the table, with these tiles and their mirror images added."""
        places = places.copy()
        added: list[np.ndarray] = []
        for column, row in sorted(
            {(tile // _ROWS, abs(tile % _ROWS - _TOP)) for tile in np.unique(tiles).tolist()}
        ):
            coefficients = self._coefficients(column, row)
            for side in {row, -row}:
                places[column * _ROWS + _TOP + side] = table.shape[1] + len(added)
                added.append(coefficients.conj() if side < 0 else coefficients)
        return places, np.hstack([table, np.transpose(added)])

    def __call__(self, real: np.ndarray, imag: np.ndarray) -> np.ndarray:
        across = np.fmin(np.fmax(np.rint(real * (1 / _SIDE)), -_FARTHEST), _FARTHEST)  # also rids it of NaN
        up = np.fmax(np.rint(imag * (1 / _SIDE)), -_TOP)
        tiles = (across * _ROWS + up).astype(np.intp) + (_FARTHEST * _ROWS + _TOP)
        places, table = self._state
        found = places[tiles]
        if found.min() < 0:
            # One assignment, so that another thread sees a matching pair.
            places, table = self._state = self._with(tiles[found < 0], places, table)
            found = places[tiles]
        found = found.astype(np.intp)
        offset = as_complex(real - across * _SIDE, imag - up * _SIDE)
        total = table[-1].take(found)
        term = np.empty_like(total)
        for coefficients in table[-2::-1]:
            total *= offset
            total += coefficients.take(found, out=term, mode="clip")
        return total
