"""Laws with a density, against closed forms and independent references."""

import csv
import math
from functools import partial

import numpy as np
import pytest
from mpmath import mp
from scipy import special, stats

import stochclock as sc
from tests.laws import references
from tests.laws.cases import error, reference_error

INTRADAY = 1 / (252 * 390 * 60)


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def mixture(row):
    a, b, c, n, mu, theta = (float(row[name]) for name in ("a", "b", "c", "n", "mu", "theta"))
    return sc.GaussianMixture(sc.TemperedStable(a, b, c, kind=row["kind"], n=n), mu=mu, theta=theta)


def test_reference_table(reference):
    table = rows(reference / "mixture_law.csv")
    assert len(table) > 100
    for row in table:
        law, x = mixture(row).at(float(row["t"])), float(row["x"])
        assert law.pdf(x) == pytest.approx(float(row["pdf"]), rel=1e-10, abs=0)
        assert getattr(law, row["tail_name"])(x) == pytest.approx(float(row["tail"]), rel=1e-10, abs=0)


@pytest.mark.parametrize("t", [INTRADAY, 1 / 252, 1, 30])
@pytest.mark.parametrize(("alpha", "beta", "delta"), [(1, 0, 1), (60, -20, 2), (500, 499, 0.1)])
def test_normal_inverse_gaussian(alpha, beta, delta, t):
    law = sc.GaussianMixture.nig(alpha, beta, delta).at(t)
    sizes = np.array([1e-12, 1e-6, 1e-3, 0.1, 1, 10, 800, 1e7, 1e20])
    x = np.concatenate([-sizes, [0], sizes, law.mean() + law.std() * np.array([-3, 0, 5])])
    with mp.workdps(50):
        density = partial(references.normal_inverse_gaussian, doubles_suffice=True)
        expected = [float(density(point, alpha, beta, delta * t)) for point in x]
    assert error(law.logpdf(x), expected) < 1e-10


@pytest.mark.parametrize("shape", [1e-6, 0.02, 0.5, 0.51, 1, 7.3, 200])
def test_variance_gamma(shape):
    law = sc.GaussianMixture(sc.Gamma(shape, 40), theta=-3).at(1)
    sizes = np.array([1e-250, 1e-100, 1e-15, 1e-4, 0.1, 3, 60, 1e4])
    x = np.concatenate([-sizes, sizes])
    assert error(law.logpdf(x), [references.variance_gamma(point, shape, 40, -3) for point in x]) < 1e-10


@pytest.mark.parametrize("shape", [1e-6, 0.02, 0.5, 0.51, 3])
def test_centre_of_variance_gamma(shape):
    law = sc.GaussianMixture(sc.Gamma(shape, 40), mu=2, theta=-3).at(1)
    if shape <= 0.5:
        assert law.pdf(2) == math.inf
    else:
        peak = special.gamma(shape - 0.5) / special.gamma(shape) * 40**shape / 44.5 ** (shape - 0.5)
        assert law.pdf(2) == pytest.approx(peak / math.sqrt(2 * math.pi), rel=1e-9)
    # P(W(G) <= 3 G) is a value of Student's law.
    assert law.cdf(2) == pytest.approx(stats.t.cdf(3 * math.sqrt(shape / 40), 2 * shape), rel=1e-10)


@pytest.mark.parametrize("shape", [1e-7, 0.01, 1, 2.5, 3e4])
def test_gamma(shape):
    law, peer = sc.Gamma(shape, 3).at(1), stats.gamma(shape, scale=1 / 3)
    x = np.concatenate([[1e-299, 1e-30, 1e-3, 1, 200], law.mean() + law.std() * np.array([0.1, 3, 12])])
    assert error(law.logpdf(x), peer.logpdf(x)) < 2e-10
    for ours, theirs in ((law.logcdf(x), peer.cdf(x)), (law.logsf(x), peer.sf(x))):
        assert error(ours[theirs > 1e-300], np.log(theirs[theirs > 1e-300])) < 2e-10
    assert law.pdf(0) == pytest.approx(peer.pdf(0))
    assert (law.pdf(-1), law.cdf(0), law.sf(0), law.support()) == (0, 0, 1, (0, math.inf))


@pytest.mark.parametrize(("mean", "shape"), [(1, 1), (1e-9, 1), (1e8, 2.25), (3, 1e-6)])
def test_inverse_gaussian_tails(mean, shape):
    law = sc.InverseGaussian.from_mean(mean, shape).at(1)
    for ratio in (1e-30, 1e-9, 1e-3, 0.5, 0.9999, 1.0001, 3, 8286, 1e10):
        x = mean * ratio
        assert error(law.logcdf(x), references.inverse_gaussian_tail(x, mean, shape, -1)) < 1e-9
        assert error(law.logsf(x), references.inverse_gaussian_tail(x, mean, shape, 1)) < 1e-9


