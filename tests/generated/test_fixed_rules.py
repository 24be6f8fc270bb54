"""The fixed rules behind the tiles, and the checks that send a tile on to adaptive quadrature."""

import numpy as np
import pytest

from generated.numpy import _tile_samples, tempered_stable
from generated.numpy._exponent import Shape
from generated.numpy._kinds import BY_KIND
from generated.numpy._tiles import NODES, SIDE
from generated.numpy._trapezoid import interlaced_rules

COLUMNS, ROWS = np.array([-9, -1, 0, 1, 7, 22, 30]), np.array([1, 0, 2, 1, 0, 1, 0])


@pytest.fixture(autouse=True)
def _as_in_an_evaluator():
    with np.errstate(all="ignore"):
        yield


def error_of_samples(shape):
    w = SIDE * (COLUMNS + 1j * ROWS) + NODES[7]
    expected = _tile_samples.arc_integral(shape, np.expm1(w), np.exp(w)).values / np.expm1(w)
    return np.abs(_tile_samples.samples(shape, COLUMNS, ROWS)[:, 7] / expected - 1).max()


@pytest.mark.parametrize("kind", BY_KIND)
@pytest.mark.parametrize("n", [0.1, 2.5, 20])
def test_the_usual_degrees_need_no_search(kind, n, monkeypatch):
    monkeypatch.delattr(_tile_samples, "_adapted_rule")
    assert error_of_samples(Shape(tempered_stable._shape, (0.3,), BY_KIND[kind], n)) < 3e-14


def test_a_step_that_is_too_long_is_caught(monkeypatch):
    assert interlaced_rules(BY_KIND["II"], 2.5, -1.4, 20.4, 0.36)  # the mean alone does not show it
    monkeypatch.setattr(_tile_samples, "_STEPS", ((0.36, 2),))
    assert error_of_samples(Shape(tempered_stable._shape, (0.3,), BY_KIND["II"], 2.5)) < 3e-14


def test_a_law_whose_odds_leave_the_doubles_has_no_fixed_rule():
    assert interlaced_rules(BY_KIND["II"], 0.01, -1.4, 20.4, 0.14) is None
    assert error_of_samples(Shape(tempered_stable._shape, (0.3,), BY_KIND["II"], 0.01)) < 3e-14
