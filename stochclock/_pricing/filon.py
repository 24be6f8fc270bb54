"""Filon's rule: a polynomial through Gauss-Legendre nodes on [-1, 1], times exp(-i omega x), integrated exactly."""

import numpy as np
from numpy.polynomial import legendre

from .arrays import Complexes, Flags, Floats

SIZE = 24
NODES, _WEIGHTS = legendre.leggauss(SIZE)
TO_COEFFICIENTS = np.linalg.inv(legendre.legvander(NODES, SIZE - 1)).T  # values @ this
SLOW = 10.0  # up to this omega Gauss's rule is as good as exact; beyond it, integration by parts is stable
FAST = 32.0  # from this omega on, the polynomial's end tells the integral from there to infinity

_HALF = SIZE // 2
_ORDERS = np.arange(SIZE)
# The derivative of order m of each Legendre polynomial at 1, over i**(m + 1); then the same at -1.
_UPPER = np.array([legendre.legder(np.eye(SIZE), m).sum(axis=0) / 1j ** (m + 1) for m in _ORDERS]).T
_TO_ENDS = np.hstack([_UPPER, _UPPER * (-1.0) ** np.add.outer(_ORDERS, _ORDERS)])
_TO_FINE_GRID = legendre.legvander(np.cos(np.linspace(0, np.pi, 3 * SIZE)), SIZE - 1).T


def remainder(coefficients: Complexes | Floats) -> Floats:
    """An estimate from above of how far the polynomial is from the function."""
    return np.abs(coefficients[..., -1]) + np.abs(coefficients[..., -2])


def highest(values: Floats) -> Floats:
    """An estimate from above of the function's maximum, which may lie between the nodes."""
    coefficients = values @ TO_COEFFICIENTS
    return (coefficients @ _TO_FINE_GRID).max(axis=-1) + 4 * remainder(coefficients)


def interpolation(points: Floats) -> Floats:
    """The matrix that takes values at the nodes to values at `points`."""
    return legendre.legvander(points, SIZE - 1) @ TO_COEFFICIENTS.T


def folded(values: Complexes) -> Complexes:
    """The weighted even part at the positive nodes, then the odd part over i: the input of `slow`."""
    right, left = values[..., _HALF:], values[..., _HALF - 1 :: -1]
    weights = _WEIGHTS[_HALF:]
    return np.concatenate([(right + left) * weights, (right - left) * (-1j * weights)], axis=-1)


def slow(parts: Complexes, omega: Floats) -> Complexes:
    """The integrals for |omega| <= SLOW. `parts` has the shape (integrals, functions, SIZE)."""
    tangent = np.tan(omega[:, None] * (NODES[_HALF:] / 2))  # NumPy vectorises it, unlike sine and cosine
    scale = 2 / (1 + tangent * tangent)
    return _dot(parts, np.concatenate([scale - 1, scale * tangent], axis=1))


def ends(coefficients: Complexes) -> Complexes:
    """The polynomial's derivatives at both ends: the input of `fast`."""
    return (coefficients.reshape(-1, SIZE) @ _TO_ENDS).reshape(*coefficients.shape[:-1], 2 * SIZE)


def fast(derivatives: Complexes, omega: Floats, endless: Flags) -> Complexes:
    """The integrals for |omega| > SLOW, by parts. Those marked `endless` run from -1 to infinity."""
    powers = np.cumprod(np.broadcast_to(1 / omega, (SIZE, omega.size)), axis=0).T
    sums = _dot(derivatives.reshape(omega.size, -1, SIZE), powers)
    turn = np.exp(1j * omega)[:, None]
    return sums[:, 1::2] * turn - sums[:, ::2] * (turn.conj() * ~endless[:, None])


def _dot(rows: Complexes, factors: Floats) -> Complexes:
    return (rows @ factors.astype(complex)[:, :, None])[..., 0]
