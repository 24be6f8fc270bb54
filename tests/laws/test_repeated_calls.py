"""A law that is asked for one point after another builds tables, and answers from them as it would without."""

import numpy as np
import pytest
from scipy import integrate

import stochclock as sc
from stochclock._laws.distribution import Distribution
from tests.laws.cases import error

CLOCK = sc.TemperedStable(30, 21, 0.25, kind="II", n=3)
MIXTURE = sc.GaussianMixture(CLOCK, mu=3.8, theta=-5.1)
WITH_ATOM = sc.GaussianMixture(sc.CompoundExponential(20, 5), mu=3, theta=0.2)
MODELS = [CLOCK, MIXTURE, WITH_ATOM, sc.JumpDiffusion(sc.Poisson(20, 20), mu=0.1, sigma=0.1)]
LEVELS = np.random.default_rng(1).uniform(0.4, 1, 60)


@pytest.fixture
def computed(monkeypatch):
    """The number of points in each call that no table answers."""
    sizes, compute = [], Distribution._computed

    def counting(self, odds, y):
        sizes.append(y.size)
        return compute(self, odds, y)

    monkeypatch.setattr(Distribution, "_computed", counting)
    return sizes


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("method", ["logpdf", "logcdf", "logsf"])
def test_single_points_have_the_values_of_a_new_law(model, method, computed):
    x = model.at(0.1).rvs(100, 1)
    x = x[x != 3 * 0.1]
    expected, function = getattr(model.at(0.1), method)(x), getattr(model.at(0.1), method)
    computed.clear()
    assert error([function(point) for point in x], expected) < 1e-10
    assert len(computed) < 40


@pytest.mark.parametrize("model", MODELS[:2], ids=repr)
def test_single_quantiles_have_their_tails(model, computed):
    law = model.at(0.1)
    lower = [law.ppf(q) for q in LEVELS]
    computed.clear()
    upper = [law.isf(1 - q) for q in LEVELS]
    assert not computed
    assert model.at(0.1).sf([lower, upper]) == pytest.approx(np.tile(1 - LEVELS, (2, 1)), rel=1e-10)


def test_a_quadrature_of_the_density_needs_few_inversions(computed):
    assert integrate.quad(MIXTURE.at(1 / 252).pdf, -np.inf, np.inf)[0] == pytest.approx(1, abs=1e-9)
    assert len(computed) < 25


def test_a_few_calls_build_no_table_and_a_crowd_shares_one_inversion(computed):
    law = MIXTURE.at(1 / 252)
    law.pdf(0.01), law.cdf(0.01), law.sf(0.02)
    assert computed == [1, 1, 1]
    law.cdf(np.linspace(-0.05, 0.05, 1000))
    assert len(computed) == 4


def test_an_answer_from_a_table_has_the_shape_of_the_question():
    law = MIXTURE.at(0.1)
    for function in (law.pdf, law.logpdf, law.cdf, law.logsf, law.ppf):
        for point in LEVELS[:12]:
            assert type(function(point)) is np.float64
        assert function([[LEVELS[0]]]).shape == (1, 1)
        assert np.isnan(function(np.nan))
    assert (law.pdf(np.inf), law.cdf(-np.inf), law.cdf(np.inf)) == (0, 0, 1)


def test_tables_leave_an_atom_whole():
    law = WITH_ATOM.at(0.1)
    at_atom = law.cdf(0.3)
    for gap in np.geomspace(1e-3, 1e-14, 12):
        below, above = law.cdf(0.3 - gap), law.cdf(0.3 + gap)
    assert above - below == pytest.approx(np.exp(-2), rel=1e-9)
    assert law.cdf(0.3) == at_atom == pytest.approx(above, rel=1e-9)
    assert law.ppf(at_atom) == law.ppf((below + above) / 2) == 3 * 0.1


def test_every_call_warns_that_would_on_a_new_law():
    law = sc.Gamma(1e13, 1e13).at(1)
    for point in 1 + 3e-7 * np.tile(LEVELS[:8], 2):
        with pytest.warns(sc.AccuracyWarning, match="pdf .* at 1 of 1 points"):
            law.pdf(point)


def test_an_atom_of_a_lattice_is_computed_once(monkeypatch):
    law = sc.ConstantMixture(sc.Poisson(3), down_clock=sc.Poisson(2)).at(1)
    first = law.pmf(2), law.cdf(2)
    monkeypatch.delattr(type(law._distribution.lattice), "__call__")
    assert (law.pmf(2), law.cdf(2)) == first
