"""Seeded draws against the cdf and the first four cumulants."""

import math
import multiprocessing
import pickle

import numpy as np
import pytest
from scipy import special, stats

import stochclock as sc
from stochclock._evaluators import kernels
from stochclock._sampling.inversion import inverse_of
from stochclock._sampling.multipliers import tabulated_quantile

GAMMA = sc.Gamma(2, 4).at(1)
REGULATED = sc.TemperedStable(30, 21, 0.25, kind="II", n=3)
CASES = {
    "gamma": (sc.Gamma(3, 2), 0.4),
    "inverse Gaussian": (sc.InverseGaussian(1, 3), 0.5),
    "stable, little tempering": (sc.TemperedStable(0.1, 2, 0.3), 1),
    "stable, some tempering": (sc.TemperedStable(0.3, 1, 0.8), 1),
    "stable, small index": (sc.TemperedStable(0.5, 3, 0.02), 1),
    "stable, much tempering": (sc.TemperedStable(30, 21, 0.75), 2),
    "stable, nearly gamma": (sc.TemperedStable(2, 1, 1e-7), 1),
    "regulated stable": (REGULATED, 0.1),
    "regulated gamma": (sc.Gamma(5, 2, kind="III", n=0.4), 30),
    "Poisson": (sc.Poisson(3, 2), 1),
    "Poisson I": (sc.Poisson(0.3, 2, kind="I", n=2.5), 1),
    "Poisson II": (sc.Poisson(0.1, 2, kind="II", n=0.5), 1),
    "Poisson III": (sc.Poisson(0.3, 2, kind="III", n=3), 1),
    "Poisson, a swarm": (sc.Poisson(500, 2, kind="II", n=2), 30),
    "exponential": (sc.CompoundExponential(2, 3), 1),
    "regulated exponential": (sc.CompoundExponential(4, 3, kind="I", n=1.5), 1),
    "Gaussian mixture": (sc.GaussianMixture(REGULATED, mu=3.8, theta=-5.1), 1 / 12),
    "constant mixture": (sc.ConstantMixture(REGULATED, kappa2=2, down_clock=sc.Gamma(4, 9), sigma=0.1), 0.5),
    "Skellam": (sc.ConstantMixture(sc.Poisson(3), mu=0.1, down_clock=sc.Poisson(2)), 1),
    "jump diffusion": (sc.JumpDiffusion(sc.Poisson(8, 1.5, kind="II", n=2), mu=0.3, sigma=0.3), 0.25),
}


@pytest.mark.parametrize("name", CASES)
def test_draws_follow_the_law(name):
    process, t = CASES[name]
    law, count = process.at(t), 200_000
    draws = np.sort(law.rvs(size=count, random_state=11))
    x = draws[(count * np.array([0.001, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.999])).astype(int)]
    expected = law.cdf(x)
    observed = np.searchsorted(draws, x + 1e-13 * np.abs(x), side="right") / count
    assert np.abs((observed - expected) / np.sqrt(expected * (1 - expected) / count)).max() < 4

    batches = np.random.default_rng(0).permutation(draws).reshape(50, -1)
    for m in (1, 2, 3, 4):
        estimates = np.array(
            [stats.kstat(batch - law.mean(), m) + law.mean() * (m == 1) for batch in batches]
        )
        assert abs(estimates.mean() - process.cumulant(m, t)) < 4.5 * stats.sem(estimates)


@pytest.mark.parametrize(
    ("clock", "t"),
    [
        (REGULATED, 1 / 366),
        (REGULATED, 30),
        (sc.TemperedStable(0.2, 200, 0.75, kind="I", n=0.3), 1e-6),
        (sc.Gamma(20, 30, kind="III", n=5), 1 / 252),
        (sc.CompoundExponential(2, 3, kind="II", n=1), 1),
    ],
)
def test_error_of_inversion(clock, t):
    uniforms = np.concatenate(
        [np.linspace(0, 1, 150, endpoint=False), special.expit(np.linspace(-36, 36, 100))]
    )
    draws, law = inverse_of(clock._at(t))(uniforms), clock.at(t)
    assert np.abs(law.cdf(draws) - uniforms)[draws > 0].max() < 2e-11
    assert uniforms[draws == 0].max(initial=0) <= law.cdf(1e-279) + 1e-11


@pytest.mark.parametrize(("kind", "n"), [("I", 10), ("II", 0.2), ("II", 7), ("III", 2.5)])
def test_table_of_multipliers(kind, n):
    uniforms = np.random.default_rng(1).random(20_000)
    expected = kernels.multiplier_quantile(uniforms, n, kind)
    assert np.abs(tabulated_quantile(kernels, n, kind)(uniforms) / expected - 1).max() < 3e-13


