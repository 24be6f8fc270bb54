"""Means of functions under a law with a density, by adaptive quadrature that the tails keep honest.

The range is cut into panels. Each panel's quadrature must find the probability that the tails give it, so no
peak of the density goes unseen. What lies beyond the outermost panels, and beside 0, is estimated apart.
"""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.special import log_expit

from ..._arrays import EPSILON, Floats, product
from ..distribution import Distribution
from ..numerics.estimates import AIM, Estimate, Quantity
from ..numerics.table import NODES, SIZE, TO_COEFFICIENTS
from .averages import DEEPEST, Average, Function, total

_FRACTIONS = (1 + NODES) / 2
_WEIGHTS = (
    np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(SIZE)]) @ TO_COEFFICIENTS
)  # Clenshaw-Curtis
_PARTS = np.linspace(0, 1, 5)
_AIM = 1e-12  # for each panel, as a share of the whole
_NEGLIGIBLE = 1e-14
_RARE = math.exp(-50)  # every tail is followed this far, whatever the function
_MOST_PANELS = 10_000
_SCANNED = 1000  # points in each of the first panels
_DECADES = np.array([1, 2, 4, 8, 16, 32, 64, 128, 200, 275])
_SMALLEST = 1e-300


@dataclass(frozen=True)
class DensityAverage:
    """The integral of `function` against the law, in units of exp(`log_unit`)."""

    distribution: Distribution
    function: Function
    log_unit: float

    def over(self, low: float, high: float, points: Floats) -> Average:
        """From `low` to `high` within the support, both included. The function may be rough at the `points`."""
        transform = self.distribution.transform
        parts = []
        if low <= 0 <= high and (atom := math.exp(transform.law.log_atom - self.log_unit)):
            (value,) = atom * self.function(np.zeros(1), np.array([transform.law.log_atom]))
            parts.append(Average(value, 0.0, abs(value), atom))
        if low == high:
            return total(*parts)

        centre = min(max(transform.mean, low), high)
        edges, size = np.array([centre]), 0.0
        for end in (high, low):
            steps, beyond, size = self._outwards(centre, end, size)
            edges = np.append(edges, steps)
            parts.append(beyond)
        marks = np.append(self.distribution.breaks, points)
        edges = np.union1d(edges, marks[(marks > edges.min()) & (marks < edges.max())])
        edges = np.union1d(edges, self._ends_of_plateaus(edges))
        starts, stops = edges[:-1], edges[1:]
        for neighbour in (*stops[starts == 0], *starts[stops == 0]):
            strides, within = self._inwards(neighbour, size)
            edges = np.union1d(edges, strides)
            parts.append(within)
        away = (edges[:-1] != 0) & (edges[1:] != 0)
        return self._refined(edges[:-1][away], edges[1:][away], total(*parts))

    def _outwards(self, centre: float, end: float, size: float) -> tuple[list[float], Average, float]:
        """Ever longer steps towards `end`, what is left beyond them, and the largest `size` of a tail's share."""
        side = math.copysign(1, end - centre)
        steps: list[float] = []
        beyond = Average(error=math.inf)
        for first in count(0, 4):
            y = centre + side * self.distribution.transform.deviation / 4 * 1.5 ** np.arange(first, first + 4)
            y = y[side * (end - y) > 0]
            log_tails = log_expit(-side * self.distribution.log_odds(y).log) - self.log_unit
            tails = np.exp(np.minimum(log_tails, 0))
            for point, log_tail, share in zip(y, log_tails, tails * np.abs(self._values(y)[0]), strict=True):
                if not np.isfinite(share):
                    if log_tail > -10:  # no overflow yet, but a pole, which is the panels' to judge
                        continue
                    return steps, beyond, size
                size, beyond = max(size, share), Average(error=10 * share * min(max(1, -log_tail), DEEPEST))
                steps.append(point)
                if log_tail < -DEEPEST or (log_tail < math.log(_RARE) and beyond.error < _NEGLIGIBLE * size):
                    return steps, beyond, size
            if y.size < 4:
                break
        return [*steps, end], Average(), size

    def _ends_of_plateaus(self, edges: Floats) -> Floats:
        """A function that is constant in places, as a payoff is, may do all else between two nodes."""
        inner = (edges[:-1] + edges[1:]) / 2
        if inner.size > 2 and np.diff(self.function(inner, np.zeros(inner.size))).all():
            return np.empty(0)
        y = np.linspace(edges[:-1], edges[1:], _SCANNED, endpoint=False).T.ravel()[1:]
        level = np.diff(self.function(y, np.zeros(y.size))) == 0
        ends = y[1:-1][level[1:] != level[:-1]]
        return ends if ends.size < _MOST_PANELS / 10 else np.empty(0)

    def _inwards(self, start: float, size: float) -> tuple[Floats, Average]:
        """Ever longer strides from `start` towards 0, where doubles may end before the probability does."""
        y = start * 10.0**-_DECADES
        y = y[(np.abs(y) > _SMALLEST) | (_DECADES < 8)]
        for stop in range(3, y.size + 1):
            within = self._beside_zero(y[stop - 3 : stop])
            if within.mass <= _NEGLIGIBLE and within.size <= _NEGLIGIBLE * size:
                break
        return y[:stop], within

    def _beside_zero(self, y: Floats) -> Average:
        """From 0 to the last of three points, as if the density were a power and the function linear in log y."""
        values, density = self._values(y)
        rates = np.exp(density.log + np.log(np.abs(y)) - self.log_unit)  # of probability, in log |y|
        masses, noise = self._masses(np.minimum(y, 0), np.maximum(y, 0))
        if y[0] < 0:
            masses = masses - math.exp(self.distribution.law.log_atom - self.log_unit)
        # Were the whole integrand a power, this would be its integral.
        strides, shares = np.diff(np.log(np.abs(y))), np.abs(rates * values)
        as_power = shares[-1] and shares[-1] / max(np.log(shares[-1] / shares[-2]) / strides[-1], 0)
        if not masses[-1] > noise[-1]:  # the tails cannot tell so little
            return Average(0.0, as_power, shares[-1], rates[-1])
        slopes = np.diff(values) / strides
        other, fall = np.where(slopes == 0, 0, slopes * masses[1:] / rates[1:])
        value = masses[-1] * (values[-1] - fall)
        error = masses[-1] * abs(fall - other) + noise[-1] * (abs(values[-1]) + abs(fall))
        if abs(slopes[-1]) > 2 * abs(slopes[0]):
            error += as_power
        return Average(value, error, abs(value), masses[-1])

    def _refined(self, starts: Floats, stops: Floats, rest: Average) -> Average:
        """`rest` and the panels, each cut up for as long as that helps."""
        found, curable = self._panels(starts, stops)
        while math.isfinite(rest.error):
            rough = curable > _AIM * (rest.size + np.nansum(found.size))
            rough &= stops - starts > 64 * EPSILON * np.abs(stops)
            if not rough.any() or starts.size + 3 * rough.sum() > _MOST_PANELS:
                break
            cuts = _spread(starts[rough], stops[rough], _PARTS)
            ends = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
            finer, left = self._panels(*ends)
            starts, stops, curable, *fields = (
                np.append(old[~rough], new)
                for old, new in zip((starts, stops, curable, *found), (*ends, left, *finer), strict=True)
            )
            found = Average(*fields)
        return total(rest, found)

    def _panels(self, starts: Floats, stops: Floats) -> tuple[Average, Floats]:
        """The integral over each panel, and the part of its error that narrower panels would remove."""
        # The nodes keep off the ends, at which either factor may jump or be infinite.
        y = _spread(starts + 2 * EPSILON * np.abs(starts), stops - 2 * EPSILON * np.abs(stops), _FRACTIONS)
        values, density = self._values(y)
        # A node may hit a pole. A 0 there is rough enough to have the panel cut up.
        singular = ~np.isfinite(values)
        values[singular & (singular.sum(axis=1, keepdims=True) < SIZE - 2)] = 0
        lengths = np.log(np.abs(y)) + np.log(np.abs(_log_ratio(starts, stops)))[:, None]
        weights = np.exp(density.log + lengths - self.log_unit)
        terms = np.where(weights == 0, 0, weights * values)
        masses, mass_noise = self._masses(starts, stops)
        largest = np.abs(values).max(axis=1)

        noise = product(np.where(terms == 0, 0, np.abs(terms) * density.error), _WEIGHTS)
        unseen = np.fmax(np.abs(product(weights, _WEIGHTS) - masses) - mass_noise - AIM / 10 * masses, 0)
        curable = np.abs(product(terms, TO_COEFFICIENTS[-3:].T)).sum(axis=1) + np.where(
            unseen > 0, unseen * largest, 0
        )
        by_density = Average(
            product(terms, _WEIGHTS),
            curable + noise,
            product(np.abs(terms), _WEIGHTS),
            product(weights, _WEIGHTS),
        )

        # About a pole of the density, the function comes to be constant long before the density does.
        middle = values[:, SIZE // 2]
        variation = np.abs(values - middle[:, None]).max(axis=1) * masses
        by_tails = Average(middle * masses, variation + mass_noise * largest, np.abs(middle) * masses, masses)
        flat = (by_tails.error < by_density.error) | np.isnan(by_density.error)
        chosen = Average(*(np.where(flat, *pair) for pair in zip(by_tails, by_density, strict=True)))
        curable, noise = np.where(flat, variation, curable), np.where(flat, mass_noise * largest, noise)
        return chosen, np.where(curable > noise, curable, 0)

    def _values(self, y: Floats) -> tuple[Floats, Estimate]:
        """The function and the log-density."""
        density = self.distribution.near(Quantity.DENSITY, y.ravel(), np.zeros(y.size))
        values = self.function(y.ravel(), density.log) if y.size else y
        return values.reshape(y.shape), Estimate(*(part.reshape(y.shape) for part in density))

    def _masses(self, starts: Floats, stops: Floats) -> tuple[Floats, Floats]:
        """P(start < Y <= stop) from the smaller tails, and its error."""
        odds, error = (part.reshape(2, -1) for part in self.distribution.log_odds(np.append(starts, stops)))
        logs = log_expit(np.where(odds[0] > 0, -odds, odds))
        tails = np.exp(logs - self.log_unit)
        noise = np.where(tails > 0, tails * (error + 4 * EPSILON * (1 - logs)), 0)
        return np.abs(tails[1] - tails[0]), noise.sum(axis=0)


def _log_ratio(starts: Floats, stops: Floats) -> Floats:
    return np.sign(starts) * np.log1p((stops - starts) / np.minimum(np.abs(starts), np.abs(stops)))


def _spread(starts: Floats, stops: Floats, fractions: Floats) -> Floats:
    """A row of points from each start to its stop, at these `fractions` of the way in log |y|."""
    late = fractions > 0.5
    ends = np.where(late, stops[:, None], starts[:, None])
    return ends * np.exp(_log_ratio(starts, stops)[:, None] * (fractions - late))
