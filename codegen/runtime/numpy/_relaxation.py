"""The integral over x in (0, age) of f(v + step y), where y = 1 - exp(-x), for f analytic on a cut plane.

The argument runs along a segment, with the measure dy / (1 - y). One Gauss panel serves where f varies little.
Elsewhere the path takes two legs, from each end to a knee that lies away from the cut, and each point gets its own
panels, graded towards the ends. A round calls f once, for all panels of all points.
"""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..errors import AccuracyWarning
from ._evaluator import Numeric

Rows = Callable[[np.ndarray], np.ndarray]  # points -> (functions, points)

_ORDER = 24
_X, _W = legendre.leggauss(_ORDER)
_NODES, _WEIGHTS = (_X[:, None] + 1) / 2, _W[:, None] / 2
_LEGENDRE = legendre.legvander(_X, _ORDER - 1).T
_DECAY = _LEGENDRE[[-8, -7, -2, -1]]
_AT_START = np.array([np.prod((-1 - np.delete(_X, i)) / (x - np.delete(_X, i))) for i, x in enumerate(_X)])
_ENDS_AND_TAIL = np.vstack([_AT_START, _AT_START[::-1], _LEGENDRE[-2:] * _W])

_AIM, _PROMISE, _ROUNDING = 5e-15, 1e-12, 2.0**-53
_KNEE = 0.25  # nearer to the start, where f varies most if the step is large
_FIRST_DEPTH, _DEEPEST = 3, 700  # of an end panel, as minus the logarithm of its length
_MOST_ROUNDS, _MOST_PANELS = 36, 150  # the latter of a point in a round
_CHUNK = 2048


class _Legs(NamedTuple):
    """Straight pieces of the path, from an end at a = 0 to a = 1. The last axis counts them."""

    owner: np.ndarray
    sign: np.ndarray  # -1 for one that starts at the far end
    origin: np.ndarray
    step: np.ndarray
    share: np.ndarray  # y at the origin
    share_step: np.ndarray
    age: np.ndarray  # x at the origin
    bulk: np.ndarray  # of the terms that the origin is the rounded sum of
    at_origin: np.ndarray
    at_limit: np.ndarray  # f at y = 1, where the measure has its pole

    def take(self, places: np.ndarray) -> "_Legs":
        return _Legs(*(field[..., places] for field in self))


class _Sums(NamedTuple):
    value: np.ndarray
    size: np.ndarray
    error: np.ndarray
    rounding: np.ndarray  # what the last bit of the points is worth


def _functionals(rows: np.ndarray, values: np.ndarray) -> np.ndarray:
    """By einsum, as a threaded BLAS can take a hundred times longer over so small a product."""
    return np.asarray(np.einsum("rn,fnp->rfp", rows, values.view(float), order="C").view(values.dtype))


