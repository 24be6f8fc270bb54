"""Options on any law on a lattice, by the trapezoid rule over a period of its transform on Re z = 1/2.

The claim min(exp(Y), exp(y)) is a sum over the atoms, and its transform is that of two geometric series.
"""

import math

import numpy as np

from .._arrays import EPSILON, Floats
from .estimates import DELTA, GROWTH, VALUE, Estimate
from .horizon import Horizon

FINEST_STEP = 1e-4
_MATRIX_SIZE = 1_000_000


def out_of_the_money(horizon: Horizon, t: Floats, k: Floats, greeks: bool) -> Estimate:
    step, y = horizon.law.step, k + t * horizon.correction
    # The rule adds in the claims at y plus multiples of 2 count step, which fall like exp(-distance / 2).
    count = math.ceil((40 + 2 * np.abs(k).max()) / step) + 4
    z = 0.5 + 1j * math.pi * (np.arange(count) + 0.5) / (count * step)
    exponent = horizon.law.cgf(z)
    rate, rate_at_one = exponent, horizon.correction
    if greeks and horizon.derivatives:
        rate, rate_at_one = horizon.derivatives(z)[0], horizon.derivatives_at_one[0].real
    value, error = result = Estimate(*np.zeros((2, t.size, horizon.columns(greeks))))
    for rows in np.array_split(np.arange(t.size), 1 + t.size * count // _MATRIX_SIZE):
        time, atom = t[rows, None], np.floor(y[rows, None] / step) * step
        terms = np.exp(time * exponent - z * atom) / count
        below = terms * np.exp(atom - time * horizon.correction) / -np.expm1((z - 1) * step)
        above = terms * np.exp(k[rows, None]) / np.expm1(z * step)
        value[rows, VALUE] = np.exp(np.minimum(k[rows], 0)) - (below + above).real.sum(axis=1)
        noise = horizon.noise * np.abs(time * exponent) + EPSILON * (8 + np.abs(z * atom))
        error[rows] = ((np.abs(below) + np.abs(above)) * noise).sum(axis=1, keepdims=True) + EPSILON
        if greeks:
            value[rows, DELTA] = (k[rows] >= 0) - below.real.sum(axis=1)
            value[rows, GROWTH] = -(below * (rate - rate_at_one) + above * rate).real.sum(axis=1)
            error[rows, GROWTH] *= np.abs(rate).max()
    error += (t * horizon.correction_error)[:, None]
    return result
