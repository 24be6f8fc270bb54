"""Sums, time changes, leverage and Sato processes, against laws that are known."""

import math
from functools import partial

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate, stats

from generated.mpmath import mixtures as precise
from generated.numpy import mixtures as fast
from generated.numpy import tempered_stable

BACKENDS = pytest.mark.parametrize("backend", [fast, precise], ids=["numpy", "mpmath"])
GAMMA = {"a": 3, "b": 2, "c": 0}
gamma = partial(tempered_stable.log_laplace, **GAMMA)


def test_a_time_change_is_an_integral_over_the_clock():
    inner = partial(tempered_stable.log_laplace, a=1, b=5, c=0.5, n=2)
    u, law = 0.7 - 2j, stats.gamma(3, scale=1 / 2)
    mean, _ = integrate.quad(lambda s: np.exp(inner(u, t=s)) * law.pdf(s), 0, 40, complex_func=True)
    assert np.exp(fast.time_changed_log_laplace(u, inner, gamma)) == pytest.approx(mean, rel=1e-8)


@BACKENDS
def test_brownian_motion_on_a_clock_has_the_gaussian_mixtures_cumulants(backend):
    def clock(k):
        return 3 * math.factorial(k - 1) / 2**k

    for order in (1, 2, 7, 100):
        found = backend.time_changed_cumulant(order, lambda k: {1: 0.25, 2: 1}.get(k, 0), clock)
        wanted = precise.gaussian_cumulant(order, clock, mu=0, theta=0.25)
        assert float(found / wanted) == pytest.approx(1, rel=1e-13)


def test_a_bell_polynomial_that_underflows_still_counts():
    found = fast.time_changed_cumulant(100, lambda k: 1e-4 * (k == 1), lambda k: 1e3**k)
    assert found / 1e-100 == pytest.approx(1, rel=1e-13)


@BACKENDS
def test_leverage_on_the_clock_itself_is_a_drift_of_the_inner_process(backend):
    def clock(k):
        return math.factorial(k) / 3**k

    found = backend.leveraged_cumulant(9, lambda k: 1 / k, lambda k, j: clock(k + j), leverage=0.5)
    assert float(found) == pytest.approx(fast.time_changed_cumulant(9, lambda k: 1 / k + (k == 1) / 2, clock))


def test_sato_increments_add_up_and_broadcast():
    u, times = np.array([0.5, 3j]), np.array([[0], [0.5], [2]])
    steps = fast.sato_log_laplace(u, gamma, H=0.6, s=times[:-1], t=times[1:])
    assert steps.sum(axis=0) == pytest.approx(gamma(2**0.6 * u), rel=1e-14)
    assert fast.sato_log_laplace(1.0, gamma, H=0.6, s=[0, 0], t=1).shape == (2,)
    assert fast.sato_cumulant(2, lambda m: 1, H=0.5, s=[0, 1, 2], t=2).tolist() == pytest.approx([2, 1, 0])
    assert fast.time_changed_cumulant(2, lambda k: 1, lambda k: np.array([1, 2])).tolist() == [2, 4]


@pytest.mark.parametrize("value", [math.inf, math.nan])
@pytest.mark.parametrize(("backend", "u"), [(fast, 1.0), (fast, np.ones(2)), (precise, 1)])
def test_infinity_and_nan_pass_through(backend, u, value):
    def beyond(u):
        return u * value

    def clock(u, v=0):
        return -(u + v) / (4 + u + v)

    for found in (
        backend.sum_log_laplace(u, clock, beyond),
        backend.time_changed_log_laplace(u, beyond, clock),
        backend.leveraged_log_laplace(u, beyond, clock, leverage=-1),
        backend.sato_log_laplace(u, beyond, H=0.5, t=2, s=1),
    ):
        np.testing.assert_equal(np.array(found, float), value)


def test_only_the_points_beyond_the_strip_are_infinite():
    found = fast.time_changed_log_laplace(np.array([-3, 1, np.nan]), gamma, gamma)
    np.testing.assert_allclose(found, [np.inf, gamma(-gamma(1)), np.nan], rtol=1e-15)
    assert precise.sato_log_laplace(1, lambda u: mp.inf, H=1, t=2, s=2) == 0
