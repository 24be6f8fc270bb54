"""Filon's rule: the integral of exp(-i omega x) times a polynomial through Gauss's nodes on [-1, 1]."""

import numpy as np
from numpy.polynomial import legendre

from .._arrays import Complexes, Flags, Floats, product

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
# Values on a finer grid; then the same raised by twice what a parabola can rise between two of its points.
_FINE = legendre.legvander(np.cos(np.arange(-1, 3 * SIZE + 2) * np.pi / (3 * SIZE)), SIZE - 1).T
_TO_PEAKS = np.hstack([_FINE, _FINE[:, 1:-1] - np.diff(_FINE, 2) / 4])


def remainder(coefficients: Complexes | Floats) -> Floats:
    """An estimate from above of how far the polynomial is from the function."""
    return np.abs(coefficients[..., -1]) + np.abs(coefficients[..., -2])


def highest(values: Floats) -> Floats:
    """An estimate from above of the function's maximum, which may lie between the nodes."""
    coefficients = product(values, TO_COEFFICIENTS)
    return product(coefficients, _TO_PEAKS).max(axis=-1) + 4 * remainder(coefficients)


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
    tangent = np.tan(omega[:, None] * (NODES[_HALF:] / 2))
    scale = 2 / (1 + tangent * tangent)
    return _dot(parts, np.concatenate([scale - 1, scale * tangent], axis=1))


def ends(coefficients: Complexes) -> Complexes:
    """The polynomial's derivatives at both ends: the input of `fast`."""
    return product(coefficients, _TO_ENDS)


def fast(derivatives: Complexes, omega: Floats, endless: Flags) -> Complexes:
    """The integrals for |omega| > SLOW, by parts. Those marked `endless` run from -1 to infinity."""
    powers = np.empty((SIZE, omega.size))
    powers[0] = 1 / omega
    for known in (1, 2, 4, 8, 16):
        np.multiply(powers[: min(known, SIZE - known)], powers[known - 1], out=powers[known : 2 * known])
    sums = _dot(derivatives.reshape(omega.size, -1, SIZE), np.ascontiguousarray(powers.T))
    turn = polar(1.0, omega)[:, None]
    return sums[:, 1::2] * turn - sums[:, ::2] * (turn.conj() * ~endless[:, None])


def polar(modulus: Floats | float, angle: Floats) -> Complexes:
    """modulus exp(i angle). NumPy vectorises the tangent, unlike the sine and the cosine."""
    tangent = np.tan(angle / 2)
    scale = 2 * modulus / (1 + tangent * tangent)
    result = np.empty(angle.shape, complex)
    result.real, result.imag = scale - modulus, scale * tangent
    return result


def _dot(rows: Complexes, factors: Floats) -> Complexes:
    return np.vecdot(factors[:, None], rows)
