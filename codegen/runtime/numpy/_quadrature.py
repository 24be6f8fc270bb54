"""Adaptive Gauss-Legendre quadrature along the real line, or along a path near it, for many integrands at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import eval_legendre, roots_jacobi, roots_legendre

Path = Callable[[np.ndarray], np.ndarray]
Integrand = Callable[[np.ndarray], np.ndarray]  # k nodes -> (integrands, k) values

_FINE, _COARSE = 20, 15
_FINE_NODES, _FINE_WEIGHTS = roots_legendre(_FINE)
_COARSE_NODES, _COARSE_WEIGHTS = roots_legendre(_COARSE)
# With nodes at the ends of a panel too, where two Gauss rules would agree in overlooking a jump.
_LOBATTO_NODES = np.concatenate([[-1], roots_jacobi(_COARSE, 1, 1)[0], [1]])
_LOBATTO_WEIGHTS = 2 / ((_COARSE + 1) * (_COARSE + 2) * eval_legendre(_COARSE + 1, _LOBATTO_NODES) ** 2)

# These bound the error of the coarse rule. The fine one, whose value is kept, is some digits better.
_OF_TOTAL = 5e-14
_OF_PANEL = 1e-12  # the rounding of a node far out on the line is worth this much
_OF_CHECKED_PANEL = 1e-11  # which leaves the fine rule at 2e-15
_NEGLIGIBLE = 1e-19
_UNDERFLOW = 1e-310
_MOST_PANELS = 1000
_MOST_ROUNDS = 60
_MOST_CANCELLATION = 1000


class Integral(NamedTuple):
    values: np.ndarray
    reliable: np.ndarray
    starts: np.ndarray  # of the panels, on the path
    stops: np.ndarray


def _place(starts: np.ndarray, stops: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    return ((stops + starts)[:, None] / 2 + (stops - starts)[:, None] / 2 * nodes).ravel()


def rule(integral: Integral) -> tuple[np.ndarray, np.ndarray]:
    """The nodes and weights that gave `integral`, for integrands that are no harder."""
    weights = (integral.stops - integral.starts)[:, None] / 2 * _FINE_WEIGHTS
    return _place(integral.starts, integral.stops, _FINE_NODES), weights.ravel()


def checked_rule(integral: Integral) -> tuple[np.ndarray, np.ndarray]:
    """For integrands that may be harder: a row of nodes and of weights for each panel, of both its rules."""
    weights = (integral.stops - integral.starts)[:, None] / 2 * np.append(_FINE_WEIGHTS, _COARSE_WEIGHTS)
    nodes = _place(integral.starts, integral.stops, np.append(_FINE_NODES, _COARSE_NODES))
    return nodes.reshape(weights.shape), weights


def fine_part(terms: np.ndarray) -> np.ndarray:
    """Of a checked rule's, those that make up the value, in one row."""
    return terms[..., :_FINE].reshape(*terms.shape[:-2], -1)


def magnitude_if_settled(terms: np.ndarray) -> np.ndarray:
    """The sum of the moduli of a checked rule's terms; NaN where the two rules of a panel disagree."""
    fine, coarse = terms[..., :_FINE], terms[..., _FINE:]
    size, error = np.abs(fine).sum(axis=-1), np.abs(fine.sum(axis=-1) - coarse.sum(axis=-1))
    magnitude = size.sum(axis=-1)
    settled = error <= _OF_TOTAL * magnitude[..., None] + _OF_CHECKED_PANEL * size + _UNDERFLOW
    return np.where(settled.all(axis=-1), magnitude, np.nan)


def _significant(integrand: Integrand, edges: np.ndarray, path: Path = np.asarray) -> np.ndarray:
    """`edges` less those at either end that lie where every integrand is negligible."""
    sizes = np.abs(integrand(path(edges))) * np.gradient(edges)
    matter = np.flatnonzero((~(sizes < _NEGLIGIBLE * sizes.max(axis=1, keepdims=True))).any(axis=0))
    return edges[max(matter[0] - 1, 0) : matter[-1] + 2]


def _for_jumps(integrand: Integrand, weight: Integrand, edges: np.ndarray) -> np.ndarray:
    """All edges at which the weight matters, whatever the integrand is there, and more of them in its bulk."""
    edges = _significant(lambda r: np.vstack([integrand(r), weight(r)]), edges)
    heavy = weight(edges[:-1]) + weight(edges[1:]) > 0.002
    return np.union1d(edges, np.linspace(edges[:-1][heavy], edges[1:][heavy], 8, endpoint=False))


def integrate(
    integrand: Integrand,
    edges: np.ndarray,
    path: Path = np.asarray,
    smooth_factor: Integrand | None = None,
    floor: float = 0,
    slack: np.ndarray | float = 0,
) -> Integral:
    """Integrate between the first and the last of `edges`, halving the panels on which two rules disagree.

    A panel runs straight between the images of its ends under `path`. Where an integral cancels to below
    `floor`, its error is judged against that. An integrand that may jump comes with its `smooth_factor`.
    An error of `slack` in a panel is always allowed.
    """
    edges = (
        _for_jumps(integrand, smooth_factor, edges) if smooth_factor else _significant(integrand, edges, path)
    )
    nodes = np.concatenate([_FINE_NODES, _COARSE_NODES, _LOBATTO_NODES if smooth_factor else []])
    lows, highs = edges[:-1], edges[1:]
    total, magnitude, unsettled = np.zeros((3, 1))
    starts, stops = [], []
    for round_ in range(_MOST_ROUNDS):
        start, stop = np.split(path(np.concatenate([lows, highs])), 2)
        values = integrand(_place(start, stop, nodes))
        values = values.reshape(len(values), len(lows), -1)
        half = (stop - start) / 2
        # Not matrix products, which would wake the threads of BLAS.
        fine = np.vecdot(_FINE_WEIGHTS, values[..., :_FINE]) * half
        error = np.abs(fine - np.vecdot(_COARSE_WEIGHTS, values[..., _FINE : _FINE + _COARSE]) * half)
        if smooth_factor:  # at a kink the fine rule is no better than the others, and one may agree by chance
            lobatto = np.vecdot(_LOBATTO_WEIGHTS, values[..., _FINE + _COARSE :]) * half
            error = 20 * (error + np.abs(fine - lobatto))
        size = np.abs(values[..., :_FINE]) @ _FINE_WEIGHTS * np.abs(half)
        allowed = _OF_TOTAL * (magnitude + size.sum(axis=1))[:, None] + _OF_PANEL * size + _UNDERFLOW + slack
        failing = error > allowed
        split = failing.any(axis=0)
        if round_ == _MOST_ROUNDS - 1 or 2 * split.sum() > _MOST_PANELS:
            unsettled, split = failing.any(axis=1), np.zeros_like(split)
        total = total + fine[:, ~split].sum(axis=1)
        magnitude = magnitude + size[:, ~split].sum(axis=1)
        starts.append(start[~split])
        stops.append(stop[~split])
        if not split.any():
            break
        middles = (lows[split] + highs[split]) / 2
        lows, highs = np.concatenate([lows[split], middles]), np.concatenate([middles, highs[split]])
    reliable = (
        (unsettled == 0)
        & np.isfinite(total)
        & (magnitude <= _MOST_CANCELLATION * np.maximum(np.abs(total), floor))
    )
    return Integral(total, reliable, np.concatenate(starts), np.concatenate(stops))
