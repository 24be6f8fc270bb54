"""The Gaussian kernel estimate of a density, with Silverman's bandwidth (Section 6)."""

import math

import numpy as np

from .._arrays import Floats

_REACH = 9.0  # bandwidths, beyond which a return adds under 3e-18 of its peak


def silverman_bandwidth(returns: Floats) -> float:
    deviation = float(returns.std(ddof=1))
    quartiles = float(np.subtract(*np.percentile(returns, [75, 25]))) / 1.349
    # Where most returns are equal, the quartiles coincide.
    return 0.9 * min(deviation, quartiles or deviation) / returns.size**0.2


def kernel_density(returns: Floats, points: Floats) -> Floats:
    bandwidth = silverman_bandwidth(returns)
    ordered, centres = np.sort(returns) / bandwidth, points / bandwidth
    starts, stops = np.searchsorted(ordered, [centres - _REACH, centres + _REACH])
    sums = [
        np.exp(-((ordered[start:stop] - centre) ** 2) / 2).sum()
        for start, stop, centre in zip(starts, stops, centres, strict=True)
    ]
    return np.array(sums) / (returns.size * bandwidth * math.sqrt(2 * math.pi))
