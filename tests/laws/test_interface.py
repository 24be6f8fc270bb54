"""A law behaves like a frozen `scipy.stats` distribution."""

import math
import pickle
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import stochclock as sc
from stochclock._evaluators import errors
from tests.laws.cases import error

CLOCK = sc.TemperedStable(30, 21, 0.25, kind="II", n=3)
MODEL = sc.GaussianMixture(CLOCK, mu=3.8, theta=-5.1)
LAWS = [
    MODEL.at(1 / 366),
    MODEL.at(30),
    CLOCK.at(0.1),
    sc.GaussianMixture.variance_gamma(0.2, 0.2, -0.15).at(1 / 252),
    sc.JumpDiffusion(sc.Poisson(8, 1.5, kind="II", n=5), mu=0.3, sigma=0.3).at(1 / 252),
    sc.ConstantMixture(sc.InverseGaussian(2, 30, kind="III", n=2), kappa2=1.5).at(1 / 12),
]


@pytest.mark.parametrize("name", ["pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf", "pmf"])
def test_shapes_and_nan(name):
    method = getattr(LAWS[0], name)
    values = method([[0.01, np.nan], [0.2, 0.01]])
    assert np.isnan(values).tolist() == [[False, True], [False, False]]
    assert isinstance(method(0.01), float)
    assert values[0, 0] == values[1, 1] == pytest.approx(method(0.01), rel=1e-11)
    assert method(np.empty((0, 3))).shape == (0, 3)
    assert np.array_equal(
        method(np.array([[0.01, 0.2], [0.3, 0.1]]).T)[0, 1], method([0.01, 0.2, 0.3, 0.1])[2]
    )
    for bad in ("a", 1j, None):
        with pytest.raises(ValueError, match="must be a real number"):
            method(bad)


def test_ends_of_the_axis():
    law = LAWS[0]
    assert law.cdf([-np.inf, -1e300, 1e300, np.inf]).tolist() == [0, 0, 1, 1]
    assert law.pdf([-np.inf, np.inf]).tolist() == [0, 0]
    assert law.ppf([0, 1]).tolist() == law.isf([1, 0]).tolist() == [-np.inf, np.inf]
    assert np.isnan(law.ppf([-0.1, 1.1])).all()
    assert CLOCK.at(1).ppf(0) == 0


@pytest.mark.parametrize("law", LAWS, ids=range(len(LAWS)))
def test_quantiles_invert_the_tails(law):
    q = np.array([1e-100, 1e-12, 1e-3, 0.2, 0.5, 0.9])
    assert law.cdf(law.ppf(q)) == pytest.approx(q, rel=1e-10, abs=0)
    assert law.sf(law.isf(q)) == pytest.approx(q, rel=1e-10, abs=0)
    many = np.linspace(0.001, 0.999, 500)
    assert law.cdf(law.ppf(many)) == pytest.approx(many, rel=1e-10)


@pytest.mark.parametrize("law", LAWS, ids=range(len(LAWS)))
def test_tables_agree_with_single_points(law):
    x = np.linspace(*law.interval(1 - 1e-13), 20_001)
    for name in ("logpdf", "logcdf", "logsf"):
        fresh = law.process.at(law.t)
        assert error(getattr(law, name)(x)[::800], getattr(fresh, name)(x[::800])) < 2e-10


def test_cdf_never_falls():
    x = np.random.default_rng(1).permutation(-0.05 + 1e-17 * np.arange(60))
    law = MODEL.at(1 / 366)
    assert np.diff(law.cdf(x)[np.argsort(x)]).min() >= 0
    assert np.diff(law.sf(np.sort(x))).max() <= 0


def test_moments_are_those_of_scipy():
    law, peer = sc.GaussianMixture.nig(3, 1, 2, mu=0.5).at(1), stats.norminvgauss(6, 2, 0.5, 2)
    assert law.stats("mvsk") == pytest.approx(peer.stats("mvsk"))
    assert law.stats() == pytest.approx((peer.mean(), peer.var()))
    assert (law.stats("k"), law.std(), law.moment(3)) == pytest.approx(
        (peer.stats("k"), peer.std(), peer.moment(3))
    )
    assert (law.median(), *law.interval(0.9)) == pytest.approx((peer.median(), *peer.interval(0.9)))


