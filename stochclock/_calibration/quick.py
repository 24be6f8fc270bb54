"""A fixed pricing rule for the search, in which a trial is one evaluation of the transform and a product.

With phi(u) = E[(S / forward)**(1/2 + i u)], the option that is out of the money is worth

    min(1, exp(k)) - exp(k / 2) / pi * integral over u > 0 of Re(exp(-i u k) phi(u)) / (u**2 + 1/4) du

times the discounted forward. On panels that grow fourfold, all but exp(-i u k) is taken as a polynomial, so
the weights depend on the quotes alone. The rule has no error estimate: no figure that is reported comes from it.
"""

import math
from collections import deque
from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from .._arrays import Complexes, Floats
from .._models.process import Process
from .market import Market

# (u, times) -> a model's `log_laplace` with a row for each time, and its derivatives on a new first axis
Slopes = Callable[[Complexes, Floats], tuple[Complexes, Complexes]]

_SIZE = 24
_NODES, _WEIGHTS = legendre.leggauss(_SIZE)
_ORDERS = np.arange(_SIZE)
# The integral of exp(-i omega x) times a Legendre polynomial is 2 (-i)**m j_m(omega).
_FROM_BESSEL = (legendre.legvander(_NODES, _SIZE - 1) * (2 * _ORDERS + 1) * (-1j) ** _ORDERS).T * _WEIGHTS
_SLOW = 12.0  # up to this omega Gauss's rule will do, and beyond it the recurrence of j_m is stable enough
_REACH = 100.0  # of the integral, over the inverse of the shortest maturity's deviation
_MOST_PANELS = 12
_EDGES = np.append(0, 2 * 4.0 ** np.arange(_MOST_PANELS))
_CENTERS, _HALVES = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES) / 2
_HEIGHTS = _CENTERS[:, None] + _HALVES[:, None] * _NODES
_NEGLIGIBLE = 1e-7  # a bound on the integral from a panel on, which oscillation lowers for most strikes
_MOST_WEIGHTS = 2**22  # 64 MB
_MOST_MATURITIES = 256
_LEAST_VALUE = 1e-14  # below this there is only rounding
_DEAD = -36.0  # of log phi


class QuickRule:
    """Given a model to be `near`, it reaches as far as that needs, and takes its drift out of phi."""

    def __init__(self, market: Market, near: Process | None = None) -> None:
        t, k = market.terms.maturity, market.terms.moneyness
        self._times, which, counts = np.unique(t, return_inverse=True, return_counts=True)
        order = np.argsort(which, kind="stable")
        self._back, self._ceiling = np.argsort(order), np.exp(np.minimum(k, 0))
        panels, drift = _panels(market), np.zeros((counts.size, _MOST_PANELS))
        if near is not None:
            exponent = self._exponent(near, _HEIGHTS[:, [0, -1]]).reshape(*drift.shape, 2)
            drift = np.nan_to_num(np.diff(exponent.imag)[..., 0] / (_HEIGHTS[:, -1] - _HEIGHTS[:, 0]))
            matters = (exponent.real[..., 0] > np.log(_NEGLIGIBLE * _HEIGHTS[:, 0])).any(axis=0)
            panels = max(panels, min(int(matters.sum()), _MOST_WEIGHTS // (t.size * _SIZE)))
        self._heights = _HEIGHTS[:panels]

        k, which = k[order], which[order]
        weights = np.empty((k.size, panels, _SIZE), complex)
        for panel, u in enumerate(self._heights):
            center, half, own = _CENTERS[panel], _HALVES[panel], drift[:, panel]
            turn = np.exp(k * (0.5 - 1j * center)) * (half / math.pi)
            level = np.exp(-1j * own[:, None] * (u - center)) / (u * u + 0.25)
            weights[:, panel] = _filon((k - own[which]) * half) * turn[:, None] * level[which]
        # The real part of a complex product, as a real one.
        rows = np.conj(weights, out=weights).reshape(k.size, -1).view(float)
        self._weights = np.split(rows, np.cumsum(counts)[:-1])
        self._recent = deque[tuple[Floats, Complexes]](maxlen=2)  # time values, each with its log phi

    @staticmethod
    def suits(market: Market) -> bool:
        """Whether the weights and the transform's values take little memory."""
        t = market.terms.maturity
        return t.size * _SIZE * _panels(market) <= _MOST_WEIGHTS and np.unique(t).size <= _MOST_MATURITIES

    def __call__(self, model: Process) -> Floats:
        """Like `Market.time_value`."""
        with np.errstate(all="ignore"):
            exponent = self._exponent(model, self._heights)
            values = np.clip(self._ceiling - self._integrals(np.exp(exponent)), _LEAST_VALUE, self._ceiling)
        self._recent.append((values, exponent))
        return values

    def derivatives(self, values: Floats, slopes: Slopes) -> Floats:
        """Of these time values, a row for each of the `slopes`: the same integrals with other weights."""
        heights = self._heights.ravel()
        for known, exponent in self._recent:
            if known is values:  # a gradient is dearest far up, where phi may have died out
                alive = np.flatnonzero((exponent.real > _DEAD).any(axis=0))
                heights = heights[: 1 + alive.max(initial=0)]
        z = _points(heights)
        with np.errstate(all="ignore"):
            exponent, changes = (_corrected(part, z) for part in slopes(-z, self._times))
            found = -self._integrals(changes * np.exp(exponent))
        return np.where((values > _LEAST_VALUE) & (values < self._ceiling), found, 0)

    def _integrals(self, functions: Complexes) -> Floats:
        """For each quote. The last two axes of `functions` are the maturity and the height."""
        parts = functions.view(float).swapaxes(0, -2)[..., None, :]
        # Not a matrix product, which would wake the threads of BLAS.
        sums = [
            np.vecdot(rows[:, : part.shape[-1]], part)
            for rows, part in zip(self._weights, parts, strict=True)
        ]
        return np.concatenate(sums, axis=-1)[..., self._back]

    def _exponent(self, model: Process, heights: Floats) -> Complexes:
        """log phi, with a row for each maturity."""
        z = _points(heights)
        return _corrected(model.log_laplace(-z, self._times[:, None]), z)


def _points(heights: Floats) -> Complexes:
    return np.append(0.5 + 1j * heights, 1)


def _corrected(exponent: Complexes, z: Complexes) -> Complexes:
    """For the mean, which is given at the last of the points."""
    return exponent[..., :-1] - z[:-1] * exponent[..., -1:].real


def _panels(market: Market) -> int:
    top = _REACH / (market.scales.volatility * math.sqrt(market.terms.maturity.min()))
    return min(max(int(_EDGES.searchsorted(top)), 4), _MOST_PANELS)


def _filon(omega: Floats) -> Complexes:
    """For each omega, the weights of the nodes in the integral of exp(-i omega x) f(x) over [-1, 1]."""
    weights = np.empty((omega.size, _SIZE), complex)
    is_slow = np.abs(omega) <= _SLOW
    weights[is_slow] = np.exp(-1j * omega[is_slow, None] * _NODES) * _WEIGHTS
    if (fast := omega[~is_slow]).size:
        bessel = [np.cos(fast) / fast, np.sin(fast) / fast]
        for order in range(_SIZE - 1):
            bessel.append((2 * order + 1) / fast * bessel[-1] - bessel[-2])
        weights[~is_slow] = np.einsum("mq,mn->qn", bessel[1:], _FROM_BESSEL)
    return weights
