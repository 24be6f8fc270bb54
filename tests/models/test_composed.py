"""Sums and time changes, against laws that are known in closed form and integrals over the clock."""

import math
import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import stochclock as sc

NIG = sc.GaussianMixture.nig
REGULATED = sc.GaussianMixture(sc.TemperedStable(3, 20, 0.25, kind="II", n=4), theta=-2, mu=0.1)
JUMPS = sc.JumpDiffusion(sc.Poisson(3, 8, kind="III", n=2), sigma=0.2, mu=0.3)
COMPOSED = [
    sc.Sum(REGULATED, NIG(9, 2, 0.3), JUMPS),
    sc.Sum(sc.Gamma(2, 4), sc.InverseGaussian(1, 3, n=2)),
    sc.GaussianMixture(sc.Sum(sc.Gamma(2, 4), sc.CompoundExponential(2, 9)), theta=-1),
    sc.TimeChanged(REGULATED, sc.InverseGaussian(1, 3, kind="III", n=2)),
    sc.TimeChanged(NIG(9, 2, 0.3, mu=-0.2), sc.Gamma(3, 3)),
    sc.TimeChanged(JUMPS, sc.CompoundExponential(4, 3)),
    sc.GaussianMixture(sc.TimeChanged(sc.InverseGaussian(1, 3), sc.InverseGaussian(2, 5)), theta=0.5),
]
TERMS = {"spot": 100, "strike": [60, 95, 100, 130], "maturity": [[1 / 365], [0.5], [10]], "rate": 0.03}


def close(found, expected, tolerance=1e-9):
    return np.allclose(found, expected, rtol=tolerance, atol=0)


@pytest.mark.parametrize("process", COMPOSED, ids=repr)
def test_values_that_print_pickle_save_and_regulate(process, tmp_path):
    process.save(tmp_path / "model.json")
    printed = eval(repr(process), {name: getattr(sc, name) for name in sc.__all__ if name[0].isupper()})
    assert printed == pickle.loads(pickle.dumps(process)) == sc.load(tmp_path / "model.json") == process
    plain = process.regulate("I", 0)
    assert close(plain.regulate("II", 2, preserve_moments=True).at(2).stats(), plain.at(2).stats())


@pytest.mark.parametrize("process", COMPOSED, ids=repr)
def test_transform_cumulants_strip_and_description_agree(process):
    left, right = process.strip(0.7)
    circle = min(-left, right) / 3 * np.exp(2j * np.pi * np.arange(64) / 64)
    values, law = process.log_laplace(-circle, 0.7), process._at(0.7)
    assert close(law.cgf(circle) + law.drift * circle, values, 1e-12)
    for m in range(1, 5):
        assert close(np.mean(values / circle**m).real * math.factorial(m), process.cumulant(m, 0.7), 1e-8)
    for edge in filter(math.isfinite, (left, right)):
        assert process.log_laplace(edge * (1 - 1e-9)) < process.log_laplace(edge * (1 + 1e-9)) == math.inf


@pytest.mark.parametrize("process", COMPOSED, ids=repr)
def test_draws_have_the_law(process):
    law = process.at(0.4)
    x = law.mean() + law.std() * np.array([-1, -0.3, 0.2, 1, 3])
    for draws in (law.rvs(40_000, 1), process.paths([0.2, 0.4], 40_000, 2)[:, 1]):
        assert np.abs((draws[:, None] <= x).mean(axis=0) - law.cdf(x)).max() < 0.009


def test_two_nig_processes_with_the_same_tails_add_up_to_one():
    both, one = sc.Sum(NIG(15, -5, 0.2, mu=0.1), NIG(15, -5, 0.3)), NIG(15, -5, 0.5, mu=0.1)
    x = np.array([-30, -1, -0.01, 0.002, 0.3, 20])
    for t in (1 / 252, 2):
        known = stats.norminvgauss(7.5 * t, -2.5 * t, 0.1 * t, 0.5 * t)
        assert close(both.at(t).logpdf(x), known.logpdf(x), 1e-11)
        assert close(both.at(t).logsf(x[2:]), one.at(t).logsf(x[2:]))
    assert np.allclose(sc.greeks(both, **TERMS)[2:6], sc.greeks(one, **TERMS)[2:6], rtol=1e-7, atol=1e-8)
    assert np.abs(sc.price(both, **TERMS) - sc.price(one, **TERMS)).max() < 1e-9


def test_far_tails_of_a_sum_of_regulated_models():
    doubled, x = sc.Sum(REGULATED, REGULATED).at(0.01), [-80, -8, 6, 60]
    assert np.allclose(doubled.logpdf(x), REGULATED.at(0.02).logpdf(x), rtol=0, atol=1e-9)


