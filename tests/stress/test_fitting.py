"""Seeded sweeps of the fits."""

import warnings

import numpy as np
import pytest
from scipy import stats

import stochclock as sc
from stochclock._fitting.inversion import invert

pytestmark = pytest.mark.slow

DT = 1 / 252


def test_estimates_give_back_their_moments():
    generator = np.random.default_rng(1)
    worst, fitted = 0.0, 0
    for _ in range(1000):
        deviation, kurtosis = 10 ** generator.uniform([-6, -2], [0, 3])
        skewness = generator.choice([-1, 1]) * kurtosis**0.5 * 10 ** generator.uniform(-4, 0)
        moments = generator.normal() * deviation, deviation**2, skewness, kurtosis
        dt = 10 ** generator.uniform(-6, 0)
        shared = {"moments": moments, "dt": dt, "degrees": 10 ** generator.uniform(-3, 1.5)}
        rows = sc.fit(c=generator.uniform(0, 0.99), **shared).rows
        for row in rows + sc.fit(model="jump-diffusion", contrast=True, **shared).rows:
            if row.model is None:
                assert "must exceed" in row.note
                continue
            errors = np.subtract(row.model.at(dt).stats("mvsk"), moments) / [deviation, *moments[1:]]
            worst, fitted = max(worst, np.abs(errors).max()), fitted + 1
    print(f"{fitted} estimates: the worst relative error of a moment is {worst:.1e}")
    assert fitted > 5000
    assert worst < 1e-8


def test_standard_errors_cover_the_truth():
    truth = {"a": 1.5, "b": 900, "mu": 0.5, "theta": -5}
    delta = 1.5 * np.sqrt(2 * np.pi) * DT
    law = stats.norminvgauss(np.sqrt(1825) * delta, -5 * delta, 0.5 * DT, delta)
    scores, shortfall = [], -np.inf
    for seed in range(60):
        x = law.rvs(1000, random_state=seed)
        row = sc.fit(x, dt=DT, c=0.5, kinds="I", degrees=0, method="mle").best
        scores.append([(row.params[name] - value) / row.stderr[name] for name, value in truth.items()])
        shortfall = max(
            shortfall, stats.norminvgauss.logpdf(x, *stats.norminvgauss.fit(x)).sum() - row.loglik
        )
    spread = np.std(scores, axis=0)
    print(f"errors over standard errors spread by {spread.round(2)}; SciPy is at most {shortfall:.1e} higher")
    assert np.abs(spread - 1).max() < 0.3
    assert shortfall < 1e-4


@pytest.mark.parametrize("seed", range(8))
def test_maximum_likelihood_never_loses_to_moments(seed):
    generator = np.random.default_rng(seed)
    x = 0.01 * stats.nct(generator.uniform(3, 8), generator.normal(0, 0.5)).rvs(300, random_state=generator)
    shared = {"dt": DT, "kinds": ["I", "II", "III"][seed % 3], "degrees": generator.uniform(0, 6)}
    for options in ({"c": [0, generator.uniform(0, 0.9)]}, {"model": "jump-diffusion", "contrast": True}):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".* fits are in doubt")
            before, after = (
                sc.fit(x, method=method, **shared, **options).rows for method in ("moments", "mle")
            )
        for start, row in zip(before, after, strict=True):
            assert row.loglik >= (start.loglik or -np.inf) - 1e-9
            assert len(row.stderr) == 4 or row.note


def test_the_samples_inversion_keeps_the_accuracy_of_the_laws():
    generator = np.random.default_rng(1)
    worst, served, count = 0.0, 0, 120
    for number in range(count):
        regulation = {
            "kind": generator.choice(["I", "II", "III"]).item(),
            "n": generator.choice([0, 0.5, 2, 7]),
        }
        kurtosis = 10 ** generator.uniform(-1, 2.3)
        moments = 0, 1e-4, generator.uniform(-0.5, 0.5) * kurtosis**0.5, kurtosis
        family = {"c": generator.choice([0, 0.1, 0.5, 0.9])} if number % 4 else {"model": "jump-diffusion"}
        options = {"kinds": regulation["kind"], "degrees": regulation["n"], "contrast": number % 8 == 0}
        model = sc.fit(moments=moments, dt=DT, **options, **family).rows[-1].model
        x = 0.01 * generator.standard_t(generator.uniform(2, 8), generator.choice([30, 1000])) + 1e-3
        law = model and model._at(DT)
        if found := law and invert(law, x - law.drift, 0, 1e-9):
            exact = model.at(DT).logpdf(x).sum()
            worst, served = max(worst, abs(found.weights @ found.log_density - exact) / x.size), served + 1
    print(f"{served} of {count} samples are served; the worst error of a mean log-density is {worst:.1e}")
    assert served > count * 0.7
    assert worst < 1e-9
