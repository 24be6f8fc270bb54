"""An analytic function of w as polynomials on squares, which are divided where they do not hold it.

Squares are built when first needed, and each depends on its place alone. A square's nodes lie beyond its edge, so
by the maximum principle nothing within it escapes them. The function is real on the real axis.
"""

from collections.abc import Callable

import numpy as np

from ._tiles import LAST_TWO, NODES, POWERS

# The centres of some squares, and the nodes about a centre -> a row of values, or NaN, for each square
Sampler = Callable[[np.ndarray, np.ndarray], np.ndarray]

_SIDE = 0.78  # within the ring of NODES
_DIVISION = 3  # odd, so that a row of squares stays on the real axis
_ROWS = 1 << 20
_FARTHEST = 1100
_MOST_SQUARES = 30_000  # on a level; it then starts anew
_TOLERANCE = 5e-14  # for the last two terms
_INVERSE = np.linalg.inv(POWERS)
# The keys in order and their coefficients. The last key is that of no square.
_EMPTY = np.array([np.iinfo(np.int64).max]), np.full((len(NODES), 1), np.nan, complex)


class Patches:
    def __init__(self, sample: Sampler, levels: int, has_zeros: bool = False) -> None:
        """Beside the zeros of a function that has some, the error is relative to its size around them."""
        self._sample, self._size = sample, np.mean if has_zeros else np.min
        self._levels = [_EMPTY] * levels

    def __call__(self, w: np.ndarray) -> np.ndarray:
        """For a vector with Im w >= 0. NaN where no square holds the function."""
        values = np.full(w.shape, np.nan, complex)
        wanted = np.flatnonzero(np.abs(w) < _FARTHEST)
        for level in range(len(self._levels)):
            if not wanted.size:
                break
            values[wanted] = found = self._on_level(level, w[wanted] * _DIVISION**level)
            wanted = wanted[np.isnan(found.real)]
        return values

    def _on_level(self, level: int, w: np.ndarray) -> np.ndarray:
        across, up = np.rint(w.real / _SIDE), np.rint(w.imag / _SIDE)
        wanted = (across * _ROWS + up).astype(np.int64)
        keys, table = self._levels[level]
        places = np.searchsorted(keys, wanted)
        if (missing := keys[places] != wanted).any():
            if keys.size > _MOST_SQUARES:
                (keys, table), missing = _EMPTY, np.ones_like(missing)
            new = np.unique(wanted[missing])
            keys, table = np.append(keys, new), np.hstack([table, self._coefficients(level, new)])
            order = np.argsort(keys)
            # One assignment, so that another thread sees a matching pair.
            keys, table = self._levels[level] = keys[order], table.take(order, axis=1)
            places = np.searchsorted(keys, wanted)
        offset = w - _SIDE * (across + 1j * up)
        total = table[-1].take(places)
        term = np.empty_like(total)
        for coefficients in table[-2::-1]:
            total *= offset
            total += coefficients.take(places, out=term, mode="clip")
        return total

    def _coefficients(self, level: int, keys: np.ndarray) -> np.ndarray:
        across, up = np.divmod(keys, _ROWS)
        values = self._sample(_SIDE * (across + 1j * up) / _DIVISION**level, NODES / _DIVISION**level)
        coefficients = np.einsum("kj,ij->ki", _INVERSE, values - values[:, :1])
        coefficients[0] += values[:, 0]
        holds = np.vecdot(np.abs(coefficients[-2:]).T, LAST_TWO) <= _TOLERANCE * self._size(
            np.abs(values), axis=1
        )
        return np.where(holds, np.where(up == 0, coefficients.real, coefficients), np.nan)
