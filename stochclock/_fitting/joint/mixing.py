"""The likelihood of a normal law mixed over finitely many times, and its greatest value by the EM algorithm.

The returns here have the mean 0 and the unit covariance.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, product

_ROWS = 1024  # of the table of days by times that is held at once
_MOST_CYCLES = 100
_ONE_SIDED = 50  # the clock's part of the variance over the Brownian one
_ENOUGH = 1e-6  # a gain in log-likelihood
_FAINTEST = -200.0  # exponentials are slow where they underflow
_FINEST_BLUR = 0.01


class Nodes(NamedTuple):
    """The trapezoid rule for a clock's law."""

    log_times: Floats
    log_weights: Floats
    variance: float  # of the clock, whose mean is 1


class Summit(NamedTuple):
    point: Floats  # its rows are mu, theta, and those of the covariance
    height: float
    doubt: str = ""


class Collapse(Exception):
    """mu is closing in on one day's returns, where the density has a pole or a sharp point."""


@dataclass(frozen=True, eq=False)
class Mixture:
    """If `blurred`, each squared distance gains about that between neighbouring days, which levels such a peak."""

    returns: Floats
    blurred: bool = False

    def climb(self, nodes: Nodes, point: Floats) -> Summit:
        """With Varadhan and Roland's squared extrapolation, since plain steps creep.

        It extrapolates the whole covariance rather than B's, as the ridge in theta is then straight.
        """
        before, spread = -math.inf, min(nodes.variance, 1)
        for _ in range(_MOST_CYCLES):
            height, first = self._step(nodes, point)
            if height - before < _ENOUGH:
                return Summit(point, height)
            if spread * point[1] @ np.linalg.solve(point[2:], point[1]) > _ONE_SIDED:
                return Summit(point, height, "the Brownian part vanishes in one direction")
            before, (at_first, second) = height, self._step(nodes, first)
            start, middle, end = (_with_tilt(each, spread) for each in (point, first, second))
            move, bend = middle - start, end - 2 * middle + start
            length, point = min(np.linalg.norm(move) / (np.linalg.norm(bend) + 1e-300), 1e6), second
            while length > 1.2:
                trial = _with_tilt(start + 2 * length * move + length**2 * bend, -spread)
                if np.linalg.eigvalsh(trial[2:])[0] > 0:
                    settled = self._step(nodes, trial)[1]
                    at_settled, settled = self._step(nodes, settled)
                    if at_settled >= at_first:
                        point = settled
                        break
                length /= 3
        return Summit(point, self._step(nodes, point)[0], "the search did not converge")

    def review(self, nodes: Nodes, point: Floats) -> tuple[Floats, float]:
        """Each node's greatest share in a day's density, and the most that a day's changes without every other node."""
        shares, coarseness = np.zeros(nodes.log_times.size), 0.0
        for _, _, terms in self._terms(nodes, point):
            terms /= terms.sum(axis=1, keepdims=True)
            shares = np.maximum(shares, terms.max(axis=0))
            coarseness = max(coarseness, float(np.abs(2 * terms[:, ::2].sum(axis=1) - 1).max()))
        return shares, coarseness

    @property
    def _blur(self) -> float:
        days, count = self.returns.shape
        return max(days ** (-1 / count) / 2, _FINEST_BLUR) ** 2 / count

    def _terms(self, nodes: Nodes, point: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """For some days at a time: their offsets from mu, the log of a factor, and the densities' terms over it."""
        (mu, theta), count = point[:2], point.shape[1]
        whitening = np.linalg.inv(np.linalg.cholesky(point[2:])).T
        tilt, times = theta @ whitening, np.exp(nodes.log_times)
        shared = nodes.log_weights - count / 2 * nodes.log_times - tilt @ tilt / 2 * times
        constant = np.log(np.diag(whitening)).sum() - count / 2 * math.log(2 * math.pi)
        blur = self.blurred * self._blur * np.square(whitening).sum()
        for first in range(0, len(self.returns), _ROWS):
            offsets = self.returns[first : first + _ROWS] - mu
            points = product(offsets, whitening)
            terms = np.multiply.outer(np.einsum("ij,ij->i", points, points) + blur, -0.5 / times)
            terms += shared
            peaks = terms.max(axis=1)
            terms -= peaks[:, None]
            np.exp(np.maximum(terms, _FAINTEST, out=terms), out=terms)
            yield offsets, peaks + product(points, tilt) + constant, terms

    def _step(self, nodes: Nodes, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood, and the next point. It needs each day's means of 1 / X and X, given its returns."""
        powers = np.exp(np.outer(nodes.log_times, [0, -1, 1]))
        (days, count), mu = self.returns.shape, point[0]
        height = weight = time = heaviest = 0.0
        pull, scatter = np.zeros(count), np.zeros((count, count))
        for offsets, log_factors, terms in self._terms(nodes, point):
            total, inverse, direct = product(terms, powers).T
            weights = inverse / total
            weighted = offsets.T * (weights / days)
            height += float((log_factors + np.log(total)).sum())
            weight, time = weight + weights.sum() / days, time + (direct / total).sum() / days
            heaviest = max(heaviest, weights.max())
            pull += weighted.sum(axis=1)
            scatter += product(weighted, offsets)
        if not self.blurred and heaviest * self._blur > 4 * np.trace(point[2:]) / count:
            raise Collapse
        # The mean offset is -mu.
        theta = (-mu * weight - pull) / (weight * time - 1)
        shift = (pull - theta) / weight
        scatter += weight * (np.outer(shift, shift) + self.blurred * self._blur * np.eye(count))
        scatter -= 2 * np.outer(pull, shift) + time * np.outer(theta, theta)
        return height, np.vstack([mu + shift, theta, (scatter + scatter.T) / 2])


def _with_tilt(point: Floats, variance: float) -> Floats:
    """With the covariance of theta X added to B's."""
    return np.vstack([point[:2], point[2:] + variance * np.outer(point[1], point[1])])