def test_scipy_takes_a_law():
    draws = LAWS[0].rvs(size=500, random_state=1)
    assert stats.kstest(draws, LAWS[0].cdf).pvalue > 0.01
    assert stats.probplot(draws, dist=LAWS[0])[1][2] > 0.9


def test_a_used_law_pickles():
    value = LAWS[0].cdf(np.linspace(-0.1, 0.1, 1000))[7]
    assert pickle.loads(pickle.dumps(LAWS[0])).cdf(np.linspace(-0.1, 0.1, 1000)[7]) == pytest.approx(value)


@pytest.mark.parametrize("t", [0, -1, math.nan, math.inf, "1", [1, 2]])
def test_bad_time(t):
    with pytest.raises(ValueError, match="t must be"):
        MODEL.at(t)


def test_unreachable_accuracy_warns():
    law = sc.Gamma(1e18, 1e18).at(1)
    with pytest.warns(errors.AccuracyWarning, match="pdf .* at 1 of 1 points") as caught:
        law.pdf(1 + 2e-9)
    assert caught[0].filename == __file__


def test_memory_is_bounded():
    x = np.random.default_rng(1).normal(0, 0.03, 1_000_000)
    tracemalloc.start()
    try:
        MODEL.at(1 / 366).logpdf(x)
        assert tracemalloc.get_traced_memory()[1] < x.nbytes + 40e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("b", [1e-100, 1e100, 1e200])
def test_shape_survives_cumulants_beyond_doubles(b):
    law = sc.JumpDiffusion(sc.Gamma(1, b)).at(1)
    assert (law.std() * b, *law.stats("sk")) == pytest.approx((1, -2, 6))
    assert sc.GaussianMixture(sc.Gamma(1, b)).at(1).stats("k") == pytest.approx(3)


def test_masked_points_give_nan():
    assert np.isnan(LAWS[0].cdf(np.ma.array([0.1, 0.2], mask=[False, True]))).tolist() == [False, True]


@pytest.mark.parametrize("label", ["filled", "mask", "read", "size", "shape", "keys"])
def test_the_labels_of_a_series_mean_nothing(label):
    x = [0.01, 0.02, 0.9, 0.03, 0.04, 0.02]
    series = pytest.importorskip("pandas").Series(x, [label, "returns", "per_year", *"abc"])
    for method in (LAWS[3].cdf, LAWS[3].logpdf, LAWS[3].ppf):
        assert method(series) == pytest.approx(method(x), rel=1e-12)
    options = {"dt": 1 / 252, "c": 0.5, "kinds": "I", "degrees": 0}
    assert sc.fit(series - 0.03, **options).rows == sc.fit(np.array(x) - 0.03, **options).rows


@pytest.mark.parametrize("two", [2.0, np.float32(2), np.array(2), np.array(2.0), Fraction(2)])
def test_a_whole_number_may_have_any_type(two):
    law = sc.Gamma(3, 4).at(1)
    assert law.moment(two) == pytest.approx(3 * 4 / 4**2)
    assert law.rvs((two, 1), 1).shape == law.rvs(np.array([two, 1]), 1).shape == (2, 1)
    assert law.process.paths([1], n_paths=two, rng=1).shape == (2, 1)


@pytest.mark.parametrize("order", [2.5, -1.0, 101.0, math.nan, math.inf, True, np.True_, "2", 2j, [2]])
def test_other_orders_are_refused(order):
    with pytest.raises(ValueError, match="order must be a whole number"):
        LAWS[0].moment(order)


def test_absurd_points_are_refused():
    for points in (
        range(10**10),
        np.broadcast_to(1.0, (10**6, 10**6)),
        10**5000,
        np.datetime64("2020-01-01"),
    ):
        with pytest.raises(ValueError, match=r"x (must be|may hold at most)"):
            LAWS[0].pdf(points)
