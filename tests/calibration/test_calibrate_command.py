"""`stochclock calibrate`."""

import csv
import json

import numpy as np
import pytest

import stochclock as sc
from stochclock.cli import main

TRUTH = sc.GaussianMixture(sc.TemperedStable(2, 8, 0.5, kind="II", n=2), theta=-3)
WORDS = ["--spot=100", "--rate=0.03", "--c=0.5", "--kinds=II"]


@pytest.fixture
def quotes(tmp_path):
    lines = ["Strike,Days,Type,Price"]
    for days in (30, 180):
        for strike, option in ((85, "put"), (95, "put"), (100, "call"), (115, "call")):
            lines.append(
                f"{strike},{days},{option},{sc.price(TRUTH, 100, strike, days / 365, 0.03, 0, option):.10f}"
            )
    (path := tmp_path / "quotes.csv").write_text("\n".join([*lines, "50,30,call,20", "200,30,call,0"]))
    return path


@pytest.mark.dear
def test_json_from_two_processes(quotes, capsys):
    assert main(["calibrate", str(quotes), *WORDS, "--degrees=0,2", "--json", "--workers=2"]) == 0
    out, err = capsys.readouterr()
    document = json.loads(out)
    assert [(row["kind"], row["n"], row["c"]) for row in document["rows"]] == [("II", 0, 0.5), ("II", 2, 0.5)]
    assert document["best"] == document["rows"][1]
    assert document["best"]["params"] == pytest.approx({"a": 2, "b": 8, "theta": -3}, rel=1e-6)
    assert document["left_out"] == {"below the no-arbitrage bound": [10]}
    assert "1 zero (line 11)" in err and "1 below the no-arbitrage bound (line 10)" in err


@pytest.mark.usefixtures("one_start")
def test_the_files_and_then_price(quotes, tmp_path, capsys):
    pytest.importorskip("matplotlib")
    names = {"csv": "rows.csv", "save": "model.json", "compare": "compared.csv", "plot": "fit.png"}
    outputs = [f"--{option}={tmp_path / name}" for option, name in names.items()]
    assert main(["calibrate", str(quotes), *WORDS, "--degrees=2", "--free=c", *outputs]) == 0
    assert "Best: c = 0.5, type II, n = 2, with MAPE 0.000%" in capsys.readouterr().out
    rows, compared = (
        list(csv.DictReader((tmp_path / name).read_text().splitlines()))
        for name in ("rows.csv", "compared.csv")
    )
    assert [row["refined"] for row in rows] == ["0", "1"]
    assert [int(row["line"]) for row in compared] == list(range(2, 10))
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")

    words = ["--spot=100", "--rate=0.03", "--strike=115", "--days=180", "--json"]
    assert main(["price", f"--load={tmp_path / 'model.json'}", *words]) == 0
    found = json.loads(capsys.readouterr().out)["rows"][0]["price"]
    assert found == pytest.approx(float(compared[-1]["market_price"]), abs=1e-7)


@pytest.mark.usefixtures("one_start")
def test_the_plot_shows_the_quotes_and_a_density(quotes):
    pytest.importorskip("matplotlib")
    from stochclock import plots

    with pytest.warns(UserWarning, match="left out"):
        result = sc.calibrate(quotes, spot=100, rate=0.03, c=0.5, kinds="II", degrees=2)
    prices, _, densities = plots.calibration(result).axes
    marks = np.concatenate([line.get_ydata() for line in prices.lines if line.get_marker() != "None"])
    assert sorted(marks) == sorted(result.compare()["market_price"])
    x, density = densities.lines[-1].get_data()
    assert np.trapezoid(density, x) == pytest.approx(0.99, abs=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give the spot"),
        (["--spot=100", "--plot=fit.txt"], ".png"),
        (["--spot=100", "--top=-1"], "--top"),
    ],
)
def test_bad_commands(quotes, words, message, capsys):
    assert main(["calibrate", str(quotes), *words]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cboe_spx_2024-01-05.csv", ["--rate=0.05", "--dividend=0.013"]),
        ("yfinance_aapl_calls.csv", ["--spot=195.6", "--rate=0.04"]),
    ],
)
@pytest.mark.usefixtures("one_start")
def test_vendors_chains(name, words, market_data, capsys):
    path = market_data / "options" / name
    assert main(["calibrate", str(path), *words, "--c=0.5", "--degrees=0", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["quotes"] > 20 and document["best"]["mape_percent"] < 30
