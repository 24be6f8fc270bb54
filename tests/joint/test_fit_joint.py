import csv
import io
import json
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import optimize, stats

import stochclock as sc
from stochclock._fitting.joint.maximise import maximise
from stochclock.cli import main

DT = 1 / 252
NIG = {"c": [0.5], "kinds": ["I"], "degrees": [0]}
WORDS = ["--c", "0.5", "--kinds", "I", "--degrees", "0"]
SIGMA = [[0.04, 0.01, 0.0], [0.01, 0.09, -0.02], [0.0, -0.02, 0.05]]
TRUTH = sc.MultivariateMixture(
    sc.InverseGaussian.from_mean(1, 252), mu=0.2, theta=[-0.5, 0, 0.3], covariance=SIGMA
)


@pytest.fixture(scope="module")
def returns():
    return TRUTH.rvs(600, DT, random_state=1)


@pytest.fixture
def prices(returns):
    days = pd.bdate_range("2020-01-01", periods=len(returns), name="Date")
    return pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), days, ["A", "B", "C"])


@pytest.mark.dear
def test_the_reference_maxima(market_data, reference):
    for row in csv.DictReader((reference / "joint_loglik.csv").read_text().splitlines()):
        series = sc.read_returns(market_data / "stocks_2013_2022.csv", columns=row["columns"].split())
        best = sc.fit_joint(series, **NIG).best
        assert (best.status, best.loglik) == ("ok", pytest.approx(float(row["loglik"]), abs=0.001))


def test_no_search_on_the_exact_likelihood_does_better(returns):
    best = sc.fit_joint(returns[:, :2], dt=DT, **NIG).best
    model, root = best.model, np.linalg.cholesky(best.model.covariance)
    assert best.loglik == model.logpdf(returns[:, :2], DT).sum()
    assert model.clock.cumulant(1) == pytest.approx(1)

    def depth(x):
        """The bivariate NIG density is elementary."""
        whitening = np.linalg.inv(root * [[1 + x[4], 0], [1 + x[5], 1 + x[6]]] * DT**0.5).T
        points, tilt = (
            (returns[:, :2] - (model.mu + x[:2]) * DT) @ whitening,
            (model.theta + x[2:4]) * DT @ whitening,
        )
        shape = DT / model.clock.cumulant(2) * np.exp(x[7])
        far = shape + np.square(points).sum(axis=1)
        w = np.sqrt(far * (shape + tilt @ tilt))
        logs = np.log((1 + w) * np.sqrt(shape / far**3) * np.linalg.det(whitening) / (2 * np.pi))
        return -(logs + shape - w + points @ tilt).sum()

    assert -depth(np.zeros(8)) == pytest.approx(best.loglik, abs=1e-7)
    assert -optimize.minimize(depth, np.zeros(8)).fun < best.loglik + 1e-3


def test_one_asset_reaches_the_maximum_of_fit(returns):
    grid = {"dt": DT, "c": 0.25, "kinds": "III", "degrees": 2.5}
    expected = sc.fit(returns[:, 0], method="mle", **grid).best.loglik
    assert sc.fit_joint(returns[:, :1], **grid).best.loglik == pytest.approx(expected, abs=1e-3)


def test_a_grid_in_a_pool_beside_the_normal_law(returns):
    grid, seen = {"dt": DT, "c": 0.5, "kinds": ["I", "III"], "degrees": [0, 1]}, []
    with ProcessPoolExecutor(1) as pool:
        result = sc.fit_joint(returns, **grid, executor=pool, progress=lambda *done: seen.append(done))
    assert seen == [(0, 2), (1, 2), (2, 2)]
    assert [(row.kind, row.n) for row in result.rows] == [("I", 0), ("I", 1), ("III", 0), ("III", 1)]
    assert result.rows[3].model.clock.kind == "III"
    normal = stats.multivariate_normal(returns.mean(axis=0), np.cov(returns.T, bias=True))
    assert result.normal_loglik == pytest.approx(normal.logpdf(returns).sum())
    comparison = result.compare()
    assert {model.name: model.estimated for model in comparison.models} == {
        "normal": 9,
        "unregulated": 13,
        "regulated": 13,
    }
    assert comparison.helps is False
    assert "I,III" in str(result) and comparison.verdict[:40] in str(result)


