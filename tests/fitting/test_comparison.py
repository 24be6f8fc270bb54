import json

import numpy as np
import pytest
from scipy import stats

import stochclock as sc
import stochclock.plots
from stochclock._fitting.adequacy import backtest, pearson_test
from stochclock._fitting.comparison import _error_of_sum
from stochclock.cli import main

DT = 1 / 252
GRID = {"dt": DT, "c": [0.25, 0.5], "kinds": ["I", "II"], "degrees": [0, 1, 2, 5]}


@pytest.fixture(scope="module")
def result(returns):
    return sc.fit(returns, **GRID)


@pytest.mark.dear
def test_the_leaders_are_the_best_of_the_whole_grid_by_maximum_likelihood(returns, result):
    maxima = sc.fit(returns, method="mle", **GRID)
    for comparison in (result.compare(), maxima.compare()):
        regulated, unregulated = comparison["regulated"], comparison["unregulated"]
        assert regulated.loglik == pytest.approx(max(row.loglik for row in maxima.rows if row.n), abs=1e-3)
        assert unregulated.loglik >= max(row.loglik for row in maxima.rows if not row.n) - 1e-6
        assert unregulated.row.model.at(DT).logpdf(returns).sum() == pytest.approx(unregulated.loglik)
        assert (regulated.aic, unregulated.aic) == (12 - 2 * regulated.loglik, 10 - 2 * unregulated.loglik)
        assert comparison.gain == regulated.loglik - unregulated.loglik


def test_the_usual_laws_against_scipy(returns, result):
    for name, law, count in (
        ("normal", stats.norm, 2),
        ("Student's t", stats.t, 3),
        ("NIG", stats.norminvgauss, 4),
    ):
        model = result.compare()[name]
        assert (model.loglik, model.estimated) == (
            pytest.approx(law.logpdf(returns, *law.fit(returns)).sum()),
            count,
        )
    student = result.compare()["Student's t"]
    assert student.backtest.exceedances == (returns < stats.t(**student.params).ppf(0.01)).sum()


def test_an_unregulated_sample_is_not_said_to_gain(result):
    comparison = result.compare()
    assert (comparison.helps, comparison.verdict.split(":")[0]) == (False, "Regulation does not help")
    assert comparison.verdict in " ".join(str(result).split())
    assert result.best in result.rows


def test_a_regulated_sample_is_said_to_gain():
    truth = sc.GaussianMixture(sc.Gamma(2500, 60, kind="II", n=8), theta=-5)
    x = truth.at(DT).rvs(20_000, random_state=1)
    comparison = sc.fit(x, dt=DT, c=0, kinds="II", degrees=8).compare()
    assert (comparison.helps, comparison["regulated"].estimated) == (True, 4)
    assert comparison.gain > 2 * comparison.gain_stderr > 0


def test_a_spike_on_stale_prices_is_no_gain(returns):
    with pytest.warns(UserWarning, match="in doubt"):
        result = sc.fit(
            np.where(np.arange(100) % 2, returns[:100], 0), dt=DT, c=0, kinds="II", degrees=5, method="mle"
        )
    assert (result.compare().helps, "in doubt" in result.compare().verdict) == (False, True)


def test_without_a_regulated_model_there_is_no_verdict(returns):
    comparison = sc.fit(returns, dt=DT, c=0.5, degrees=0).compare()
    assert (comparison.helps, len(comparison.models)) == (None, 3)
    assert "no regulated model was asked for" in comparison.verdict
    with pytest.raises(ValueError, match="needs a fit to returns"):
        sc.fit(moments=(0, 1, 0, 3), dt=1).compare()


def test_the_table_shows_a_model_once(returns):
    result = sc.fit(returns, dt=DT, c=0.5, degrees=[0, 1, 2])
    table = result._report(compare=False).split("\n\n")[1].splitlines()[2:]
    assert sorted(line.split()[1] for line in table) == ["I", "I,II,III", "II", "III", "any"]
    assert len(result.rows) == 9


def test_the_test_of_fit_has_its_size_and_some_power():
    samples = np.random.default_rng(1).normal(size=(1000, 400))
    p_values = [pearson_test(stats.norm.cdf(x, x.mean(), x.std()), 2).p_value for x in samples]
    assert 0.035 < np.mean(np.less(p_values, 0.05)) < 0.075
    heavy = samples[0] * np.exp(samples[1] / 1.5)
    assert pearson_test(stats.norm.cdf(heavy, heavy.mean(), heavy.std()), 2).p_value < 1e-4
    assert pearson_test(np.linspace(0, 1, 20), 4) is None


def test_a_backtest_counts_and_tells_clusters_from_chance():
    generator = np.random.default_rng(2)
    independent = [backtest(row < 0.03, 0.99) for row in generator.random((1000, 2500))]
    assert 0.01 < np.mean([each.clustered for each in independent]) <= 0.05
    assert independent[0].coverage_p == pytest.approx(
        2 * stats.binom.sf(independent[0].exceedances - 1, 2500, 0.01)
    )
    wild = np.arange(2500) // 100 == 7
    assert backtest(generator.random(2500) < np.where(wild, 0.15, 0.004), 0.99).clustered
    none = backtest(np.zeros(100, bool), 0.99)
    assert (none.exceedances, none.clustered, none.coverage_p) == (0, False, pytest.approx(2 * 0.99**100))


def test_the_error_of_a_sum_allows_for_runs():
    terms = np.random.default_rng(3).normal(size=20_000)
    assert _error_of_sum(terms) == pytest.approx(20_000**0.5, rel=0.05)
    assert _error_of_sum(np.repeat(terms, 3)) == pytest.approx(3 * 20_000**0.5, rel=0.1)


def test_the_command_names_clustering(returns, tmp_path, capsys):
    order = np.argsort(np.abs(returns))
    (path := tmp_path / "r.csv").write_text(
        "Close\n" + "\n".join(map(str, np.exp(np.cumsum([0, *returns[order]]))))
    )
    words = ["fit", str(path), "--per-year", "252", "--c", "0.5", "--kinds", "II", "--degrees", "2"]
    assert main(words) == 0
    assert "The exceedances cluster" in capsys.readouterr().out
    assert main([*words, "--json", "--no-compare"]) == 0
    document = json.loads(capsys.readouterr().out)
    best = sc.fit(returns[order], dt=DT, c=0.5, kinds="II", degrees=2).best
    assert document["risk"][0]["backtest"] == pytest.approx(best.backtest(returns[order], 0.95).to_dict())
    assert document["comparison"] is None


def test_the_plot_holds_the_maxima(result):
    figure, comparison = sc.plots.fit(result), result.compare()
    profile, _, middle, _ = figure.axes
    levels = [line.get_ydata()[0] for line in profile.lines if len(line.get_ydata()) == 2]
    assert {comparison[name].loglik for name in ("regulated", "unregulated")} <= set(levels)
    curves = {line.get_label(): line.get_data() for line in middle.lines}
    x, y = curves["Student's t"]
    assert y == pytest.approx(stats.t(**comparison["Student's t"].params).pdf(x))
    assert "normal" in curves
    assert figure.get_suptitle().startswith("Regulation does not help")