def _places(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights in a: even in a on a panel at the origin, and in log a on the others."""
    span = np.log(high / np.where(low > 0, low, high))
    places = high * np.where(low > 0, np.exp(span * (_NODES - 1)), _NODES)
    return places, _WEIGHTS * np.where(low > 0, span * places, high)


def _panel_sums(
    legs: _Legs,
    length: np.ndarray,
    rule: tuple[np.ndarray, np.ndarray],
    values: np.ndarray,
    weighted: bool,
    at_far_end: np.ndarray | None = None,
) -> _Sums:
    """`length` is that of a panel at the origin, and 0 for the others. `values` is (functions, nodes, panels)."""
    places, widths = rule
    rest = np.exp(-legs.age)
    pole = rest / legs.share_step
    weights = widths / (pole - places)
    slopes = np.abs(np.diff(values, axis=1)) / np.diff(places, axis=0)
    at_origin = legs.at_origin
    if weighted:
        shares = legs.share + legs.share_step * places
        values[-1] *= shares
        slopes[-1] *= np.abs(shares[1:])
        at_origin = np.vstack([at_origin[:-1], at_origin[-1] * legs.share])
    # Beside the pole the integrand saturates. Its limit is taken out, and integrated exactly.
    saturates = (2 * np.abs(pole) < length) & np.isfinite(legs.at_limit).all(axis=0)
    limit = np.where(saturates, legs.at_limit, 0)
    duration = np.where(saturates, -legs.age - np.log(rest - legs.share_step * length), 0)
    terms = (values - limit[:, None]) * weights
    masses = np.abs(weights)
    masses[0] += np.where(saturates, np.abs(duration - weights.sum(axis=0)), 0)

    coefficients = np.abs(_functionals(_DECAY, terms))
    earlier, last = coefficients[0] + coefficients[1], coefficients[2] + coefficients[3]
    error = 4 * last * np.fmax(np.fmin((last / earlier) ** 2, 1), 1e-4)
    # A feature between an end and the first node shows only in the value at that end.
    first, final, *tail = _functionals(_ENDS_AND_TAIL, values)
    explained = 50 * (np.abs(tail[0]) + np.abs(tail[1]))
    for guess, value, mass in ((first, at_origin, masses[0] * (length > 0)), (final, at_far_end, masses[-1])):
        if value is not None:
            error += np.maximum(np.abs(guess - value) - explained - 5e-14 * np.abs(value), 0) * mass
    blur = np.fmin(_ROUNDING * legs.bulk / np.abs(legs.step), 1) + _ROUNDING * places[:-1]
    return _Sums(
        legs.sign * (terms.sum(axis=1) + limit * duration),
        np.einsum("fnp,np->fp", np.abs(values), masses),
        error,
        np.einsum("fnp,np->fp", slopes, blur * masses[:-1]),
    )


def _crosses_the_cut(function: Rows, v: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Where the segment meets the negative axis at a point at which f is not a positive number."""
    crosses = np.zeros(v.shape, bool)
    if np.iscomplexobj(v):
        place = v.real + (end.real - v.real) * (v.imag / (v.imag - end.imag))
        crosses = (np.signbit(v.imag) != np.signbit(end.imag)) & (place < 0)
        if crosses.any():
            there = function(place[crosses])[0]
            crosses[crosses] = ~((there.real >= 0) & (there.real < np.inf) & (there.imag == 0))
    return crosses


def _knee(v: np.ndarray, span: np.ndarray, detour: np.ndarray) -> np.ndarray:
    """As a share of the span. No cut lies to the right of a segment, nor further from the axis."""
    if not np.iscomplexobj(span):
        return np.full(span.shape, _KNEE)
    end = v + span
    beside_the_cut = (v.imag * end.imag >= 0) & (np.minimum(v.real, end.real) < 0)
    lift = np.where(beside_the_cut, np.copysign(span.real, v.imag + end.imag), 0)
    shift = _KNEE * (np.abs(span.imag) + 1j * lift) / span
    around = (_KNEE * np.maximum(np.abs(v), np.abs(end)) - v) / span
    return np.where(detour, around, _KNEE + np.where(np.isfinite(shift), shift, 0))


def _split(leg: np.ndarray, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each panel in three. One at the origin goes four times as deep."""
    third, deeper = np.cbrt(low / high), high * np.exp(-_FIRST_DEPTH)
    upper = np.maximum(high * np.where(low > 0, third, deeper), np.exp(1 - _DEEPEST))
    lower = np.maximum(upper * np.where(low > 0, third, deeper**2), np.exp(-_DEEPEST))
    return np.tile(leg, 3), np.concatenate([low, lower, upper]), np.concatenate([lower, upper, high])


def _by_owner(owner: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    totals = np.zeros((len(values), count), values.dtype)
    for total, row in zip(totals, values, strict=True):
        np.add.at(total, owner, row)
    return totals


def _scale(size: np.ndarray) -> np.ndarray:
    """Rows between the first and the last two are known only beside the first."""
    return np.vstack([size[:1], size[1:-2] + size[:1], size[1:][-2:]])


def _unsettled(sums: _Sums, size: np.ndarray) -> np.ndarray:
    return np.asarray((sums.error > _AIM * _scale(size) + 2 * sums.rounding).any(axis=0))


def _refined(function: Rows, legs: _Legs, weighted: bool) -> _Sums:
    """The legs from the start of each point come first, and then those from its end."""
    count, inner = len(legs.owner) // 2, np.exp(-_FIRST_DEPTH)
    leg = np.concatenate([np.arange(count), np.arange(2 * count)])
    low, high = np.repeat([[0, inner, 0], [inner, 1, 1]], count, axis=1)
    totals = [np.zeros((len(legs.at_origin), count))] * 4
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        own, rule = legs.take(leg), _places(low, high)
        points = own.origin + own.step * rule[0]
        sums = _panel_sums(own, np.where(low > 0, 0, high), rule, function(points), weighted)
        size = totals[1] + _by_owner(own.owner, sums.size, count)
        split = _unsettled(sums, size[:, own.owner]) & (high > np.exp(2 - _DEEPEST)) & (rounds_left > 0)
        split &= (3 * np.bincount(own.owner, split, count) <= _MOST_PANELS)[own.owner]
        kept = (_by_owner(own.owner[~split], field[:, ~split], count) for field in sums)
        totals = [total + more for total, more in zip(totals, kept, strict=True)]
        if not split.any():
            break
        leg, low, high = _split(leg[split], low[split], high[split])
    return _Sums(*totals)


def _chunk(function: Rows, v: np.ndarray, step: np.ndarray, age: np.ndarray, weighted: bool) -> _Sums:
    share, ones = -np.expm1(-age), np.ones(len(v))
    span = step * share
    end, limit = v + span, v + np.where(share > 0.5, step, span)
    found = function(np.vstack([v, end, limit, end - span * _NODES]))
    at_start, at_end, at_limit = found[:, 0], found[:, 1], found[:, 2]
    bulk = np.abs(v) + np.abs(span)
    whole = _Legs(ones, -ones, end, -span, share, -share, age, bulk, at_end, at_limit)
    at_far_end = np.vstack([at_start[:-1], 0 * at_start[-1]]) if weighted else at_start
    sums = _panel_sums(whole, ones, (_NODES, _WEIGHTS), found[:, 3:].copy(), weighted, at_far_end)

    at_ends = at_start + at_end
    detour = _crosses_the_cut(function, v, end)
    hard = np.flatnonzero((detour | _unsettled(sums, sums.size)) & np.isfinite(at_ends[0]))
    if hard.size:
        far, knee = whole.take(hard), _knee(v[hard], span[hard], detour[hard])
        owner, zeros = np.arange(hard.size), np.zeros(hard.size)
        near = far._replace(owner=owner, sign=-far.sign, origin=v[hard], share=zeros, age=zeros)
        near = near._replace(step=span[hard] * knee, share_step=share[hard] * knee)
        near = near._replace(bulk=np.abs(v[hard]), at_origin=at_start[:, hard])
        far = far._replace(owner=owner, step=far.step * (1 - knee), share_step=far.share_step * (1 - knee))
        legs = _Legs(*(np.concatenate(pair, axis=-1) for pair in zip(near, far, strict=True)))
        for field, better in zip(sums, _refined(function, legs, weighted), strict=True):
            field[:, hard] = better
    return sums._replace(value=np.where(np.isfinite(at_ends), sums.value, at_ends))


def integrals_over_relaxation(
    function: Callable[[np.ndarray], list[Numeric]], v: Numeric, step: Numeric, age: Numeric, weighted: bool
) -> np.ndarray:
    """Of each function that `function` gives, the first being a transform. If `weighted`, the last is times y."""

    def rows(points: np.ndarray) -> np.ndarray:
        flat = points.ravel()
        found = np.array(np.broadcast_arrays(flat, *function(flat))[1:])
        return found.astype(np.result_type(found, flat), copy=False).reshape(len(found), *points.shape)

    v, step, age = np.broadcast_arrays(v, step, age)
    shape, begun, kind = v.shape, age.ravel() > 0, np.result_type(v, step, float)
    v, step = (np.where(begun, each.ravel(), 0).astype(kind, copy=False) for each in (v, step))
    age = np.where(begun, age.ravel(), 1)
    chunks = (slice(start, start + _CHUNK) for start in range(0, len(v) or 1, _CHUNK))
    parts = [_chunk(rows, v[chunk], step[chunk], age[chunk], weighted) for chunk in chunks]
    value, size, error, rounding = map(np.hstack, zip(*parts, strict=True))
    if doubtful := ((error + rounding > _PROMISE * _scale(size)) & np.isfinite(value)).any(axis=0).sum():
        warnings.warn(
            f"the integral of the driver's transform may miss {_PROMISE:g} at {doubtful} point(s), where it does "
            "not converge or hangs on the last bits of u and v; the mpmath back end can do better",
            AccuracyWarning,
            stacklevel=2,
        )
    return np.where(begun, value, 0).reshape(len(value), *shape)


def integral_over_relaxation(
    transform: Callable[[Numeric], Numeric], v: Numeric, step: Numeric, age: Numeric
) -> Numeric:
    return integrals_over_relaxation(lambda points: [transform(points)], v, step, age, False)[0]
