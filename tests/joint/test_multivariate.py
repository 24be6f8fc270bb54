import json
import pickle

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import stochclock as sc
from stochclock.cli import main

SIGMA = np.array([[0.04, 0.01, 0.0], [0.01, 0.09, -0.02], [0.0, -0.02, 0.05]])
MU, THETA, WEIGHTS = np.array([0.1, 0.0, 0.2]), np.array([-0.3, 0.0, 0.2]), np.array([0.5, 1.0, -0.4])
GAMMA, REGULATED = sc.Gamma(4, 4), sc.TemperedStable(3, 2, 0.25, kind="II", n=3)
OWN = [sc.JumpDiffusion(sc.Poisson(2, 10), sigma=0.1), None, sc.GaussianMixture.nig(15, -5, 0.5)]
RELAXING = sc.OrnsteinUhlenbeck(sc.CompoundExponential(2, 3), speed=1.5, start=1)


def joint(clock=REGULATED, **changes):
    return sc.MultivariateMixture(clock, **{"mu": MU, "theta": THETA, "covariance": SIGMA} | changes)


def generalised_hyperbolic(x, mu, theta, covariance, order, chi, psi):
    """On a clock with a density like s**(order - 1) exp(-chi / 2s - psi s / 2)."""
    with mp.workdps(40):
        inverse, offset, theta = mp.matrix(covariance) ** -1, mp.matrix(x) - mp.matrix(mu), mp.matrix(theta)

        def integral(order, chi, psi):
            if not chi:
                return mp.gamma(order) * (2 / mp.mpf(psi)) ** order
            return 2 * (chi / mp.mpf(psi)) ** (order / 2) * mp.besselk(order, mp.sqrt(chi * psi))

        far, tilt, along = (
            (a.T * inverse * b)[0] for a, b in ((offset, offset), (theta, theta), (theta, offset))
        )
        mean = integral(order - mp.mpf(len(x)) / 2, chi + far, psi + tilt) / integral(mp.mpf(order), chi, psi)
        return float(along + mp.log(mean * mp.sqrt(mp.det(inverse) / (2 * mp.pi) ** len(x))))


@pytest.mark.parametrize(("count", "t"), [(2, 1 / 252), (3, 1.0), (20, 1 / 252), (7, 20.0)])
def test_the_density_is_the_closed_one_of_nig_and_variance_gamma(count, t):
    rng = np.random.default_rng(count)
    root, mu, theta = rng.normal(size=(count, 2 * count)) / 10, *rng.normal(size=(2, count)) / 5
    covariance = root @ root.T
    for clock, law in ((GAMMA, (4 * t, 0, 8)), (sc.InverseGaussian.from_mean(1, 9), (-0.5, 9 * t * t, 9))):
        model = sc.MultivariateMixture(clock, mu=mu, theta=theta, covariance=covariance)
        x = mu * t + rng.normal(size=(400, count)) * np.geomspace(1e-4, 300, 400)[:, None] * t**0.5
        expected = [
            generalised_hyperbolic(*(v.tolist() for v in (row, mu * t, theta, covariance)), *law)
            for row in x[::133]
        ]
        for found in (model.logpdf(x[::133], t), model.logpdf(x, t)[::133]):
            np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-9)


@pytest.mark.parametrize(
    ("clock", "t"),
    [
        (REGULATED, 0.1),
        (GAMMA, 1 / 252),
        (sc.Poisson(3, 2), 1),
        (sc.CompoundExponential(3, 2), 1),
        (sc.TimeChanged(sc.Poisson(2), GAMMA), 1),
        (sc.Sato(GAMMA, 0.6), 0.5),
        pytest.param(RELAXING, 0.5, marks=pytest.mark.dear),
        pytest.param(sc.Poisson(3, 2, kind="II", n=2), 1, marks=pytest.mark.slow),
    ],
    ids=repr,
)
def test_one_asset_has_the_density_that_inversion_gives(clock, t):
    model = sc.MultivariateMixture(clock, theta=[-0.3], covariance=[[0.49]])
    law = model.portfolio([1]).at(t)
    x = np.append(law.mean() + law.std() * np.array([-30, -1, 0.3, 10]), [0, 1e-9])
    np.testing.assert_allclose(model.logpdf(x[:, None], t), law.logpdf(x), rtol=0, atol=1e-9)


