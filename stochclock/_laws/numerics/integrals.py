"""Many integrals of positive functions at once, in logarithms, whatever their peaks and end singularities."""

from collections.abc import Callable

import numpy as np

from ..._arrays import Floats, Indices
from .estimates import Estimate

Integrand = Callable[[Indices, Floats], Estimate]

_REACH = 20.0
_NEGLIGIBLE = 40.0
_MOST_NODES = 8192
_MATRIX_SIZE = 200_000


def log_integrals(integrand: Integrand, owners: Indices, count: int) -> Estimate:
    """For each of `count` owners, the sum over its pieces of the integral of exp(integrand) over the line.

    `integrand(pieces, tau)` takes a row of `tau` for each piece. The rule is the trapezoid rule in
    asinh(tau), on a window that closes in on what matters; with tau a logit, that is the tanh-sinh rule.
    """
    low, high = np.full(owners.size, -_REACH), np.full(owners.size, _REACH)
    logs, errors = np.full(owners.size, -np.inf), np.zeros(owners.size)

    def sample(pieces: Indices, fractions: Floats) -> tuple[Floats, Floats, Floats]:
        width = (high - low)[pieces, None]
        s = low[pieces, None] + width * fractions
        values = Estimate.unknown(s.shape)
        rows = max(1, _MATRIX_SIZE // fractions.size)
        for first in range(0, pieces.size, rows):
            part = slice(first, first + rows)
            values.put(part, integrand(pieces[part], 2 * np.sinh(s[part])))
        return s, values.log + np.log(2 * np.cosh(s) * width), values.error

    pieces = np.arange(owners.size)
    for _ in range(12):
        s, values, _ = sample(pieces, np.linspace(0, 1, 41))
        logs[pieces] = peak = np.fmax.reduce(values, axis=1)
        matters = ~(values < peak[:, None] - _NEGLIGIBLE)
        first = np.maximum(np.argmax(matters, axis=1) - 1, 0)
        last = np.minimum(41 - np.argmax(matters[:, ::-1], axis=1), 40)
        rows = np.arange(pieces.size)
        low[pieces], high[pieces] = s[rows, first], s[rows, last]
        pieces = pieces[last - first < 10]
        if not pieces.size:
            break

    pieces = np.flatnonzero(~(logs <= log_sums(logs, owners, count)[owners] - 1.5 * _NEGLIGIBLE))
    _, values, noise = sample(pieces, np.linspace(0, 1, 49))
    logs[pieces], inherited = _mean(values, noise, 48)
    inherited += np.exp(np.maximum(values[:, 0], values[:, -1]) - logs[pieces]) / 48
    intervals = 48
    while pieces.size:
        _, values, noise = sample(pieces, (np.arange(intervals) + 0.5) / intervals)
        between, more = _mean(values, noise, intervals)
        change = np.abs(np.tanh((between - logs[pieces]) / 2))
        logs[pieces] = np.logaddexp(logs[pieces], between) - np.log(2)
        inherited = (inherited + more) / 2 if intervals > 48 else np.maximum(inherited, more)
        errors[pieces] = change + inherited
        share = np.exp(logs[pieces] - log_sums(logs, owners, count)[owners[pieces]])
        intervals *= 2
        floor = np.maximum(inherited, 1e-15 * np.abs(logs[pieces]))
        unsettled = (change * share > 3e-13) & (change > floor) & (intervals < _MOST_NODES)
        pieces, inherited = pieces[unsettled], inherited[unsettled]
    return sum_estimates(Estimate(logs, errors), owners, count)


def _mean(values: Floats, errors: Floats, count: int) -> tuple[Floats, Floats]:
    peak = np.maximum(values.max(axis=1, keepdims=True), -1e308)
    weights = np.exp(values - peak)
    total = weights.sum(axis=1)
    return peak[:, 0] + np.log(total / count), (weights * np.minimum(errors, 1e3)).sum(axis=1) / total


def log_sums(logs: Floats, owners: Indices, count: int) -> Floats:
    peak = np.full(count, -1e308)
    np.fmax.at(peak, owners, logs)
    return peak + np.log(np.bincount(owners, np.exp(logs - peak[owners]), count))


def sum_estimates(terms: Estimate, owners: Indices, count: int) -> Estimate:
    """Each owner's sum of positive terms."""
    total = log_sums(terms.log, owners, count)
    shares = np.exp(terms.log - total[owners])
    error = np.bincount(owners, np.where(shares > 0, shares * np.minimum(terms.error, 1e3), 0), count)
    return Estimate(total, np.where(np.isnan(total + error) | (error > 0.5), np.inf, error))


def add_estimates(first: Estimate, second: Estimate) -> Estimate:
    count = first.log.size
    both = Estimate(np.append(first.log, second.log), np.append(first.error, second.error))
    return sum_estimates(both, np.tile(np.arange(count), 2), count)