def test_skewed_inverse_gaussian_stays_positive():
    draws = sc.InverseGaussian.from_mean(1e8, 2.25).at(1).rvs(size=100_000, random_state=1)
    assert draws.min() > 0
    assert stats.kstest(draws, stats.levy(scale=2.25).cdf).pvalue > 0.01


@pytest.fixture
def global_state():
    """A new and unseeded one, for the length of a test."""
    before = np.random.get_bit_generator()
    np.random.set_bit_generator(np.random.MT19937())
    yield
    np.random.set_bit_generator(before)


def seeded_draws(seed):
    if seed is not None:
        np.random.seed(seed)
    return [*GAMMA.rvs(2), GAMMA.rvs(), GAMMA.rvs(random_state=None), *GAMMA.process.paths([1], 2).flat]


def test_the_global_seed_decides_as_in_scipy(global_state):
    first = seeded_draws(0)
    assert first == seeded_draws(0) != seeded_draws(1)
    assert len(set(first)) == len(first)
    state = np.random.get_state()
    GAMMA.rvs(random_state=3)
    following = GAMMA.rvs(random_state=np.random)
    np.random.set_state(state)
    assert GAMMA.rvs() == following


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forked_workers_draw_alike_only_if_they_are_seeded_alike(global_state):
    context = multiprocessing.get_context("fork")
    queue = context.SimpleQueue()

    def in_a_worker(seed):
        worker = context.Process(target=lambda: queue.put(seeded_draws(seed)))
        worker.start()
        worker.join()
        assert worker.exitcode == 0
        return queue.get()

    assert in_a_worker(None) != in_a_worker(None)
    assert in_a_worker(0) == seeded_draws(0)


def test_a_law_keeps_its_own_random_state():
    law = GAMMA.process.at(1)
    law.random_state = 7
    twin, generator = pickle.loads(pickle.dumps(law)), np.random.default_rng(7)
    for _ in range(2):
        assert law.rvs() == twin.rvs() == GAMMA.rvs(random_state=generator)
    assert law.rvs(random_state=1) == GAMMA.rvs(random_state=1)


def test_seeds_and_shapes():
    law = sc.GaussianMixture(REGULATED).at(0.1)
    assert isinstance(law.rvs(), float)
    assert law.rvs((2, 0)).shape == (2, 0)
    assert np.array_equal(law.rvs((2, 3), 5), law.rvs((2, 3), np.random.default_rng(5)))
    assert law.rvs(random_state=np.random.RandomState(1)) == law.rvs(random_state=np.random.RandomState(1))
    first = law.rvs(4, 5)
    inverse_of.cache_clear()
    assert np.array_equal(law.rvs(4, 5), first)
    for arguments in ({"size": -1}, {"size": 1.5}, {"size": (10**6, 10**6)}, {"random_state": "a"}):
        with pytest.raises(ValueError, match=next(iter(arguments))):
            law.rvs(**arguments)


def test_paths_have_independent_increments():
    model = sc.GaussianMixture(REGULATED, mu=3.8, theta=-5.1)
    paths = model.paths([0, 0.1, 0.1, 0.2, 0.7], n_paths=4000, rng=2)
    assert paths.shape == (4000, 5)
    assert not paths[:, 0].any()
    assert np.array_equal(paths[:, 1], paths[:, 2])
    assert stats.kstest(paths[:, -1], model.at(0.7).cdf).pvalue > 0.01
    assert abs(stats.spearmanr(paths[:, 1], paths[:, 3] - paths[:, 2]).statistic) < 4 / math.sqrt(4000)


def test_even_steps_share_one_table():
    inverse_of.cache_clear()
    assert np.diff(REGULATED.paths(np.linspace(0, 10, 2521), n_paths=3, rng=1)).min() >= 0
    assert inverse_of.cache_info().misses == 1


def test_uneven_steps():
    clock, steps = sc.TemperedStable(30, 21, 0.5, kind="III", n=2), 64 + np.arange(100)
    increments = np.diff(clock.paths(np.cumsum(steps) / 2048, n_paths=2000, rng=3), prepend=0)
    for index in (0, 63, 99):
        assert stats.kstest(increments[:, index], clock.at(steps[index] / 2048).cdf).pvalue > 0.01


@pytest.mark.parametrize("times", [[1, 0.5], [-1, 0], [0, math.nan], [[0, 1]], 1.0, ["a"], [1j]])
def test_bad_times(times):
    with pytest.raises(ValueError, match="times must be"):
        REGULATED.paths(times)


@pytest.mark.parametrize("clock", [sc.Poisson(1e15, n=1), sc.TemperedStable(1, 1, 1 - 1e-12)])
def test_laws_too_narrow_for_doubles_are_refused(clock):
    with pytest.raises(sc.AccuracyError, match="standard deviations"):
        clock.at(1).rvs()
