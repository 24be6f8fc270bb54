"""E[shape(log(1 + z V))] at the nodes of tiles: by a fixed rule where a second one agrees, else adaptively."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from ._elementary import expm1, log1p
from ._exponent import STEEPEST_TILT, Shape, in_chunks
from ._quadrature import Integral, rule
from ._tiles import NODES, SIDE, TOP, UPPER_CORNERS, at_nodes
from ._trapezoid import TOLERANCE, Rule, interlaced_rules

# The steps of the fixed rules, each with the highest row that it can serve. The top row is too near the cut.
_STEPS = ((0.28, 1), (0.14, 2))
_WIDE_BLOCK, _NARROW_BLOCK = 24, 4  # columns that share a fixed rule, and an adaptive one
_TERMS_AT_ONCE = 7000  # larger temporaries are mapped afresh each time


def _scaled(
    shape: Shape, z: np.ndarray, one_plus: np.ndarray, fraction: np.ndarray, gap: Callable[[], np.ndarray]
) -> np.ndarray:
    """The shape at each z times each fraction."""
    scaled, near = z[:, None] * fraction, np.abs(one_plus)[:, None] <= 0.25
    if not near.any():
        return shape(log1p(scaled))
    shifted = gap() + one_plus[:, None] * fraction
    return shape(log1p(scaled, np.where(near & (scaled.real < -0.5), shifted, 1 + scaled)))


def arc_integral(shape: Shape, z: np.ndarray, one_plus: np.ndarray, tilt: float = STEEPEST_TILT) -> Integral:
    kernel, n = shape.kernel, shape.n
    return shape.integral(
        lambda r: _scaled(shape, z, one_plus, kernel.fraction(r, n), lambda: kernel.gap(r, n)), tilt
    )


def _by_rule(shape: Shape, rule: Rule, w: np.ndarray) -> np.ndarray:
    """The average over z."""

    def chunk(w: np.ndarray) -> np.ndarray:
        z = expm1(w)
        terms = _scaled(shape, z, np.exp(w), rule.fraction, lambda: rule.gap)
        return np.asarray(np.vecdot(weights, terms) / z)

    weights = rule.weights.conj().astype(complex)
    return in_chunks(chunk, w, 1 + _TERMS_AT_ONCE // weights.size)


def _by_fixed_rule(shape: Shape, block: int, step: float, centres: np.ndarray) -> np.ndarray:
    least, most = SIDE * (_WIDE_BLOCK * np.array([min(block, 0), max(block, 0) + 1]) - 1.5)
    if not (rules := interlaced_rules(shape.kernel, shape.n, least, most, step)):
        return np.full((centres.size, NODES.size), np.nan)
    values = at_nodes(partial(_by_rule, shape, rules[0]), centres)
    corner = UPPER_CORNERS[block < 0]  # where the rule is worst: nearest to the cut and to the widening
    agree = np.abs(_by_rule(shape, rules[1], centres + NODES[corner]) / values[:, corner] - 1) <= TOLERANCE
    return np.where(agree[:, None], values, np.nan)


@lru_cache(maxsize=256)
def _adapted_rule(shape: Shape, block: int) -> Rule | None:
    """That which the points next to the cut need."""
    columns = _NARROW_BLOCK * block + np.arange(_NARROW_BLOCK)
    hardest = (SIDE * (columns[:, None] + TOP * 1j) + NODES[UPPER_CORNERS]).ravel()
    pilot = arc_integral(shape, expm1(hardest), np.exp(hardest))
    if not pilot.reliable.all():
        return None
    kernel, n, (r, weights) = shape.kernel, shape.n, rule(pilot)
    weights = weights * kernel.density_of_r(r, n)
    r, weights = r[weights != 0], weights[weights != 0]
    return Rule(kernel.fraction(r, n), kernel.gap(r, n), weights)


def samples(shape: Shape, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Of the average over z, as `Tiles` takes them."""
    centres = SIDE * (columns + 1j * rows)
    values = np.full((centres.size, NODES.size), np.nan, complex)

    def pending(blocks: np.ndarray, highest_row: int) -> list[tuple[int, np.ndarray]]:
        wanted = np.isnan(values[:, 0]) & (rows <= highest_row)
        return [(block, wanted & (blocks == block)) for block in set(blocks[wanted].tolist())]

    for step, highest_row in _STEPS:
        for block, chosen in pending((columns + 1) // _WIDE_BLOCK, highest_row):
            values[chosen] = _by_fixed_rule(shape, block, step, centres[chosen])
    for block, chosen in pending(columns // _NARROW_BLOCK, TOP):
        if adapted := _adapted_rule(shape, block):
            values[chosen] = at_nodes(partial(_by_rule, shape, adapted), centres[chosen])
    return values