@pytest.mark.dear
def test_the_unregulated_rival_has_the_best_real_c(returns):
    result = sc.fit_joint(returns, dt=DT, c=[0.1, 0.75], kinds="II", degrees=[0])
    rival = result.compare()["unregulated"]
    assert 0.1 < rival.row.c < 0.75 and rival.loglik > result.best.loglik and rival.estimated == 14


def test_normal_returns_and_stale_days_are_in_doubt(returns):
    with pytest.warns(sc.AccuracyWarning, match="towards the normal law"):
        result = sc.fit_joint(np.random.default_rng(2).normal(0, 0.01, (300, 2)), dt=DT, **NIG)
    assert result.best.loglik == pytest.approx(result.normal_loglik, abs=1)
    stale = np.where(np.arange(600)[:, None] % 8, returns, 0)
    with pytest.warns(sc.AccuracyWarning, match="pole or a sharp point"):
        sc.fit_joint(stale, dt=DT, c=0, kinds="I", degrees=0)


def test_rows_with_gaps_are_left_out_and_counted(returns):
    frame = pd.DataFrame(returns, columns=["A", "B", "C"])
    frame.iloc[[3, 9], 0] = frame.iloc[[9, 20], 2] = np.nan
    result = sc.fit_joint(frame.astype({"A": "Float64"}), dt=DT, **NIG)
    assert (result.observations, result.lacking, result.best.model.names) == (597, 3, ("A", "B", "C"))
    assert result.best.loglik == pytest.approx(
        sc.fit_joint(frame.dropna().to_numpy(), dt=DT, **NIG).best.loglik
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda x: x[:12], "fewer days than parameters: 3 assets need 13"),
        (lambda x: np.where([1, 0, 0], np.nan, x), "only 0 days; asset 1 lacks 600 days"),
        (lambda x: x[:, [0, 1, 0]], "singular: one of the assets 1, 3 is a repeat"),
        (lambda x: np.column_stack([x, x.mean(axis=1)]), "singular: one of the assets 1, 2, 3, 4"),
        (lambda x: pd.DataFrame(x, columns=list("ABA")), "'A' is given 2 times"),
        (lambda x: x * [1, 0, 1], "asset 2: returns are constant"),
        (lambda x: np.where(x == x.max(), np.inf, x), "must be finite"),
        (lambda x: x.T, "600 assets in its columns, and the limit is 500; transpose"),
        (lambda x: pl.DataFrame(x).with_columns(Day=pl.date(2020, 1, 1)), "the column 'Day' of returns must"),
        (lambda x: x[None], "a row for each day"),
        (lambda x: "prices.csv", "not a file"),
    ],
)
def test_refusals(returns, change, cause):
    with pytest.raises(ValueError, match=cause):
        sc.fit_joint(change(returns), dt=DT, **NIG)


@pytest.mark.parametrize("top", [-2.9, 0.05, 0.3, 4.0, 9.0])
def test_the_search_in_one_number(top):
    found = maximise(lambda x: 50 * (x - top - np.exp(x - top)), 0, 0.4, (-3, 5), 1e-4)
    assert found == pytest.approx(min(top, 5), abs=4e-3)


def test_prices_are_aligned_and_the_gaps_counted(prices):
    prices.iloc[:50, 1] = prices.iloc[[70, 71, 200], 2] = prices.iloc[300] = np.nan
    series = sc.read_returns(io.StringIO(prices[::-1].to_csv()), columns=["c", 2, "B"])
    np.testing.assert_allclose(
        series.returns, np.log(prices.dropna()).diff()[1:][["C", "A", "B"]], atol=1e-14
    )
    assert {why: len(lines) for why, lines in series.skipped.items()} == {
        "with no value": 1,
        "that some columns lack": 53,
    }
    with pytest.raises(ValueError, match="'B' has 0 prices between --from and --to"):
        sc.read_returns(prices, columns=["A", "B"], end="2020-01")
    assert series.first == prices.index[50] and series.columns == ("C", "A", "B")
    assert "2 returns ran over more than one period: 'B' lacks 50, 'C' lacks 3" in series.describe()


