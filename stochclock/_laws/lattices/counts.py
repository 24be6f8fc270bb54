"""Poisson probabilities in logarithms, at full relative accuracy for any mean and in both tails."""

import math

import numpy as np
from scipy.special import gammaln

from ..._arrays import Floats
from ..numerics.estimates import Quantity


def log_mass(k: Floats, mean: float) -> Floats:
    """log P(N = k) for whole numbers k, in the saddle-point form that does not cancel."""
    large = np.maximum(k, 30.0)
    square = large**-2
    stirling = (1 / 12 - (1 / 360 - (1 / 1260 - square / 1680) * square) * square) / large
    excess = large - mean
    log_ratio = np.where(np.abs(excess) < mean / 2, np.log1p(excess / mean), np.log(large) - math.log(mean))
    far = excess - large * log_ratio - stirling - np.log(2 * math.pi * large) / 2
    near = k * math.log(mean) - mean - gammaln(np.clip(k, 0, 30) + 1)
    return np.where(k < 0, -np.inf, np.where(k < 30, near, far))


def log_tail(quantity: Quantity, k: Floats, mean: float) -> Floats:
    """log P(N <= k) or log P(N > k) for whole numbers k."""
    distinct, back = np.unique(k, return_inverse=True)
    below = distinct < math.floor(mean)
    small = np.append(
        _running_sum(distinct[below][::-1], -1, mean)[::-1], _running_sum(distinct[~below] + 1, 1, mean)
    )
    wanted = below == (quantity is Quantity.LOWER)
    return np.where(wanted, small, np.log1p(-np.exp(small)))[back].reshape(k.shape)


def _running_sum(first: Floats, side: int, mean: float) -> Floats:
    """log of the mass from each count outwards, for counts that lead away from the mean on one `side`."""
    result = log_mass(first, mean)
    summed = np.flatnonzero((first >= 0) & (first < 1e15))
    lengths = np.minimum(10 * math.sqrt(mean) + 40, 40 / np.abs(np.log((first + 0.5) / mean)) + 2)
    gaps = np.flatnonzero(np.abs(np.diff(first[summed])) > lengths[summed[:-1]])
    for run in np.split(summed, gaps + 1) if summed.size else ():
        steps = (side * (first[run] - first[run[0]])).astype(int)
        masses = log_mass(first[run[0]] + side * np.arange(steps[-1] + int(lengths[run[-1]])), mean)
        result[run] = np.logaddexp.accumulate(masses[::-1])[::-1][steps]
    return result
