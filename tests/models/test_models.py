import dataclasses
import math
import pickle

import numpy as np
import pytest
from scipy import integrate

import stochclock as sc

CLOCK = sc.TemperedStable(30, 21, 0.25, kind="II", n=3)
PROCESSES = [
    CLOCK,
    sc.Gamma(2, 4),
    sc.InverseGaussian(2, 4, kind="III", n=0.5),
    sc.Poisson(3, n=2),
    sc.CompoundExponential(3, 2),
    sc.GaussianMixture(CLOCK, mu=3.8, theta=-5.1),
    sc.ConstantMixture(CLOCK, mu=0.1, kappa1=2, kappa2=0.5, sigma=0.3, down_clock=sc.Gamma(2, 4)),
    sc.ConstantMixture(sc.Poisson(3)),
    sc.JumpDiffusion(sc.Poisson(3, 5, kind="III", n=4), mu=0.1, sigma=0.2, direction=1),
    sc.JumpDiffusion(sc.CompoundExponential(3, 5), sigma=0.2),
]


@pytest.mark.parametrize("process", PROCESSES, ids=repr)
def test_values_that_print_pickle_and_save(process, tmp_path):
    process.save(tmp_path / "model.json")
    names = {
        name: getattr(sc, name) for name in ("Gamma", "Poisson", "TemperedStable", "CompoundExponential")
    }
    printed = eval(repr(process), {**names, type(process).__name__: type(process)})
    for copy in (printed, pickle.loads(pickle.dumps(process)), sc.load(tmp_path / "model.json")):
        assert copy == process
        assert hash(copy) == hash(process)
    assert PROCESSES.count(process) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        process.mu = process.n = 1


@pytest.mark.parametrize("process", PROCESSES, ids=repr)
def test_cumulants_are_the_taylor_coefficients_of_the_transform(process):
    circle = np.exp(2j * np.pi * np.arange(32) / 32)
    values = process.log_laplace(-circle, t=0.7)
    for m in range(1, 5):
        assert np.mean(values / circle**m).real * math.factorial(m) == pytest.approx(
            process.cumulant(m, 0.7), abs=1e-8
        )
    assert process.laplace(0.5, t=0.7) == pytest.approx(math.exp(process.log_laplace(0.5, 0.7)))


@pytest.mark.parametrize("process", PROCESSES, ids=repr)
def test_strip_is_where_the_transform_is_finite(process):
    for edge in filter(math.isfinite, process.strip()):
        assert process.log_laplace(edge * (1 - 1e-9)) < process.log_laplace(edge * (1 + 1e-9)) == math.inf
    law = process._at(3)
    assert process.log_laplace(2j, 3) == pytest.approx(law.cgf(np.array([-2j]))[0] - 2j * law.drift)


def test_variance_gamma_parameters():
    sigma, nu, theta, u = 0.2, 0.3, -0.15, 1.7
    expected = -0.1 * u - math.log(1 + nu * theta * u - nu * sigma**2 * u**2 / 2) / nu
    assert sc.GaussianMixture.variance_gamma(sigma, nu, theta, mu=0.1).log_laplace(u) == pytest.approx(
        expected
    )


def test_directions_of_jumps():
    clock = sc.Poisson(3, 5)
    assert sc.JumpDiffusion(clock, sigma=1).cumulant(3) == pytest.approx(-3 / 125)
    assert sc.JumpDiffusion(clock, sigma=1, direction=1).cumulant(3) == pytest.approx(3 / 125)


def test_levy_density_and_index():
    assert integrate.quad(lambda z: z**2 * CLOCK.levy_density(z), 0, 3)[0] == pytest.approx(CLOCK.cumulant(2))
    assert [process.blumenthal_getoor for process in PROCESSES[5:8]] == [0.5, 0.25, 0]


@pytest.mark.parametrize("process", PROCESSES, ids=repr)
@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_regulation_can_keep_the_mean_and_variance(process, kind):
    plain = process.regulate("I", 0)
    regulated = plain.regulate(kind, 2.5, preserve_moments=True)
    assert regulated.at(2).stats() == pytest.approx(plain.at(2).stats(), rel=1e-12)
    assert regulated.cumulant(4) > plain.cumulant(4)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: sc.Gamma(0, 1), "a must"),
        (lambda: sc.Gamma(1, math.nan), "b must"),
        (lambda: sc.Gamma([1, 2], 1), "a must"),
        (lambda: sc.Gamma("1", 1), "a must"),
        (lambda: sc.Gamma(10**5000, 1), "a must"),
        (lambda: sc.Gamma(np.complex64(1 + 1j), 1), "a must"),
        (lambda: sc.Clock(), "needs a family"),
        (lambda: sc.GaussianMixture.variance_gamma(1e-200, 1, 1), r"sigma\*\*2 must"),
        (lambda: sc.JumpDiffusion(CLOCK, direction=np.ones(2)), "direction must"),
        (lambda: sc.TemperedStable(1, 1, 1), "c must"),
        (lambda: sc.Poisson(10**400), "lam must"),
        (lambda: CLOCK.regulate("IV", 1), "kind must"),
        (lambda: CLOCK.regulate(2, 1), "kind must"),
        (lambda: CLOCK.regulate("I", 1e9), "n must"),
        (lambda: CLOCK.regulate("I", 1, preserve_moments=True), "unregulated"),
        (lambda: sc.GaussianMixture(3), "clock must"),
        (lambda: sc.GaussianMixture(CLOCK, theta=math.inf), "theta must"),
        (lambda: sc.GaussianMixture.nig(1, -1, 1), "beta must"),
        (lambda: sc.GaussianMixture.variance_gamma(0, 1, 1), "sigma must"),
        (lambda: sc.ConstantMixture(CLOCK, kappa1=-1), "kappa1 must"),
        (lambda: sc.ConstantMixture(CLOCK, kappa1=0, kappa2=0), "one of"),
        (lambda: sc.ConstantMixture(CLOCK, down_clock="x"), "down_clock must"),
        (lambda: sc.JumpDiffusion(CLOCK, sigma=-1), "sigma must"),
        (lambda: sc.JumpDiffusion(CLOCK, direction=0), "direction must"),
        (lambda: CLOCK.cumulant(0), "m must"),
        (lambda: CLOCK.log_laplace(1, t=-1), "t must"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