@pytest.mark.parametrize("clock", [sc.Gamma(8, 3, kind="II", n=4), sc.Gamma(8, 300)], ids=repr)
def test_a_time_change_is_an_integral_over_the_clock(clock):
    """The first clock ends the strip itself; under the second, the inner process does."""
    x, nodes = np.array([-6, -0.4, 0.1, 9]), np.arange(-12, 6.5, 0.04)
    s = np.exp(nodes)[:, None]
    given = stats.norminvgauss.pdf(x, 18 * s, 4 * s, -0.2 * s, 2 * s)
    expected = integrate.trapezoid(s * clock.at(1).pdf(s) * given, nodes, axis=0)
    assert close(sc.TimeChanged(NIG(9, 2, 2, mu=-0.2), clock).at(1).pdf(x), expected)


@pytest.mark.dear
def test_a_time_change_may_be_nested_either_way():
    first, second = sc.TemperedStable(3, 20, 0.25, kind="II", n=5), sc.InverseGaussian(2, 30)
    inside = sc.GaussianMixture(sc.TimeChanged(first, second), theta=-2)
    outside = sc.TimeChanged(sc.GaussianMixture(first, theta=-2), second)
    x = [-50, -1, 0.01, 40]
    assert np.allclose(inside.at(0.5).logpdf(x), outside.at(0.5).logpdf(x), rtol=0, atol=1e-9)
    assert np.abs(sc.price(inside, **TERMS) - sc.price(outside, **TERMS)).max() < 1e-9
    assert abs(outside.at(0.5).precise_pdf(0.3, digits=11) / outside.at(0.5).pdf(0.3) - 1) < 1e-9


@pytest.mark.parametrize("t", [1e-4, 0.6, 40])
def test_counts_on_a_gamma_clock_are_negative_binomial(t):
    law, known = sc.TimeChanged(sc.Poisson(3), sc.Gamma(2, 4)).at(t), stats.nbinom(2 * t, 4 / 7)
    k = np.array([-1, 0, 1, 2, 2.5, 7, 60, 500])
    for name in ("pmf", "cdf", "sf"):
        assert close(getattr(law, name)(k), getattr(known, name)(k))
    assert np.array_equal(law.ppf([0.01, 0.5, 1 - 1e-7]), known.ppf([0.01, 0.5, 1 - 1e-7]))
    assert close(law.expect(np.square), known.moment(2))
    assert abs(law.rvs(50_000, 1).mean() - known.mean()) < known.std() / 50


def test_options_on_a_lattice_that_is_not_poisson():
    model = sc.JumpDiffusion(sc.TimeChanged(sc.Poisson(30, 20), sc.Gamma(2, 4)))
    strikes, counts = np.array([50.0, 90, 120]), np.arange(3000)

    def calls(t):
        masses, levels = stats.nbinom.pmf(counts, 2 * t, 4 / 34), np.exp(-counts / 20)
        return np.maximum(100 * levels / (masses @ levels) - strikes[:, None], 0) @ masses

    found = sc.greeks(model, 100, strikes, 0.7)
    assert np.abs(found.price - calls(0.7)).max() < 1e-10
    assert close(found.theta, (calls(0.7 - 1e-6) - calls(0.7 + 1e-6)) / 2e-6, 1e-6)


def test_sums_of_poisson_counts():
    k = np.arange(40)
    assert close(sc.Sum(*map(sc.Poisson, (1, 2, 4))).at(1).pmf(k), stats.poisson.pmf(k, 7))
    assert close(sc.Sum(*map(sc.Poisson, (3, 4))).at(1).sf(k), stats.poisson.sf(k, 7))
    beside = sc.ConstantMixture(sc.Poisson(2), down_clock=sc.CompoundExponential(0.5))
    assert close(beside.at(1).pmf([0, 3, 3.5]), stats.poisson.pmf([0, 3, 3.5], 2) * math.exp(-0.5))


@pytest.mark.dear
def test_the_risk_neutral_sum(tmp_path):
    model = sc.risk_neutral(COMPOSED[0], rate=0.03)
    call = model.at(0.5).expect(lambda x: 100 * np.expm1(x), lb=0) * math.exp(-0.015)
    assert close(call, sc.price(COMPOSED[0], 100, 100, 0.5, 0.03))
    model.save(tmp_path / "model.json")
    assert sc.load(tmp_path / "model.json") == model == sc.risk_neutral(model, rate=0.03)


def nested(depth):
    return sc.Sum(nested(depth - 1)) if depth else sc.Gamma(1, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (sc.Sum, "at least one part"),
        (lambda: sc.Sum([JUMPS, JUMPS]), "each part of a Sum must be"),
        (lambda: sc.TimeChanged(JUMPS, JUMPS), "clock must be a clock"),
        (lambda: sc.GaussianMixture(sc.Sum(sc.Gamma(1, 1), JUMPS)), "clock must be a clock"),
        (lambda: nested(25), "nested 20 deep"),
        (lambda: sc.Sum(*[JUMPS] * 600), "1000 parts"),
        (lambda: sc.price(COMPOSED[1], 100, 100, 1), "no clock"),
        (
            lambda: sc.price(sc.TimeChanged(NIG(9, 2, 30), sc.Gamma(1, 1)), 100, 100, 1),
            "finite only for z up to 1",
        ),
        (lambda: sc.Sum(*(sc.Poisson(1, b**0.5) for b in (1, 2, 3))).at(1).cdf(1), "not lie on one lattice"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
