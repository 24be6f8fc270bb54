import json
import warnings

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

import derivations as d
import stochclock as sc
from codegen.check.runner import check_package
from codegen.emit import emit, write_tree
from codegen.pipeline import catalogue_for
from stochclock.cli import main

DT = 1 / 252
ONE = {"dt": DT, "kinds": "II", "degrees": 0}
POSITIVE = sp.Interval.open(0, sp.oo)
a, b, k, q, theta = sp.symbols("a b k q theta")

# A gamma clock with two scales, one of them named as the model's tilt; and a tempered stable one with a bounded index.
TWICE = d.Subordinator(
    "twice", {k: POSITIVE, theta: POSITIVE, q: POSITIVE}, log_laplace=-k * sp.log(1 + q * theta * d.u)
)
BOUNDED = d.Subordinator(
    "bounded",
    {a: POSITIVE, b: POSITIVE, q: sp.Interval(sp.Rational(7, 10), sp.Rational(4, 5))},
    levy_density=a * sp.exp(-b * d.z) / d.z ** (1 + q),
)


@pytest.fixture(scope="module")
def own_catalogue():
    return d.derive([TWICE, BOUNDED])


@pytest.fixture(scope="module")
def package(own_catalogue, tmp_path_factory):
    write_tree(emit(own_catalogue), folder := tmp_path_factory.mktemp("own") / "clocks")
    return folder


def test_the_equations_are_those_of_the_built_in_twin():
    ours = d.moment_equations(TWICE, kind="II", n=2, k=a, clock_theta=1 / b, q=1)
    for mine, twin in zip(ours, d.moment_equations("tempered_stable", kind="II", n=2, c=0), strict=True):
        assert (sp.expand(mine.lhs - twin.lhs), mine.rhs) == (0, twin.rhs)


@pytest.mark.slow
def test_the_equations_of_other_models_kernels_and_clocks():
    third = d.moment_equations(TWICE, model="jump_diffusion", n=0, q=1, direction=-1, dt=1)[2]
    assert third.lhs == -2 * k * theta**3
    halved = d.Kernel("Half", k, sp.Interval(0, sp.S.Half), density=2)
    assert d.moment_equations("jump_diffusion", kind=halved, n=1, sigma=0, b=1, lam=1, dt=1)[
        1
    ].lhs == sp.Rational(1, 12)
    with pytest.raises(ValueError, match="cumulant of order 1 is infinite"):
        d.moment_equations(d.Subordinator("stable", {a: POSITIVE}, log_laplace=-a * sp.sqrt(d.u)), n=0)
    with pytest.raises(ValueError, match="model must be"):
        d.moment_equations(TWICE, model="levy")


@pytest.mark.slow
def test_its_estimators_pass_the_gate(own_catalogue, package):
    ids = [formula.id for formula in own_catalogue.values() if formula.clock in ("twice", "bounded")]
    results = check_package(package, own_catalogue, 20, only=ids, workers=1)
    assert len(ids) == 4
    assert [(result.id, result.failures) for result in results] == [(id, []) for id in ids]


@pytest.mark.slow
def test_a_repeated_scale_is_held_and_the_closed_form_is_the_twins(returns, package, worker, monkeypatch):
    options = ONE | {"degrees": [0, 6]}
    with pytest.warns(UserWarning, match="held q = 1"):
        result = sc.fit(returns, package=package, clock="twice", executor=worker, **options)
    for row, twin in zip(result.rows, sc.fit(returns, c=0, **options).rows, strict=True):
        assert (row.params["k"], 1 / row.params["clock_theta"]) == pytest.approx(
            (twin.params["a"], twin.params["b"])
        )
        assert (row.aic, row.fixed) == (pytest.approx(twin.aic), ("q",))
    monkeypatch.delattr("stochclock._fitting.equations.MomentEquations.solutions")
    jumps = sc.fit(returns, package=package, clock="twice", model="jump-diffusion", fix={"q": 3}, **options)
    assert jumps.rows[1].model.at(DT).stats("mvsk") == pytest.approx(result.moments)


@pytest.mark.slow
def test_the_numerical_solution_is_the_closed_one(returns, package):
    options = ONE | {"package": package, "clock": "twice", "degrees": 5}
    closed, solved = (sc.fit(returns, fix={name: 1}, **options).best for name in ("q", "clock_theta"))
    assert solved.params["q"] == pytest.approx(closed.params["clock_theta"], rel=1e-8)
    assert solved.params["theta"] == pytest.approx(closed.params["theta"], rel=1e-8)


@pytest.mark.slow
def test_the_likelihood_settles_what_the_moments_leave_open(returns, package):
    row = sc.fit(returns, package=package, clock="bounded", **ONE).best
    assert row.model.at(DT).stats("mvsk") == pytest.approx(sc.fit(returns, c=0.5, **ONE).moments)
    assert row.loglik == pytest.approx(
        sc.fit(returns, c=np.linspace(0.7, 0.8, 5), **ONE).best.loglik, abs=0.02
    )
    with pytest.raises(ValueError, match="leave 1 parameter open: fix 1 of a, b, q"):
        sc.fit(moments=(0, 1e-4, -0.5, 5), package=package, clock="bounded", **ONE)


@pytest.mark.slow
def test_a_maximum_at_the_end_of_a_domain(returns, package):
    with pytest.warns(UserWarning, match="an end of the domain of q"):
        row = sc.fit(returns, package=package, clock="bounded", method="mle", **ONE).best
    twin = sc.fit(returns, c=0.7, method="mle", **ONE).best
    assert (row.params["q"], row.loglik) == (0.7, pytest.approx(twin.loglik, abs=1e-4))
    assert row.stderr == pytest.approx(twin.stderr, rel=0.01)


