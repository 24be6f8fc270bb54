"""The closed densities against SciPy, and against the inversion that they stand in for."""

import numpy as np
import pytest
from scipy import stats

import stochclock as sc
from generated.numpy import tempered_stable
from stochclock._laws import distribution

CLOCKS = [sc.Gamma(0.3, 2), sc.Gamma(400, 1e5), sc.InverseGaussian(0.01, 900), sc.InverseGaussian(8, 3)]
MODELS = [*CLOCKS, *(sc.GaussianMixture(clock, mu=0.1, theta=-7) for clock in CLOCKS)]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_a_closed_density_is_the_inverted_one(model, monkeypatch):
    law = model.at(0.9)
    x = law.ppf([1e-12, 1e-3, 0.3, 0.6, 0.99, 1 - 1e-12])
    x = x[x != 0.1 * 0.9]
    with monkeypatch.context() as patch:
        patch.delattr(distribution.Distribution, "_tabulated")
        closed = law.logpdf(x)
    monkeypatch.setattr(distribution, "closed_log_density", lambda law: None)
    assert closed == pytest.approx(model.at(0.9).logpdf(x), abs=1e-10)


def test_a_form_whose_terms_cancel_is_not_used():
    """Here SciPy's own gamma density, which is that form, is off by 1e-6."""
    shape = 1e10
    stirling = -np.log(2 * np.pi * shape) / 2 - 1 / (12 * shape)
    assert sc.Gamma(shape, 1).at(1).logpdf(shape) == pytest.approx(stirling, abs=1e-9)


def test_variance_gamma_at_its_centre():
    x = np.array([-2, 0, 1e-320, 3])
    laplace = tempered_stable.gamma_mixture_log_density(x, a=1, b=2, theta=0)
    assert laplace == pytest.approx(stats.laplace.logpdf(x, scale=0.5), abs=1e-12)
    assert tempered_stable.gamma_mixture_log_density(0, a=0.5, b=2, theta=1) == np.inf


def test_a_closed_density_does_not_hide_a_variance_out_of_range():
    with pytest.raises(ValueError, match="variance"):
        sc.Gamma(1, 1e200).at(1).pdf(1e-200)
