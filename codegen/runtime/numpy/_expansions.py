"""The expansions of a transform at small and at large arguments."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import expit

from .._polynomials import value_at
from ._barnes import GammaRatio
from ._evaluator import Numeric
from ._exponent import in_chunks
from ._kernel import warn_unless
from ._quadrature import integrate

_CROSSINGS = expit(np.arange(-8, 8, 1 / 4))
_BATCH = 64


def power_series(coefficient: Callable[[int], Numeric], x: np.ndarray, m: int) -> Numeric:
    """The sum of coefficient(k) x**k for k from 1 to m."""
    return value_at([0, *(coefficient(k) for k in range(1, m + 1))], x)


def large_argument(upper: Sequence[float], lower: Sequence[float], x: np.ndarray, m: int) -> np.ndarray:
    """Minus the residues of Gamma(s) x**-s prod Gamma(upper - s) / prod Gamma(lower - s) with -1 < s <= m.

    Those of poles that lie close together cancel, so one contour goes round them all.
    """
    if (x <= 0 if np.isrealobj(x) else x == 0).any():
        raise ValueError("an expansion at large u needs u > 0, or a complex u other than 0")
    ratio = GammaRatio([(0, 1), *((a, -1) for a in upper)], [(b, -1) for b in lower])
    poles = {0.0, *(a for a, _ in ratio.poles)}
    for (a, sign), count in ratio.gammas.items():
        poles.update(a + np.arange(m + 3) if sign < 0 < count else ())
    inside, beyond = [p for p in poles if p <= m], [p for p in poles if p > m]
    gaps = (-1, min(inside)), (max(inside), min([*beyond, max(inside) + 1 + len(upper)]))

    def chunk(x: np.ndarray) -> np.ndarray:
        log_x, values = np.log(x), np.full(x.shape, np.nan, complex)
        sizes = np.round(log_x.real / 3) * 3
        for size in np.unique(sizes[np.isfinite(log_x)]):
            places = np.flatnonzero(sizes == size)
            crossings = [_lowest(ratio, size, *gap) for gap in gaps]
            for batch in np.array_split(places, -(-len(places) // _BATCH)):
                values[batch] = _around(ratio, log_x[batch], *crossings)
        return values

    return in_chunks(chunk, x)


def _lowest(ratio: GammaRatio, log_size: float, low: float, high: float) -> float:
    """Where the integrand is least between two poles."""
    places = low + (high - low) * _CROSSINGS
    return float(places[np.argmin(ratio.log(places)[0].real - log_size * places)])


def _around(ratio: GammaRatio, log_x: np.ndarray, left: float, right: float) -> np.ndarray:
    """Clockwise round a rectangle."""
    top = np.linspace(left, right, 2 + int(right - left)) + 1j
    corners = np.concatenate([[left], top, [right], top[::-1].conj(), [left]])
    edges = np.arange(float(len(corners)))
    found = integrate(
        lambda s: np.exp(ratio.log(s)[0] - s * log_x[:, None]),
        edges,
        lambda t: np.interp(t, edges, corners),
    )
    warn_unless(found.reliable, "the expansion")
    return found.values / (2j * np.pi)