def test_cases_that_other_libraries_get_wrong():
    law = sc.GaussianMixture.nig(1, 0, 1).at(1)
    assert law.sf(100) == pytest.approx(3.96985686e-47, rel=2e-9, abs=0)
    assert law.cdf(100) == 1
    narrow = sc.GaussianMixture.nig(1e4 * math.sqrt(1 + 0.005**2), 50, 10).at(1)
    assert error(narrow.logsf(0.1448695), np.log(-np.expm1(narrow.logcdf(0.1448695)))) < 1e-12
    assert reference_error(narrow, 0.1448695) < 1e-10
    steep = sc.InverseGaussian.from_mean(1e-9, 1).at(1)
    assert steep.logsf(8.286e-6) == pytest.approx(-4.14200006037e12, rel=2e-12)


ONE_SIDED = sc.TemperedStable(2565.25, 544.578, 0.25, kind="II", n=10)
SWARM = sc.TemperedStable(5e3, 2e3, 0.6, kind="I", n=2)


@pytest.mark.parametrize(
    ("process", "t", "points"),
    [
        (sc.GaussianMixture(ONE_SIDED, theta=-928.402), 1 / 366, [-0.54, 0.095]),
        (sc.GaussianMixture(sc.TemperedStable(3, 40, 0.9, kind="III", n=2.5), theta=4), INTRADAY, [-1]),
        (sc.GaussianMixture(sc.Gamma(2835, 190, kind="I", n=7), theta=-5.7), 30, [-300]),
        (sc.TemperedStable(2, 5, 0.75, kind="II", n=0.3), 0.5, [90]),
        (sc.ConstantMixture(SWARM, down_clock=sc.Gamma(3, 2, kind="II", n=4)), 0.1, [-20]),
        (sc.JumpDiffusion(sc.CompoundExponential(20, 15, kind="II", n=4), sigma=0.2), 1 / 252, [-9]),
        (sc.JumpDiffusion(sc.Poisson(296, 9, kind="II", n=10), sigma=0.3), 1 / 252, [-0.25]),
        (sc.JumpDiffusion(sc.Poisson(2, 3, kind="III", n=2), sigma=0.1, direction=1), 1, [1.5]),
        (sc.GaussianMixture(sc.Poisson(30, 200, kind="I", n=1.5), theta=-4), 0.05, [-1.5, 0.004]),
        # The transform has an essential singularity at its branch point, which the cut does not show.
        (sc.GaussianMixture(sc.CompoundExponential(0.3, 86, kind="II", n=0.37), theta=-13), 0.007, [9e-8]),
    ],
)
def test_against_independent_inversion(process, t, points):
    pytest.importorskip("flint")
    for x in points:
        assert reference_error(process.at(t), x) < 2e-10


def test_almost_one_sided_model_on_bitcoin(market_data, reference):
    prices = [float(list(row.values())[-1]) for row in rows(market_data / "btc_2020.csv")]
    moments = {"data": "btc", "c": "0.25", "kind": "II", "n": "10"}
    (row,) = (row for row in rows(reference / "tempered_stable_loglik.csv") if moments.items() <= row.items())
    law = sc.GaussianMixture(ONE_SIDED, mu=26.6876, theta=-928.402).at(1 / 366)
    # The printed parameters have six digits, and this likelihood is steep in them.
    assert law.logpdf(np.diff(np.log(prices))).sum() == pytest.approx(float(row["exact"]), abs=0.02)


def test_difference_of_exponentials_is_laplace():
    law = sc.ConstantMixture(sc.Gamma(1, 2), mu=0.5).at(1)
    x = np.array([-400, -1, 0.5, 0.5 + 1e-9, 3])
    assert error(law.logpdf(x), -2 * np.abs(x - 0.5)) < 1e-10
    assert law.cdf(x[1:]) == pytest.approx(stats.laplace(0.5, 0.5).cdf(x[1:]), rel=1e-10)


def test_diffusion_alone_is_normal():
    law = sc.ConstantMixture(sc.Gamma(1, 1), mu=1, kappa1=0, kappa2=0, sigma=2).at(4)
    assert law.logsf(300) == pytest.approx(stats.norm(4, 4).logsf(300), rel=1e-13)
    assert law.ppf(0.01) == pytest.approx(stats.norm(4, 4).ppf(0.01), rel=1e-12)


def test_tails_are_in_proportion_to_a_tiny_time():
    model = sc.GaussianMixture(sc.TemperedStable(1, 1, 0.25), theta=1)
    short, shortest = model.at(1e-20), model.at(1e-250)
    assert shortest.sf(1) == pytest.approx(1e-230 * short.sf(1), rel=1e-9, abs=0)
    assert shortest.cdf(-5) == pytest.approx(1e-230 * short.cdf(-5), rel=1e-9, abs=0)
