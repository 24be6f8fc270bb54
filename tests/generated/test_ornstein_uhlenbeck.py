"""The Ornstein-Uhlenbeck transform: its quadrature and its closed forms against each other, and its edges."""

import math
from functools import partial

import numpy as np
import pytest
from mpmath import mp

from generated import mpmath as precise
from generated import numpy as fast
from generated.errors import AccuracyWarning

transform = fast.mixtures.ou_log_laplace
SETTING = {"speed": 1.7, "start": 0.3, "t": 2}
exponential = partial(fast.compound_exponential.log_laplace, lam=3, b=1)
PAIRS = pytest.mark.parametrize(
    ("closed", "driver"),
    [
        (partial(fast.compound_exponential.ou_log_laplace_n0, lam=3, b=1), exponential),
        (
            partial(fast.tempered_stable.inverse_gaussian_ou_log_laplace_n0, a=3, b=1),
            partial(fast.tempered_stable.log_laplace, a=3, b=1, c=0.5),
        ),
    ],
    ids=["exponential", "inverse_gaussian"],
)


def scattered(generator, low, high, count=600):
    return 10 ** generator.uniform(low, high, count) * np.exp(1j * generator.uniform(-3.1, 3.1, count))


@PAIRS
@pytest.mark.parametrize("sizes", [(-12, 40), (-2, 3), "removable"])
def test_quadrature_and_closed_form_agree_on_the_cut_plane(closed, driver, sizes):
    generator = np.random.default_rng(0)
    v, t = scattered(generator, -4, 2) * (np.arange(600) % 4 > 0), 10 ** generator.uniform(-8, 4, 600)
    if sizes == "removable":
        u, t = -(1 + v) * (1 + scattered(generator, -16, 0)), np.minimum(t, 2)
    else:
        u = scattered(generator, *sizes)
    setting = {"speed": 1, "start": 0, "t": t}
    np.testing.assert_allclose(transform(u, v, driver, **setting), closed(u, v, **setting), rtol=5e-14)


@PAIRS
def test_it_is_continuous_where_the_segment_sweeps_over_the_singularity(closed, driver):
    v = -1 + 1j + np.array([-1e-9, 1e-9])
    for function in (closed, partial(transform, driver=driver)):
        left, right = function(-5j, v, **SETTING)
        assert left == pytest.approx(right, rel=1e-7)


@PAIRS
def test_real_points_give_real_values_and_infinity_beyond_the_strip(closed, driver):
    edge = -1.7 / -math.expm1(-3.4)
    u, v = np.array([0.99 * edge, (1 + 1e-9) * edge, 5, np.nan, 0]), np.array([0, 0, -1.001, 0, 0])
    for function in (closed, partial(transform, driver=driver)):
        values = function(u, v, **SETTING)
        assert values.dtype == float
        np.testing.assert_allclose(values, [closed(u[0] + 0j, 0, **SETTING).real, np.inf, np.inf, np.nan, 0])
        assert function(2 * edge, 0, **SETTING) == np.inf
        assert function(2 * edge, -2, **SETTING | {"t": 0}) == 0
        assert function([], 0, **SETTING).shape == (0,)


def test_nan_from_the_driver_passes():
    assert np.isnan(transform(1j, 0, lambda u: u * np.nan, **SETTING))
    assert mp.isnan(precise.mixtures.ou_log_laplace(1, 0, lambda u: mp.nan, **SETTING))


def test_a_regulated_driver_is_called_a_few_times_and_every_number_broadcasts():
    calls = []

    def driver(u):
        calls.append(u)
        return exponential(u, n=2.5, kind="II")

    z = 0.5 + 1j * np.linspace(0, 20, 50)
    values = transform((z - z * z) / 2, z, driver, speed=[[1], [3]], start=1, t=[[0.01], [30]])
    assert len(calls) <= 3
    # Regulation and the Ornstein-Uhlenbeck kernel commute.
    closed = partial(fast.compound_exponential.ou_log_laplace_n0, lam=3, b=1, speed=3, start=0, t=30)
    mean = fast.kernels.average(lambda V: closed(V * (z[9] - z[9] ** 2) / 2, V * z[9]), n=2.5, kind="II")
    assert values[1, 9] == pytest.approx(mean - (z[9] - z[9] ** 2) / 6, rel=1e-12)


@pytest.mark.parametrize("u", [3e3j, 1e30j, 1e10])
def test_a_driver_that_oscillates_or_saturates_at_once(u):
    with mp.workdps(60):
        w, rest = mp.mpmathify(u), mp.exp(-2)
        wanted = mp.exp(-w) * (mp.ei(w) - mp.ei(w * rest)) - 2
    found = transform(u, 0, partial(fast.poisson.log_laplace, lam=1), speed=1, start=0, t=2)
    assert found == pytest.approx(complex(wanted), rel=1e-14)


def test_a_value_that_hangs_on_the_last_bits_comes_with_a_warning():
    with pytest.warns(AccuracyWarning, match="last bits"):
        transform(-1 + 1e-9, 0, exponential, speed=1, start=0, t=100)


@pytest.mark.parametrize("m", [0, 1, 2, 5, 30, 200])
def test_cumulants_do_not_cancel_at_any_age(m):
    times = np.array([1e-8, 1e-3, 0.5, 1, 2, 5, 7, 40, 1e4])
    found = fast.mixtures.ou_cumulant(m, 1, lambda k: 1e100, speed=1, start=1, t=times)
    wanted = [
        float(precise.mixtures.ou_cumulant(m, 1, lambda k: 1e100, speed=1, start=1, t=t)) for t in times
    ]
    np.testing.assert_allclose(found, wanted, rtol=1e-13)


def test_the_cumulants_with_leverage_are_the_transforms_taylor_coefficients():
    def inner(u):
        return u * u / 2 + u / 2

    joint = partial(fast.compound_exponential.ou_log_laplace_n0, lam=3, b=1, **SETTING)
    circle = 0.2 * np.exp(2j * np.pi * np.arange(64) / 64)
    series = np.fft.fft(fast.mixtures.leveraged_log_laplace(-circle, inner, joint, leverage=-1.2)).real / 64
    of_driver = partial(fast.compound_exponential.cumulant, lam=3, b=1)
    of_both = partial(fast.mixtures.ou_cumulant, cumulant=of_driver, **SETTING)
    for m in range(1, 6):
        found = fast.mixtures.leveraged_cumulant(
            m, lambda k: {1: -0.5, 2: 1}.get(k, 0), of_both, leverage=-1.2
        )
        assert found == pytest.approx(series[m] * math.factorial(m) / 0.2**m, rel=1e-11)


@pytest.mark.parametrize("backend", [fast, precise], ids=["numpy", "mpmath"])
def test_the_exponential_closed_form_at_its_pole_and_where_it_is_0_over_0(backend):
    closed = partial(backend.compound_exponential.ou_log_laplace_n0, lam=1, b=2, speed=1, start=0, t=1)
    assert closed(1, -2) == math.inf
    assert float(closed(-2, 0)) == pytest.approx(math.e - 2, rel=1e-14)