@pytest.mark.slow
def test_a_sweep_of_densities():
    """NIG in many dimensions against Bessel's function, and one regulated asset against inversion."""
    rng, errors = np.random.default_rng(1), []
    for _ in range(40):
        count, t, shape = rng.integers(2, 41), 10 ** rng.uniform(-3, 0.5), 10 ** rng.uniform(-1, 1.5)
        root, theta = rng.normal(size=(count, 2 * count)) / 10, rng.normal(size=count)
        model = sc.MultivariateMixture(
            sc.InverseGaussian.from_mean(1, shape), theta=theta, covariance=root @ root.T
        )
        x = model.rvs(4, t, rng) * [[1e-3], [1], [1], [30]]
        given = [0] * count, theta.tolist(), model.covariance.tolist(), -0.5, shape * t * t, shape
        pairs = [(model.logpdf(x, t), [generalised_hyperbolic(row.tolist(), *given) for row in x])]
        clock = sc.TemperedStable(shape, 2, rng.choice([0, rng.uniform(0, 0.9)]))
        clock = clock.regulate(str(rng.choice(["I", "II", "III"])), rng.uniform(0, 10), preserve_moments=True)
        model = sc.MultivariateMixture(clock, theta=theta[:1], covariance=[[0.5]])
        law = model.portfolio([1]).at(t)
        x = law.mean() + law.std() * np.array([-30, -1, 0.3, 10])
        pairs.append((model.logpdf(x[:, None], t), law.logpdf(x)))
        errors += [np.abs(found - wanted) / np.where(found < -745, -found, 1) for found, wanted in pairs]
    print(f"joint densities: {np.size(errors)} cases, worst error {np.max(errors):.0e}")
    assert np.max(errors) < 1e-9


def test_a_regulated_density_integrates_to_its_margin():
    model = joint(mu=MU[:2], theta=THETA[:2], covariance=SIGMA[:2, :2])
    s = np.linspace(-5, 5, 801)
    points = np.column_stack([np.full(s.size, -0.3), 0.2 * np.sinh(s)])
    margin = integrate.trapezoid(model.pdf(points) * 0.2 * np.cosh(s), s)
    assert margin == pytest.approx(model.portfolio([1, 0]).at(1).pdf(-0.3), rel=1e-9)


def test_the_centre_and_points_that_are_not_finite():
    model = joint(GAMMA, mu=0)
    assert model.logpdf([0, 0, 0], t=3 / 8) == np.inf
    expected = generalised_hyperbolic([0] * 3, [0] * 3, THETA.tolist(), SIGMA.tolist(), 1.51, 0, 8)
    assert model.logpdf([0, 0, 0], t=1.51 / 4) == pytest.approx(expected, abs=1e-9)
    found = model.logpdf([[[np.nan, 0, 0], [np.inf, 0, -np.inf]]])
    np.testing.assert_equal(found, [[np.nan, -np.inf]])
    assert model.logpdf(np.empty((0, 3))).shape == (0,)


def test_an_ill_conditioned_covariance_draws_a_warning():
    model = sc.MultivariateMixture(GAMMA, covariance=[[1, 1 - 1e-10], [1 - 1e-10, 1]])
    with pytest.warns(sc.AccuracyWarning, match="may be off"):
        model.logpdf([0.1, 0.1])


@pytest.mark.parametrize("own", [None, OWN])
@pytest.mark.parametrize(
    "clock", [REGULATED, sc.Poisson(3, 2, n=2), sc.Sum(GAMMA, sc.Poisson(2)), RELAXING], ids=repr
)
def test_a_portfolio_has_the_joint_transform_and_cumulants(clock, own):
    model, t = joint(clock, own=own), 0.7
    portfolio, u = model.portfolio(WEIGHTS), np.array([0.4, 1.5j, -0.3 + 2j])
    np.testing.assert_allclose(
        model.log_laplace(np.outer(u, WEIGHTS), t), portfolio.log_laplace(u, t), rtol=1e-11
    )
    for order in range(1, 5):
        found = model.cumulant(order, t)
        for _ in range(order):
            found = found @ WEIGHTS
        assert found == pytest.approx(portfolio.cumulant(order, t), rel=1e-11)


