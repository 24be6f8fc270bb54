"""`expect` and `entropy` against closed forms, where plain quadrature goes wrong."""

import math

import numpy as np
import pytest
from scipy import special, stats

import stochclock as sc

EXPONENTIAL = sc.Gamma(1, 2).at(1)
DAILY = sc.GaussianMixture(sc.TemperedStable(30, 21, 0.25, kind="II", n=3), mu=3.8, theta=-5.1).at(1 / 366)


def near(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def test_a_narrow_law_gives_back_its_transform_and_its_prices():
    model, t = DAILY.process, DAILY.t
    assert DAILY.expect(math.exp) == near(model.laplace(-1, t))
    assert DAILY.expect(lambda x: np.exp(30j * x), complex_func=True) == near(model.laplace(-30j, t))
    neutral = sc.risk_neutral(model).at(t)
    assert neutral.expect(lambda x: max(100 * math.exp(x) - 103, 0)) == near(sc.price(model, 100, 103, t))


@pytest.mark.parametrize("shape", [2 / 252, 1e6])
def test_a_gamma_law_whose_mass_lies_below_the_doubles_or_far_from_zero(shape):
    law = sc.Gamma(shape, 3).at(1)
    assert law.entropy() == near(stats.gamma(shape, scale=1 / 3).entropy())
    assert law.expect(np.log) == near(special.digamma(shape) - math.log(3))


def test_mass_within_rounding_of_the_drift_keeps_its_side():
    law = sc.JumpDiffusion(sc.Gamma(0.02, 3), mu=2).at(1)
    assert law.expect(lambda x: x < 2) == near(1)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"func": lambda x: x > 0.123456}, math.exp(-0.246912)),
        ({"func": lambda x: 1 if x > 200 else 0}, math.exp(-400)),
        ({"func": math.floor}, 1 / math.expm1(2)),
        ({"func": lambda x: x**-0.9}, 2**0.9 * math.gamma(0.1)),
        ({"func": lambda x: math.exp(1.8 * x), "epsabs": 1e-3}, 10),
        ({"func": lambda x: 1, "lb": 1, "ub": 1 + 2**-30}, -math.exp(-2) * math.expm1(-(2**-29))),
        (
            {"func": lambda x: x + 1e4 * (1 < x < 1.0001), "points": [1]},
            0.5 - 1e4 * math.expm1(-2e-4) / math.e**2,
        ),
        ({"func": lambda x: (x > 1.3) & (x < 1.301)}, math.exp(-2.6) - math.exp(-2.602)),
        ({"lb": 1000, "conditional": True}, 1000.5),
        ({"lb": -5, "ub": 1e-200, "conditional": True}, 5e-201),
        ({"ub": -1}, 0),
        ({"lb": 1, "ub": 1}, 0),
    ],
)
def test_rough_functions_and_extreme_ranges(arguments, expected):
    assert EXPONENTIAL.expect(**arguments) == near(expected)


def test_an_atom_counts_where_the_range_includes_it():
    law, atom = sc.JumpDiffusion(sc.CompoundExponential(3, 2), mu=0.6).at(0.5), math.exp(-1.5)
    assert law.expect(np.exp) == near(math.exp(0.3 - 1.5 / 3))
    assert law.expect(lambda x: 1, lb=3 * 0.1) == near(atom)
    assert law.expect(lambda x: 1, ub=0.3 - 1e-13) == near(1 - atom)
    with pytest.raises(ValueError, match=r"atom of probability 0\.223"):
        law.entropy()


def test_narrow_peaks_are_all_found():
    law = sc.JumpDiffusion(sc.Poisson(3, 5), mu=0.3, sigma=1e-4).at(1)
    assert law.entropy() == near(stats.poisson(3).entropy() + stats.norm(0, 1e-4).entropy())


def test_sums_over_a_lattice():
    law = sc.Poisson(2, 10).at(1)
    assert law.expect(lambda x: math.exp(30 * x)) == near(math.exp(2 * math.expm1(3)))
    assert law.expect(lambda x: 1, lb=0.3, ub=0.3) == near(stats.poisson.pmf(3, 2))
    k = np.arange(500, 520)
    assert law.expect(lb=50, conditional=True) == near(special.softmax(stats.poisson.logpmf(k, 2)) @ k / 10)
    assert sc.Poisson(1e7).at(1).entropy() == near(math.log(2 * math.pi * math.e * 1e7) / 2 - 1 / 12e7)


def test_atoms_that_coincide_are_one():
    up, down = np.mgrid[:50, :50].reshape(2, -1)
    masses = stats.poisson.pmf(up, 3) * stats.poisson.pmf(down, 3)
    shared, apart = (
        sc.ConstantMixture(sc.Poisson(3), kappa1=0.3, kappa2=fall).at(1) for fall in (0.2, 0.2**0.5)
    )
    assert shared.entropy() == near(stats.entropy(np.bincount(3 * up - 2 * down + 100, masses)))
    assert apart.entropy() == near(stats.entropy(masses))


@pytest.mark.parametrize(
    "func", [lambda x: math.exp(2 * x), lambda x: np.exp(3 * x), lambda x: 1 / x, lambda x: np.log(x - 1)]
)
def test_a_mean_that_does_not_exist_is_nan_with_a_warning(func):
    with pytest.warns(sc.AccuracyWarning, match="does not exist") as caught:
        assert np.isnan(EXPONENTIAL.expect(func))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"func": 3}, "func must be a function"),
        ({"func": lambda x: [x, x]}, "one number for each point"),
        ({"func": lambda x: None}, "one number for each point"),
        ({"lb": 2, "ub": 1}, "lb must be at most ub"),
        ({"lb": [1, 2]}, "lb must be one real number"),
        ({"ub": math.nan}, "ub must be one real number"),
        ({"ub": -1, "conditional": True}, "probability 0"),
        ({"weight": "cos"}, "no option 'weight'"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        EXPONENTIAL.expect(**arguments)
