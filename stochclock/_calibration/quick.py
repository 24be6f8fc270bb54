"""A fixed pricing rule for the search, in which a trial is one evaluation of the transform and a product.

With phi(u) = E[(S / forward)**(1/2 + i u)], the option that is out of the money is worth

    min(1, exp(k)) - exp(k / 2) / pi * integral over u > 0 of Re(exp(-i u k) phi(u)) / (u**2 + 1/4) du

times the discounted forward. On panels that grow fourfold, all but exp(-i u k) is taken as a polynomial, so
the weights depend on the quotes alone. The rule has no error estimate: no figure that is reported comes from it.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from .._arrays import Complexes, Floats
from .._models.process import Process
from .market import Market

_SIZE = 24
_NODES, _WEIGHTS = legendre.leggauss(_SIZE)
_ORDERS = np.arange(_SIZE)
# The integral of exp(-i omega x) times a Legendre polynomial is 2 (-i)**m j_m(omega).
_FROM_BESSEL = (legendre.legvander(_NODES, _SIZE - 1) * (2 * _ORDERS + 1) * (-1j) ** _ORDERS).T * _WEIGHTS
_SLOW = 12.0  # up to this omega Gauss's rule will do, and beyond it the recurrence of j_m is stable enough
_REACH = 100.0  # of the integral, over the inverse of the shortest maturity's deviation
_MOST_PANELS = 12
_MOST_WEIGHTS = 2**22  # 64 MB
_MOST_MATURITIES = 256
_LEAST_VALUE = 1e-14  # below this there is only rounding


class QuickRule:
    def __init__(self, market: Market) -> None:
        t, k = market.terms.maturity, market.terms.moneyness
        self._times, which, counts = np.unique(t, return_inverse=True, return_counts=True)
        order = np.argsort(which, kind="stable")
        self._back = np.argsort(order)
        edges = _edges(market)
        center, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        u = center[:, None] + half[:, None] * _NODES
        self._arguments = -np.append(0.5 + 1j * u, 1)
        self._ceiling = np.exp(np.minimum(k, 0))
        self._weights = []
        for own in np.split(k[order], np.cumsum(counts)[:-1]):
            weights = np.empty((own.size, *u.shape), complex)
            for panel in range(center.size):
                turn = np.exp(own * (0.5 - 1j * center[panel])) * (half[panel] / math.pi)
                weights[:, panel] = _filon(own * half[panel]) * turn[:, None] / (u[panel] ** 2 + 0.25)
            # The real part of a complex product, as a real one.
            self._weights.append(np.conj(weights, out=weights).reshape(own.size, -1).view(float))

    @staticmethod
    def suits(market: Market) -> bool:
        """Whether the weights and the transform's values take little memory."""
        t = market.terms.maturity
        weights = t.size * _SIZE * (_edges(market).size - 1)
        return weights <= _MOST_WEIGHTS and np.unique(t).size <= _MOST_MATURITIES

    def __call__(self, model: Process) -> Floats:
        """Like `Market.time_value`."""
        exponent = model.log_laplace(self._arguments, self._times[:, None])
        with np.errstate(all="ignore"):
            phi = np.exp(exponent[:, :-1] + self._arguments[:-1] * exponent[:, -1:].real).view(float)
            # Not a matrix product, which would wake the threads of BLAS.
            sums = np.concatenate([np.vecdot(*pair) for pair in zip(self._weights, phi, strict=True)])
            return np.clip(self._ceiling - sums[self._back], _LEAST_VALUE, self._ceiling)


def _edges(market: Market) -> Floats:
    top = _REACH / (market.scales.volatility * math.sqrt(market.terms.maturity.min()))
    count = min(max(1 + math.ceil(math.log(top / 2, 4)), 4), _MOST_PANELS)
    return np.append(0, 2 * 4.0 ** np.arange(count))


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
