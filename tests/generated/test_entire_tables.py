"""The squares that stand for an entire exponent, against quadrature at each point and against closed forms."""

import numpy as np
import pytest
from mpmath import mp
from scipy import special

from generated.mpmath import poisson as precise
from generated.numpy import _entire_tables, _patches, kernels, poisson
from generated.numpy._elementary import expm1
from generated.numpy._entire import EntireExponent
from generated.numpy._exponent import Shape
from generated.numpy._gradient import _flowing
from generated.numpy._kinds import BY_KIND


def disc(count, radius):
    rng = np.random.default_rng(3)
    return radius * rng.uniform(0, 1, count) * np.exp(1j * rng.uniform(0, np.pi, count))


FAR = np.array([1e-12j, -1e-9, 300j, 1900j, -30 + 250j, 60 + 900j, 400 + 900j, 1e4, 1e11 + 1e11j])


def served(shape, z, exponential):
    with np.errstate(all="ignore"):
        values = _entire_tables.tables(shape, exponential)(z)
        expected = EntireExponent(shape, shape.kernel.scale(shape.n), exponential).by_quadrature(z)
    held = ~np.isnan(values)
    np.testing.assert_allclose(values[held], expected[held], rtol=3e-13)
    return held.mean()


@pytest.mark.parametrize(("kind", "n"), [("I", 0.01), ("I", 7), ("II", 2.5), ("II", 20), ("III", 0.5)])
def test_the_poisson_transform_is_held_in_every_direction(kind, n):
    assert served(Shape(poisson._shape, (), BY_KIND[kind], n), np.append(disc(80, 120), FAR), True) > 0.98


@pytest.mark.parametrize(("kernel", "n"), [(BY_KIND["I"], 2.5), (_flowing(BY_KIND["II"]), 1e-30)])
def test_so_are_its_slopes(kernel, n):
    assert served(Shape(poisson._gradient_slope, (), kernel, n, power=1), disc(60, 120), True) == 1


@pytest.mark.parametrize(
    ("function", "radius"),
    [
        (lambda x: 2 * expm1(-x) + expm1(-3 * x), 40),
        (lambda x: expm1(-x) + 5 * expm1(-x / np.sqrt(2)), 120),
    ],
)
def test_so_are_jumps_of_several_sizes(function, radius):
    assert served(Shape(function, (), BY_KIND["II"], 1.5), disc(40, radius), False) == 1


def test_jumps_without_a_bound_are_held_rightly_or_not_at_all():
    shape = Shape(lambda x: -x * special.erfcx(x), (), BY_KIND["III"], 2)
    assert served(shape, np.array([0.5, 2 + 1j, -1 + 1j, 30 + 5j, 500 + 100j]), False) > 0


def test_a_slope_that_fades_in_mid_arc_keeps_what_the_top_adds():
    """The tables have it from their points nearer the axis. It is 7% here, and lies between two edges."""
    shape = Shape(poisson._gradient_slope, (), _flowing(BY_KIND["I"]), 60, power=1)
    assert served(shape, np.array([-46.3 + 772.4j]), True) == 1
    z, model = -29.11 + 1750j, {"lam": 1, "n": 60}
    with mp.workdps(15):
        expected = complex(precise.log_laplace_derivative(z, **model))
    assert poisson.log_laplace_gradient(z, **model).u == pytest.approx(expected, rel=1e-12, abs=0)


def test_the_uniform_multiplier_has_its_closed_form():
    z = np.append(disc(2000, 100), disc(200, 100).conj())
    z = z[np.abs(z) > 1]
    expected = -np.expm1(-z) / z - 1
    for kind in kernels.KINDS:
        np.testing.assert_allclose(poisson.log_laplace(z, lam=1, n=1, kind=kind), expected, rtol=3e-13)


def test_no_bit_depends_on_earlier_points_or_on_a_full_table(monkeypatch):
    z, model = np.append(disc(30, 100), FAR), {"lam": 2, "n": 3.25, "kind": "II"}
    together = poisson.log_laplace(z, **model)
    _entire_tables.tables.cache_clear()
    monkeypatch.setattr(_patches, "_MOST_SQUARES", 5)
    poisson.log_laplace(z[::2], **model)
    assert poisson.log_laplace(z, **model).tolist() == together.tolist()
