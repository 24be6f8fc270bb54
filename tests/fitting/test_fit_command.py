import csv
import json
from contextlib import nullcontext
from unittest.mock import Mock

import numpy as np
import pytest
from scipy import stats

import stochclock as sc
import stochclock.plots
from stochclock.cli import main
from stochclock.plots._smoothing import kernel_density, silverman_bandwidth

SMALL = ["--c", "0.5", "--kinds", "II", "--degrees", "0,2"]


@pytest.fixture
def run(capsys):
    def command(*words):
        return main(list(map(str, words))), *capsys.readouterr()

    return command


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.mark.dear
def test_a_file_alone_gives_an_answer(run, price_file):
    status, out, _ = run("fit", price_file)
    assert status == 0
    for words in (
        "'Close'",
        "2021-01-04",
        "Periods per year",
        "Skipped",
        "skewness",
        "all 116",
        "Verdict: Regulation",
        "Best:",
        "shortfall",
    ):
        assert words in out


def test_json_is_the_librarys_result(run, price_file, returns):
    status, out, err = run(
        "fit", price_file, *SMALL, "--per-year", 252, "--json", "--bootstrap", 3, "--level", 0.9
    )
    document = strict(out)
    result = sc.fit(returns, dt=1 / 252, c=0.5, kinds="II", degrees=[0, 2])
    assert (status, document["observations"], document["input"]["column"]) == (0, 300, "Close")
    assert "Column" in err
    assert document["moments"] == pytest.approx(result.moments._asdict())
    for shown, row in zip([*document["rows"], document["best"]], [*result.rows, result.best], strict=True):
        assert (shown["kind"], shown["n"], shown["c"]) == (row.kind, row.n, row.c)
        assert (shown["params"], shown["loglik"]) == (pytest.approx(row.params), pytest.approx(row.loglik))
    assert document["risk"][0]["value_at_risk"] == pytest.approx(result.best.value_at_risk(0.9))
    assert document["bootstrap"]["rows"][1]["stderr"] == pytest.approx(result.bootstrap(3).rows[1].stderr)


def test_workers_change_nothing(run, price_file, worker, monkeypatch):
    alone = run("fit", price_file, *SMALL, "--json")[1]
    pool = Mock(wraps=worker, spec=["submit"])  # the tests of calibrate start a pool by --workers
    monkeypatch.setattr("stochclock.cli._fit.executor_from", lambda _: nullcontext(pool))
    assert run("fit", price_file, *SMALL, "--json")[1] == alone
    assert pool.submit.call_count == 2 + 3  # the rows, and the comparison


def test_csv_has_the_grid_the_refined_rows_and_the_bootstrap(run, price_file):
    jumps = ["--model", "jump-diffusion", "--likelihood", "bernoulli", "--kinds", "III", "--degrees", "0:2"]
    _, out, _ = run("fit", price_file, *jumps, "--contrast", "--refine", "--bootstrap", 5, "--csv")
    rows = list(csv.DictReader(out.splitlines()))
    assert [(row["kind"], row["refined"]) for row in rows] == [("III", "0")] * 3 + [
        ("exponential", "0"),
        ("III", "1"),
    ]
    assert float(rows[0]["sigma_low"]) < float(rows[0]["sigma_high"])


@pytest.mark.dear
def test_text_shows_errors_bootstrap_and_doubts(run, price_file):
    assert "Standard errors: a" in run("fit", price_file, *SMALL[:-1], 0, "--method", "mle")[1]
    jumps = ["--model", "jump-diffusion", "--likelihood", "bernoulli", "--kinds", "II", "--degrees", "0,6"]
    status, out, err = run("fit", price_file, *jumps, "--bootstrap", 4)
    assert status == 0
    assert "doubtful [1]" in out
    assert "Degree chosen" in out
    assert "warning:" in err
    assert "lambda * dt" in err


def test_simulate_takes_the_saved_model(run, price_file, tmp_path):
    saved, picture = tmp_path / "best.json", tmp_path / "fit.png"
    best = strict(run("fit", price_file, *SMALL, "--json", "--save", saved, "--plot", picture)[1])["best"]
    assert sc.load(saved).theta == best["params"]["theta"]
    assert picture.read_bytes().startswith(b"\x89PNG")
    status, out, _ = run("simulate", "--load", saved, "--steps", 3, "--seed", 1)
    assert (status, len(out.splitlines())) == (0, 4)


