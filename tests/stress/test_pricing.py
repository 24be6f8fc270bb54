"""Seeded sweeps of prices and calibrations against independent references."""

import math
import time
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize

import stochclock as sc
from tests.pricing import cases, references

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("draw", "count"), [(cases.gaussian_mixture, 400), (cases.linear_model, 150)])
def test_clocks_with_a_cut(draw, count):
    worst, checked, total = 0.0, 0, 0
    for seed in range(count):
        rng = np.random.default_rng(1000 + seed)
        model, t = draw(rng), cases.maturity(rng)
        ks = cases.moneyness(rng, model, t)
        expected, doubt = references.bent_puts(model, t, ks)
        known = doubt < 1e-12
        errors = np.abs(cases.puts(model, t, ks) - expected)[known]
        assert errors.max(initial=0) < 1e-11, (model, t)
        # The last strike is on the cusp, where sensitivities need not exist.
        found = sc.greeks(model, 1, np.exp(ks[:-1]), t, option="put")
        slack = doubt[:-1] + 3e-15 * np.maximum(1, np.exp(ks[:-1]))
        assert (np.abs(found.price - expected[:-1]) <= found.error + slack)[known[:-1]].all(), (model, t)
        worst, checked, total = max(worst, errors.max(initial=0)), checked + known.sum(), total + ks.size
    assert checked > 0.98 * total
    print(f"{draw.__name__}: worst error {worst:.1e} of the spot in {checked} prices")


def test_the_papers_integral_in_mpmath():
    worst, count = 0.0, 0
    rng = np.random.default_rng(2000)
    while count < 8:
        model, t = cases.gaussian_mixture(rng), cases.maturity(rng, longest=1)
        if isinstance(model.clock, sc.TemperedStable) and model.clock.n < 6:
            k, count = cases.moneyness(rng, model, t)[1], count + 1
            worst = max(
                worst, abs(cases.puts(model, t, k) - float(references.precise_put(model, t, k, 20, 6)))
            )
    print(f"(5.2.1) in mpmath: worst error {worst:.1e} of the spot in {count} prices")
    assert worst < 1e-11


def test_poisson_counts():
    worst = 0.0
    for seed in range(200):
        rng = np.random.default_rng(3000 + seed)
        model, t = cases.poisson_model(rng, regulated=False), cases.maturity(rng)
        ks = cases.moneyness(rng, model, t)
        error = np.abs(cases.puts(model, t, ks) - references.counted_puts(model, t, ks)).max()
        assert error < 1e-10, (model, t)
        worst = max(worst, error)
    print(f"unregulated Poisson clocks: worst error {worst:.1e} of the spot in {200 * ks.size} prices")


def test_regulated_poisson_jumps():
    worst, checked = 0.0, 0
    for seed in range(40):
        rng = np.random.default_rng(4000 + seed)
        model, t = cases.poisson_model(rng, regulated=True, most=10), cases.maturity(rng, longest=1)
        ks = cases.moneyness(rng, model, t)[:-1]  # no grid resolves the cusp
        expected, doubt = references.gridded_puts(model, t, ks, 2.0**-17)
        errors = np.abs(cases.puts(model, t, ks) - expected)
        assert (errors < 1e-11 + doubt).all(), (model, t)
        worst, checked = max(worst, errors[doubt < 1e-11].max(initial=0)), checked + (doubt < 1e-11).sum()
    assert checked > 120
    print(f"regulated Poisson clocks: worst error {worst:.1e} of the spot in {checked} prices")


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """Emitted without the check against quadrature, which other tests cover."""
    from codegen.emit import emit
    from codegen.pipeline import catalogue_for
    from codegen.target import replace_with, staged

    folder = tmp_path_factory.mktemp("emitted") / "own"
    with staged(emit(catalogue_for(Path(cases.__file__).with_name("own_spec.py"))), folder) as new:
        replace_with(new, folder)
    return folder