def test_a_spec_clock_has_the_estimates_of_its_built_in_twin(returns, user_package, worker):
    """The first are closed, and the twin's are solved numerically."""
    options = ONE | {"kinds": "OU", "degrees": 2, "package": user_package}
    ours = sc.fit(returns, clock="exponential_jumps", executor=worker, **options).best
    twin = sc.fit(returns, clock="compound-exponential", **options).best
    rate, size, *rest = ours.params.values()
    assert [rate, 1 / size, *rest] == pytest.approx(list(twin.params.values()), rel=1e-7)


def test_the_command_saves_a_model_that_loads(price_file, user_package, tmp_path, capsys):
    words = f"--clock exponential_jumps --fix mu=0 --degrees 0 --no-compare --json --save {tmp_path}/m.json"
    assert main(["fit", str(price_file), "--package", str(user_package), *words.split()]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (document["clock"], document["fixed"]) == ("exponential_jumps", {"mu": 0})
    assert document["matched"] == ["variance", "skewness", "excess_kurtosis"]
    loaded = sc.load(tmp_path / "m.json", package=user_package)
    assert loaded.clock.parameters.items() < document["best"]["params"].items()


@pytest.mark.parametrize(
    ("options", "matched"),
    [
        ({"c": 0.5, "fix": {"theta": 0}}, "mvk"),
        ({"c": 0.25, "fix": {"b": 500}}, "mvs"),
        ({"c": 0.25, "kinds": "III", "degrees": 30, "fix": {"mu": 0}}, "vsk"),
        ({"model": "jump-diffusion", "fix": {"sigma": 0.15}}, "mvs"),
        ({"model": "jump-diffusion", "clock": "inverse-gaussian"}, "mvsk"),
        ({"clock": "compound-exponential"}, "mvsk"),
    ],
)
def test_the_free_parameters_match_their_moments(options, matched):
    moments = dict(zip("mvsk", (4e-4, 1.2e-4, -0.8, 9), strict=True))
    (row,) = sc.fit(moments=list(moments.values()), **ONE | {"degrees": 2} | options).rows
    assert row.model.at(DT).stats(matched) == pytest.approx([moments[letter] for letter in matched], rel=1e-8)
    assert row.params.items() >= options.get("fix", {}).items()


def test_moments_out_of_reach_fail_with_the_nearest():
    (row,) = sc.fit(moments=(0, 1e-4, -3, 2), clock="compound-exponential", **ONE).rows
    assert (row.status, "the nearest has" in row.note) == ("failed", True)
    (row,) = sc.fit(moments=(0, 1e-4, 0, -1), clock="compound-exponential", **ONE).rows
    assert "must exceed 0" in row.note


def test_maximum_likelihood_with_fixed_parameters(returns, nig):
    row = sc.fit(returns, c=0.5, method="mle", fix={"mu": 0, "theta": 0}, **ONE).best
    found = optimize.minimize(
        lambda logs: -nig(*np.exp(logs), 0, 0).logpdf(returns).sum(), [0, 7], method="Nelder-Mead", tol=1e-7
    )
    assert (row.loglik, row.aic) == pytest.approx((-found.fun, 4 + 2 * found.fun), abs=1e-4)
    assert list(row.stderr) == ["a", "b"]
    held = sc.fit(returns, c=0.5, method="mle", fix=row.params, **ONE).best
    assert (held.loglik, held.stderr) == (row.loglik, {})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clock": "gig"}, "needs its package"),
        ({"fix": {"sigma": 1}}, "only a, b, c, mu, theta can be fixed"),
        ({"fix": {"b": 0}}, r"b must lie in \(0, inf\)"),
        ({"fix": {"mu": np.nan}}, "fixed mu must be a finite"),
        ({"fix": ["mu"]}, "fix must map"),
        ({"fix": {"c": 0.5}, "c": 0}, "twice"),
        ({"clock": "poisson", "c": 0.5}, "no parameter c"),
        ({"clock": "gamma", "c": 0.5}, "has c = 0"),
        ({"model": "jump-diffusion", "fix": {"direction": 0}}, "direction must be"),
        ({"model": "jump-diffusion", "clock": "gamma", "likelihood": "bernoulli"}, "Poisson clock"),
    ],
)
def test_bad_choices(returns, options, message):
    with pytest.raises(ValueError, match=message):
        sc.fit(returns, **ONE | options)


@pytest.mark.slow
def test_the_generalised_hyperbolic_law_against_scipy(repository, market_data, tmp_path):
    write_tree(emit(catalogue_for(repository / "examples" / "gig.py")), tmp_path / "gig")
    for column in ("SP500", "KO"):
        x = sc.read_returns(market_data / "stocks_2013_2022.csv", column=column).returns
        row = sc.fit(x, package=tmp_path / "gig", clock="gig", method="mle", **ONE | {"dt": 1}).best
        with warnings.catch_warnings(action="ignore"):
            theirs = stats.genhyperbolic.logpdf(x, *stats.genhyperbolic.fit(x)).sum()
        assert row.loglik > theirs - 1e-4
        p, omega, rate, mu, tilt = row.params.values()
        scale = omega / np.sqrt(2 * rate)
        law = stats.genhyperbolic(p, np.hypot(omega, tilt * scale), tilt * scale, mu, scale)
        assert row.loglik == pytest.approx(law.logpdf(x).sum(), abs=1e-6)