def test_moments_in_place_of_a_file(run, tmp_path):
    words = "--moments", "-1e-4,4e-4,-0.8,8", *SMALL[:-1], 2, "--per-year", 250, "--save", tmp_path / "m.json"
    document = strict(run("fit", *words, "--json")[1])
    assert (document["best"], document["observations"], document["rows"][0]["loglik"]) == (None, None, None)
    assert sc.load(tmp_path / "m.json").at(1 / 250).stats("mvsk") == pytest.approx([-1e-4, 4e-4, -0.8, 8])


def test_when_nothing_fits_the_rows_say_why(run, tmp_path):
    path = tmp_path / "flat.csv"
    path.write_text("Close\n" + "100\n101\n100.5\n" * 9)
    status, out, err = run("fit", path, *SMALL, "--json")
    assert (status, strict(out)["best"], strict(out)["rows"][0]["status"]) == (0, None, "failed")
    assert "No model could be fitted" in err
    status, out, err = run("fit", path, *SMALL, "--save", tmp_path / "best.json")
    assert (status, "must exceed" in out, "no best model" in err) == (2, True, True)
    assert not (tmp_path / "best.json").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--degrees 0:100:1e-7", "too many"),
        ("--degrees -1,2", "degrees must lie"),
        ("--c 1", "c must lie"),
        ("--kinds IV", "kinds"),
        ("--kinds I,II(p=1,q=2)", "II(p=1,q=2)"),
        ("--workers 0", "--workers"),
        ("--fix mu", "NAME=1.5"),
        ("--fix mu=0 --fix mu=1", "twice"),
        ("--clock gig", "needs its package"),
        ("--level 5", "--level"),
        ("--top -1", "--top"),
        ("--level 0.5:0.9:0.0001", "--level holds too many"),
        ("--bootstrap 1000000", "for 132 rows, the bootstrap's replicates"),
        ("--bootstrap 9 --method mle", "--bootstrap"),
        ("--moments 0,1,0,3", "--moments"),
        ("--json --csv", "both"),
        ("--csv prices.csv", "overwrite the input"),
        ("--save nowhere/best.json", "does not exist"),
        ("--plot picture.txt", ".png"),
        ("--package nowhere", "no generated package"),
    ],
)
def test_bad_options(run, price_file, monkeypatch, words, message):
    monkeypatch.chdir(price_file.parent)
    monkeypatch.delattr("stochclock._fitting.problem.Problem.fit")  # none may wait for the fit
    status, out, err = run("fit", price_file, *words.split())
    assert (status, out) == (2, "")
    assert message in err


def test_kernel_estimate_against_scipy(returns):
    bandwidth = 0.9 * min(returns.std(ddof=1), stats.iqr(returns) / 1.349) * 300**-0.2
    assert silverman_bandwidth(returns) == pytest.approx(bandwidth)
    points = np.linspace(-0.1, 0.1, 50)
    expected = stats.gaussian_kde(returns, bandwidth / returns.std(ddof=1))(points)
    assert kernel_density(returns, points) == pytest.approx(expected, rel=1e-10, abs=1e-14)
    assert silverman_bandwidth(np.array([0.0] * 9 + [1])) > 0


def test_the_plot_shows_the_fit(returns):
    result = sc.fit(returns, dt=1 / 252, c=0.5, kinds="II", degrees=[2, 0])
    profile, quantiles, middle, _ = sc.plots.fit(result).axes
    drawn = [line.get_xydata().tolist() for line in profile.lines]
    assert [[row.n, row.loglik] for row in reversed(result.rows)] in drawn
    law = result.best.model.at(1 / 252)
    x, y = middle.lines[0].get_data()
    assert y == pytest.approx(law.pdf(x))
    x, y = quantiles.lines[1].get_data()
    assert law.cdf(x) == pytest.approx((np.arange(300) + 0.5) / 300)
    assert y == pytest.approx(np.sort(returns))
