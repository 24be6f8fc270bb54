"""Every method of a frozen SciPy law, on laws that SciPy has too; and the way into its newer interface."""

import math

import numpy as np
import pytest
import scipy
from scipy import stats

import stochclock as sc

NIG = sc.GaussianMixture.nig(3, 1, 2, mu=0.5).at(1)
PEERS = {
    "nig": (NIG, stats.norminvgauss(6, 2, 0.5, 2)),
    "gamma": (sc.Gamma(2.5, 3).at(1), stats.gamma(2.5, scale=1 / 3)),
    "inverse Gaussian": (sc.InverseGaussian.from_mean(3, 2).at(1), stats.invgauss(1.5, scale=2)),
    "poisson": (sc.Poisson(2).at(1.5), stats.poisson(3)),
    "skellam": (sc.ConstantMixture(sc.Poisson(3), down_clock=sc.Poisson(2)).at(1), stats.skellam(3, 2)),
}
X, Q = np.array([[1, 2], [3, 5]]), [0.01, 0.3, 0.95]
CALLS = {
    **{name: [(X,)] for name in ("pdf", "logpdf", "pmf", "logpmf", "cdf", "logcdf", "sf", "logsf")},
    **{name: [(Q,)] for name in ("ppf", "isf")},
    **{name: [()] for name in ("mean", "var", "std", "median", "entropy", "support")},
    "interval": [(0.9,)],
    "stats": [(), ("mvsk",)],
    "moment": [(0,), (2,), (3,)],
    "expect": [(), (np.cos, -1, 4), (np.square, 2, None, True)],
}

needs_newer_interface = pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.16.0", reason="needs SciPy 1.16"
)


@pytest.mark.parametrize(("law", "peer"), PEERS.values(), ids=PEERS)
def test_each_method_of_a_frozen_law(law, peer):
    methods = {name for name in dir(peer) if not name.startswith("_")} - {"a", "b", "args", "kwds", "dist"}
    assert methods <= set(dir(law))
    for name in sorted(methods - {"rvs", "random_state"}):
        for arguments in CALLS[name]:
            found, expected = (np.array(getattr(each, name)(*arguments)) for each in (law, peer))
            assert found.shape == expected.shape
            assert found == pytest.approx(expected, rel=1e-7), name  # the accuracy of SciPy's quadrature
    assert law.rvs((2, 3), 1).shape == peer.rvs((2, 3), 1).shape


@needs_newer_interface
@pytest.mark.parametrize("key", ["gamma", "poisson", "skellam"])
def test_the_random_variable_has_the_same_law(key):
    law, peer = PEERS[key]
    variable, density = law.to_scipy(), "pdf" if key == "gamma" else "pmf"
    for new, old in {density: density, "cdf": "cdf", "ccdf": "sf", "logcdf": "logcdf"}.items():
        x = [-1, 0, 0.5, 2, 7]
        assert getattr(variable, new)(x) == pytest.approx(getattr(peer, old)(x), rel=1e-9)
    assert variable.icdf(Q) == pytest.approx(peer.ppf(Q), rel=1e-9)
    assert variable.ilogccdf(np.log(Q)) == pytest.approx(peer.isf(Q), rel=1e-9)
    shape = variable.mean(), variable.variance(), variable.skewness(), variable.kurtosis(convention="excess")
    assert shape == pytest.approx(peer.stats("mvsk"), rel=1e-12)
    assert (variable.entropy(), variable.median()) == pytest.approx((peer.entropy(), peer.median()))
    assert variable.support() == peer.support()
    assert np.array_equal(variable.sample((2, 3), rng=1), law.rvs((2, 3), 1))
    assert repr(variable) == f"{law!r}.to_scipy()"


@needs_newer_interface
def test_scipy_builds_on_the_random_variable():
    variable = NIG.to_scipy()
    assert (2 * variable + 1).cdf(2) == pytest.approx(PEERS["nig"][1].cdf(0.5))
    assert stats.truncate(variable, 0, 2).mean() == pytest.approx(PEERS["nig"][1].expect(None, 0, 2, True))
    assert stats.Mixture([variable, stats.Normal()]).mean() == pytest.approx(NIG.mean() / 2)
    assert NIG.logcdf(variable.ilogcdf(-2000)) == pytest.approx(-2000, rel=1e-9)


@needs_newer_interface
def test_central_moments_do_not_cancel():
    assert sc.Poisson(1e7).at(1).to_scipy().moment(4, "central") == pytest.approx(3e14 + 1e7, rel=1e-12)
    fifth = sc.Gamma(1e8, 1).at(1).to_scipy().moment(5, "central")
    assert fifth == pytest.approx(20e16 + 24e8, rel=1e-12)


@needs_newer_interface
@pytest.mark.parametrize(
    ("process", "message"),
    [
        (sc.Poisson(2, 10), "take whole numbers"),
        (sc.CompoundExponential(math.log(2)), "atom of probability 0.5"),
    ],
)
def test_a_law_that_scipy_cannot_hold_is_refused(process, message):
    with pytest.raises(ValueError, match=message):
        process.at(1).to_scipy()


def test_an_older_scipy_is_named(monkeypatch):
    monkeypatch.setattr(scipy, "__version__", "1.13.0")
    with pytest.raises(ImportError, match=r"needs SciPy 1\.16"):
        NIG.to_scipy()