def test_a_users_clocks_and_kernel(package):
    t, ks = 0.5, np.array([-0.3, 0, 0.02, 0.2])

    def check(model, states):
        """`states` has the probabilities of the values of the log-price, less its drift."""
        masses, values = states
        prices = np.exp(values) / (masses @ np.exp(values))
        assert cases.puts(model, t, ks) == pytest.approx(
            np.maximum(np.exp(ks)[:, None] - prices, 0) @ masses, abs=1e-11
        )

    def compound(masses, step):
        """Downward jumps, with these mean numbers at the multiples of `step`."""
        size = 2 ** math.ceil(math.log2(20 * masses.size))
        return np.fft.irfft(np.exp(np.fft.rfft(masses, size) - masses.sum())), -step * np.arange(size)

    check(sc.JumpDiffusion(sc.CustomClock(package, "ticks", lam=2, b=10)), compound(np.array([0, 1.0]), 0.2))
    check(
        sc.JumpDiffusion(sc.CustomClock(package, "two_sizes", lam=2, b=10)),
        compound(np.array([0, 1, 0, 0.5]), 0.1),
    )

    x = np.arange(2**17 + 1) / 2**17
    density = np.where(x >= 0.25, 1 / (np.maximum(x, 0.25) * math.log(4)), 0)
    density[[2**15, -1]] /= 2
    bounded = sc.Poisson(2, 5, kind="OU", n=math.log(4), package=package)
    check(sc.JumpDiffusion(bounded), compound(density / 2**17, 0.2 / 2**17))

    x = np.arange(2**19) / 2**17
    check(
        sc.JumpDiffusion(sc.CustomClock(package, "erlang", lam=2, b=10)),
        compound(100 * x * np.exp(-10 * x) / 2**17, 2**-17),
    )

    truth = sc.GaussianMixture(sc.TemperedStable(2, 8, 0.5, kind="OU", n=2, package=package), theta=-3)
    terms = {"spot": 100, "strike": [80, 95, 105, 120], "maturity": [[0.1], [0.5]]}
    best = sc.calibrate(
        price=sc.price(truth, **terms), **terms, c=0.5, kinds="OU", degrees=2, package=package
    ).best
    assert best.params == pytest.approx({"a": 2, "b": 8, "theta": -3}, rel=1e-6)


@pytest.mark.filterwarnings("ignore:the best model")
@pytest.mark.parametrize("name", ["spx_2002-04-18.csv", "btc_2020-05-21.csv"])
def test_calibration_finds_what_a_global_search_does(name, market_data):
    quotes = sc.read_quotes(market_data / "options" / name)
    market = (
        {"spot": 1124.47, "rate": 0.019, "dividend": 0.012} if "spx" in name else {"forward": quotes.forward}
    )
    rng = np.random.default_rng(5000)
    worst, seconds = -math.inf, 0.0
    for _ in range(10):
        kernel = {"kind": str(rng.choice(["I", "II", "III"])), "n": rng.uniform(0, 10)}
        c = float(rng.choice([0, rng.uniform(0, 0.9), rng.uniform(0, 0.9)]))

        def mape(x, kernel=kernel, c=c):
            """Of the logarithms of the clock's mean and of the room below the bound, and theta."""
            b = (max(x[2] + 0.5, 0) + math.exp(x[1])) * cases.largest_multiplier(**kernel)
            clock = sc.TemperedStable(1, b, c, **kernel)
            model = sc.GaussianMixture(cases.faster(clock, math.exp(x[0]) / clock.cumulant(1)), theta=x[2])
            prices = sc.price(model, strike=quotes.strike, maturity=quotes.maturity, **market)
            return 100 * np.mean(np.abs(prices / quotes.price - 1))

        box = [(-6, -2), (-4, 8), (-40, 0)] if "spx" in name else [(-2, 3), (-12, 3), (-3, 1)]
        rough = optimize.differential_evolution(mape, box, popsize=12, maxiter=40, seed=0, polish=False)
        slow = optimize.minimize(mape, rough.x, method="Nelder-Mead", options={"maxfev": 500}).fun
        start = time.process_time()
        result = sc.calibrate(quotes, **market, c=c, kinds=kernel["kind"], degrees=kernel["n"])
        seconds += time.process_time() - start
        assert result.best.mape_percent <= slow + 1e-3, (kernel, c)
        worst = max(worst, result.best.mape_percent - slow)
    print(
        f"{name}: MAPE at most {worst:.1e} points above a global search's, in {seconds / 10:.1f} s each",
    )