def test_a_portfolio_is_an_ordinary_model(tmp_path):
    plain = joint().portfolio(WEIGHTS)
    assert (type(plain), type(plain.clock)) == (sc.GaussianMixture, sc.TemperedStable)
    whole = joint(own=OWN).portfolio(WEIGHTS)
    whole.save(tmp_path / "portfolio.json")
    assert sc.load(tmp_path / "portfolio.json") == whole
    assert 0 < sc.price(whole, spot=100, strike=100, maturity=0.5) < 100
    skewness = [joint(own=OWN).portfolio(axis).at(2).stats("s") for axis in np.eye(3)]
    np.testing.assert_allclose(np.einsum("iii->i", joint(own=OWN).coskewness(2)), skewness, atol=1e-13)


@pytest.mark.parametrize("clock", [sc.Gamma(9, 4, kind="II", n=1), RELAXING], ids=repr)
def test_draws_and_paths_have_the_joint_transform(clock):
    model = joint(clock, own=OWN)
    paths = model.paths([0, 0.2, 0.5], 20_000, rng=1)
    assert paths.shape == (20_000, 3, 3) and not paths[:, 0].any()
    u = 3j * np.random.default_rng(1).normal(size=(6, 3))
    for draws in (model.rvs(20_000, 0.5, random_state=1), paths[:, 2]):
        np.testing.assert_allclose(
            np.exp(-draws @ u.T).mean(axis=0), np.exp(model.log_laplace(u, 0.5)), atol=0.025
        )
    assert model.rvs(random_state=1).shape == (3,)


def test_contributions_are_the_means_over_the_tail():
    """Given the clock all is normal, so one integral over it gives each mean."""
    model, t, level = joint(GAMMA), 0.5, 0.975
    law = model.portfolio(WEIGHTS).at(t)
    edge, spread = -law.value_at_risk(level), np.sqrt(WEIGHTS @ SIGMA @ WEIGHTS)

    def given(s):
        score = (edge - WEIGHTS @ (MU * t + THETA * s)) / (spread * np.sqrt(s))
        mean = (MU * t + THETA * s) * stats.norm.cdf(score) - SIGMA @ WEIGHTS * np.sqrt(
            s
        ) / spread * stats.norm.pdf(score)
        return -WEIGHTS * mean * stats.gamma.pdf(s, 4 * t, scale=1 / 4) / (1 - level)

    expected = integrate.quad_vec(given, 0, 15, epsrel=1e-11)[0]
    np.testing.assert_allclose(model.shortfall_contributions(WEIGHTS, level, t), expected, rtol=1e-7)
    assert law.expected_shortfall(level) == pytest.approx(expected.sum(), rel=1e-9)


def test_contributions_with_own_parts_against_draws():
    model = joint(GAMMA, own=[sc.GaussianMixture.nig(5, -3, 2, mu=0.3), None, sc.Gamma(2, 3)])
    draws = model.rvs(400_000, 0.5, random_state=1) * WEIGHTS
    worst = draws[np.argsort(draws.sum(axis=1))[:20_000]]
    shares = model.shortfall_contributions(WEIGHTS, 0.95, 0.5)
    np.testing.assert_allclose(shares, -worst.mean(axis=0), atol=0.012)
    assert shares.sum() == pytest.approx(model.portfolio(WEIGHTS).at(0.5).expected_shortfall(0.95), rel=1e-6)


def test_the_shortfall_of_a_lattice_counts_part_of_an_atom():
    losses = sc.Scaled(sc.Poisson(2), -1).at(1)
    counts = np.arange(7, 60)
    assert losses.value_at_risk(0.99) == 6
    assert losses.expected_shortfall(0.99) == pytest.approx(
        6 + (counts - 6) @ stats.poisson.pmf(counts, 2) / 0.01
    )


def test_names_settle_the_order():
    model = joint(names=["A", "B", "C"])
    assert model.portfolio(pd.Series({"C": -0.4, "A": 0.5})) == model.portfolio([0.5, 0, -0.4])
    assert model.logpdf(pd.DataFrame({"C": [0.3], "A": [0.1], "B": [0.2]})) == model.logpdf([0.1, 0.2, 0.3])
    frame = pd.DataFrame(SIGMA, index=list("ABC"), columns=list("ABC"))
    assert joint(covariance=frame, mu=dict(zip("CBA", MU[::-1], strict=True))) == model


