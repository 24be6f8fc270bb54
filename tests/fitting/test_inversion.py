"""The sample's own inversion against the laws', and its gradient against differences of theirs."""

import numpy as np
import pytest

from stochclock._fitting import likelihood
from stochclock._fitting.families import Candidate
from stochclock._fitting.inversion import invert

DT = 1 / 252
TILT = {"mu": 0.3, "theta": -6.0}
JUMPS = {"lam": 20.0, "b": 40.0, "mu": 0.3, "sigma": 0.2, "direction": -1}
CASES = [
    (Candidate("tempered-stable", "I", 0, 0), {"a": 150.0, "b": 3000.0} | TILT),
    (Candidate("tempered-stable", "II", 3, 0.75), {"a": 0.3, "b": 200.0} | TILT),
    (
        Candidate("gaussian-mixture", "II", 1, None, None, "tempered_stable"),
        {"a": 9.0, "b": 700.0, "c": 0.3} | TILT,
    ),
    (Candidate("jump-diffusion", "III", 2, None), JUMPS),
    (Candidate("exponential-jump-diffusion", "exponential", 0, None), JUMPS | {"direction": 1}),
]


@pytest.mark.parametrize(("blur", "rough"), [(0, False), (1e-3, True)])
@pytest.mark.parametrize(("candidate", "params"), CASES, ids=range(len(CASES)))
def test_the_height_and_the_gradient(candidate, params, blur, rough, returns, monkeypatch):
    sample = likelihood.Likelihood(returns, DT, blur=blur, rough=rough)
    axes = sample.coordinates(candidate, params)
    with monkeypatch.context() as patch:
        patch.delattr(likelihood.Likelihood, "pointwise")
        patch.delattr("stochclock._fitting.gradient.rough_gradient")  # as the derived one's stand-in
        ours = sample.slope(candidate, axes, axes.point(params), -np.inf)
    monkeypatch.setattr(likelihood, "invert", lambda *_: None)
    theirs = sample.slope(candidate, axes, axes.point(params), -np.inf)
    assert ours.height == pytest.approx(theirs.height, abs=1e-6)
    assert ours.gradient == pytest.approx(theirs.gradient, abs=0.02)
    assert ours.information == pytest.approx(theirs.information, rel=1e-3, abs=0.02)


def test_it_declines_where_it_would_lose_digits():
    """Between two narrow peaks the density is 1e-500 of the integrand."""
    law = CASES[3][0].model(JUMPS | {"sigma": 0.002}).regulate("I", 0)._at(DT)
    assert invert(law, np.array([0.0, -0.0125]), 0, 1e-9) is None


@pytest.mark.parametrize(
    ("kind", "n", "changes"), [("III", 3, {"lam": 0.12, "b": 0.58}), ("II", 10, {"lam": 150.0, "b": 0.36})]
)
def test_it_serves_rare_jumps_and_a_long_tail_to_the_promised_digits(kind, n, changes, returns):
    model = Candidate("jump-diffusion", kind, n, None).model(JUMPS | changes)
    law = model._at(DT)
    inverted = invert(law, returns - law.drift, 0, 1e-9)
    assert inverted.log_density == pytest.approx(model.at(DT).logpdf(inverted.points + law.drift), abs=1e-9)