def test_series_side_by_side_are_aligned_by_their_own_dates(prices):
    first, second = prices.A.drop(prices.index[[5, 40]]), prices.B.drop(prices.index[[7]])
    table = pd.concat([second.reset_index(), first.reset_index()], axis=1)
    series = sc.read_returns(io.StringIO(table.to_csv(index=False)), columns=["A", "B"])
    expected = np.log(pd.concat([first, second], axis=1, join="inner")).diff()[1:]
    np.testing.assert_allclose(series.returns, expected, atol=1e-14)


def test_a_date_that_one_series_repeats_is_counted(prices):
    table = pd.concat([prices.A.reset_index(), prices.B.iloc[np.r_[:9, 8:599]].reset_index()], axis=1)
    series = sc.read_returns(io.StringIO(table.to_csv(index=False)), columns=["A", "B"], duplicates="last")
    assert series.skipped == {"with a repeated date": (10,), "that some columns lack": (601,)}


def test_returns_without_dates_are_aligned_by_their_lines(returns):
    frame = pd.DataFrame(returns, columns=["A", "B", "C"])
    frame.iloc[4, 0] = frame.iloc[8, 1] = np.nan
    series = sc.read_returns(io.StringIO(frame.to_csv(index=False)), columns=["A", "B"], returns="log")
    np.testing.assert_allclose(series.returns, frame.dropna()[["A", "B"]], rtol=1e-12)
    assert sc.fit_joint(series, **NIG).lacking == 2


def test_the_command(prices, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    prices.iloc[10, 0] = np.nan
    prices.to_csv("prices.csv")
    words = ["fit", "prices.csv", "--columns", "a,B,C", *WORDS]
    assert main([*words, "--weights", "C=-1,a=50%", "--json", "--save", "m.json", "--plot", "tail.png"]) == 0
    document, model = json.loads(capsys.readouterr().out), sc.load("m.json")
    assert (document["weights"], document["lacking"], document["observations"]) == ([0.5, 0, -1], 1, 598)
    assert document["best"]["covariance"] == model.covariance.tolist()
    risk = document["risk"][-1]
    assert risk["value_at_risk"] == pytest.approx(model.portfolio([0.5, 0, -1]).at(DT).value_at_risk(0.99))
    assert sum(risk["contributions"]) == pytest.approx(risk["expected_shortfall"])
    assert (tmp_path / "tail.png").stat().st_size > 10_000
    assert main(words) == 0
    text = capsys.readouterr().out
    assert "'A' lacks 1" in text and "multivariate normal" in text and "contribution" in text


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--columns A,B,a", "names the column 'A' twice"),
        ("--columns A,B,Twin", "one of the assets 'A', 'Twin' is a repeat"),
        ("--columns A,Z", "no column 'Z'; --columns may name"),
        ("--columns A,Still", "no variance to fit (--columns)"),
        ("--columns A,,B", "no empty entry"),
        ("--columns A,Return", "'A' holds prices but 'Return' holds returns"),
        ("--columns A,B,C --to 2020-01-15", "fewer days than parameters"),
        ("--columns A,B --weights 1", "--weights must have a value for each of 2"),
        ("--columns A,B --weights 1,x", "--weights must look like"),
        ("--columns A,B --weights 1,nan", "2 finite numbers"),
        ("--columns A,B --weights C=1", "--weights has 'C'"),
        ("--columns A,B --weights 0,0", "not all be 0"),
        ("--columns A,B --column A", "either --column or --columns"),
        ("--columns A,B --split 2020-03-02=2", "which of several"),
        ("--columns A,B --bootstrap 0", "--bootstrap cannot go with --columns"),
        ("--columns A,B --method moments", "--method moments cannot go"),
        ("--weights 1,2", "needs --columns"),
        ("--columns " + ",".join(map(str, range(501))), "the limit is 500"),
    ],
    ids=lambda text: text[:40],
)
def test_the_command_names_the_cause(prices, words, cause, tmp_path, capsys):
    prices.assign(Twin=2 * prices.A, Still=1, Return=prices.B.pct_change()).to_csv(tmp_path / "prices.csv")
    assert main(["fit", str(tmp_path / "prices.csv"), *words.split(), *WORDS]) == 2
    assert cause in capsys.readouterr().err