@pytest.mark.parametrize("labels", [[14593, 10107, 11850], [2, 1, 0], [("Close", name) for name in "CAB"]])
def test_labels_that_are_not_text_settle_the_order_too(labels):
    model = joint(covariance=pd.DataFrame(SIGMA, labels, labels))
    for weights in (pd.Series(WEIGHTS, labels).sort_index(), dict(zip(labels, WEIGHTS, strict=True))):
        assert model.portfolio(weights) == model.portfolio(WEIGHTS)
    assert joint(names=list("ABC")).portfolio(pd.Series(WEIGHTS)) == model.portfolio(WEIGHTS)


@pytest.mark.parametrize("model", [joint(), joint(RELAXING, own=OWN, names=["A", "=B", "é"])], ids=repr)
def test_storage(model, tmp_path, capsys):
    model.save(path := tmp_path / "joint.json")
    assert sc.load(path) == pickle.loads(pickle.dumps(model)) == model != model.regulate("III", 2)
    assert len({model, sc.load(path)}) == 1
    assert json.loads(path.read_text())["version"] == 1
    assert main(["simulate", "--load", str(path)]) == 2
    assert "holds several assets" in capsys.readouterr().err


def test_the_most_assets_can_be_stored(tmp_path):
    covariance = np.cov(np.random.default_rng(1).normal(size=(500, 900))) * 1e-5
    model = sc.MultivariateMixture(GAMMA, covariance=covariance)
    model.save(tmp_path / "joint.json")
    assert sc.load(tmp_path / "joint.json") == model


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: joint(covariance=np.triu(SIGMA)), "not symmetric: it has -0.02 in row 2, column 3"),
        (
            lambda: joint(covariance=SIGMA[np.ix_([0, 1, 0], [0, 1, 0])]),
            "singular: one of the assets 1, 3 is",
        ),
        (lambda: joint(covariance=np.diag([1, 0, 1])), "singular: asset 2 has no"),
        (lambda: joint(covariance=2 - np.eye(3)), "not positive definite"),
        (lambda: joint(covariance=SIGMA * np.nan), "finite"),
        (lambda: joint(covariance=[1, 2, 3]), "square matrix"),
        (lambda: joint(covariance=[[1, 0], [0]]), "covariance must be"),
        (lambda: joint(covariance=np.eye(501)), "501 assets, and the limit is 500"),
        (lambda: joint(mu=[1, 2]), "mu must have a value for each of 3 assets"),
        (lambda: joint(theta=[1, 2, np.nan]), "theta must be 3 finite numbers"),
        (lambda: joint(own=OWN[:2]), "a model or None for each of 3"),
        (lambda: joint(own=[1, None, None]), "each own part must be"),
        (lambda: joint(OWN[0]), "clock must be a clock"),
        (lambda: joint(names="ABC"), "names must be 3 strings"),
        (lambda: joint(names=list("ABA")), "'A' is given 2 times"),
        (lambda: joint(own=OWN).logpdf([0, 0, 0]), "only without own parts"),
        (
            lambda: joint(sc.Sum(sc.Poisson(2), sc.CompoundExponential(3))).logpdf(MU),
            "atoms do not fill one lattice",
        ),
        (lambda: joint().logpdf([0, 0]), "x must have a value for each of 3"),
        (lambda: joint().portfolio([0, 0, 0]), "not all be 0"),
        (lambda: joint().portfolio([1e170, 0, 1]), "largest of weights must have a size from 1e-30"),
        (lambda: joint().portfolio([1e-170, 0, 0]), "largest of weights must have a size from 1e-30"),
        (lambda: joint().portfolio({"A": 1}), "only if the assets have names"),
        (lambda: joint(names=list("ABC")).portfolio({"D": 1}), "has 'D', but the assets are A, B, C"),
        (lambda: joint(names=list("ABC")).portfolio({0: 1}), "names none of the assets"),
        (lambda: joint().cumulant(5), "from 1 to 4"),
        (lambda: joint().shortfall_contributions(WEIGHTS, 0.01), "level must lie in"),
        (lambda: sc.Scaled(GAMMA, 0), "must not be 0"),
    ],
)
def test_refusals(action, cause):
    with pytest.raises(ValueError, match=cause):
        action()
