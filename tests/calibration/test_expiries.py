"""Errors by expiry, a fit for each expiry, and their picture."""

import csv

import numpy as np
import pandas as pd
import pytest

import stochclock as sc
from stochclock.cli import main

SHAPES = {30: 0.4, 90: 0.6, 365: 0.9}  # a, by days
ONE = {"c": 0.5, "kinds": "I", "degrees": 0}


def smile(days, a, strikes=(85, 93, 101, 108, 115)):
    model = sc.GaussianMixture(sc.TemperedStable(a, 30, 0.5), theta=-4)
    sides = np.where(np.array(strikes) < 100, "put", "call")
    prices = sc.price(model, 100, strikes, days / 365, option=sides)
    return pd.DataFrame({"days": days, "strike": strikes, "type": sides, "price": prices})


CHAIN = pd.concat([*(smile(*pair) for pair in SHAPES.items()), smile(500, 1, (90, 110))])


@pytest.fixture(scope="module")
def result():
    with pytest.warns(UserWarning, match=r"1 expiry without a fit of its own \(500 days"):
        return sc.calibrate(CHAIN, spot=100, **ONE, objective="iv-rmse", each_expiry=True)


def test_errors_by_expiry(result):
    quotes, found = pd.DataFrame(result.compare()), result.by_expiry()
    squares = ((quotes.model_volatility - quotes.market_volatility) ** 2).groupby(quotes.maturity)
    assert found["iv_rmse"] == pytest.approx(np.sqrt(squares.mean()))
    assert (found["days"].tolist(), found["quotes"].tolist()) == ([30, 90, 365, 500], [5, 5, 5, 2])


def test_each_expiry_gives_back_its_own_model(result):
    assert result.best.iv_rmse > 0.01
    assert [own.best.params["a"] for own in result.each_expiry] == pytest.approx(list(SHAPES.values()))
    assert [own["days"] for own in result.to_dict()["each_expiry"]] == list(SHAPES)
    assert "Each expiry by itself, with RMSE of implied volatility 0.00000 in all" in str(result)


@pytest.mark.usefixtures("one_start")
def test_the_rows_of_each_expiry_as_csv(tmp_path, capsys):
    CHAIN.query("days < 100").to_csv(path := tmp_path / "quotes.csv", index=False)
    assert (
        main(
            [
                "calibrate",
                str(path),
                "--spot=100",
                "--c=0.5",
                "--degrees=0",
                "--kinds=I",
                "--each-expiry",
                "--csv",
            ]
        )
        == 0
    )
    whole, *rows = csv.DictReader(capsys.readouterr().out.splitlines())
    assert whole["maturity"] == ""
    assert [(round(365 * float(row["maturity"])), round(float(row["a"]), 5)) for row in rows] == [
        (30, 0.4),
        (90, 0.6),
    ]


def test_the_plot_says_what_it_shows_and_covers_nothing(result):
    pytest.importorskip("matplotlib")
    from stochclock import plots

    assert plots.calibration(result).axes[1].get_legend().get_title().get_text() == "All expiries"
    figure = plots.calibration(result, days=[20, 360])
    key, expiries, _ = ([text.get_text() for text in axes.get_legend().get_texts()] for axes in figure.axes)
    assert key[:2] == ["quoted calls", "quoted puts"] and expiries == ["30 days", "365 days"]
    assert figure.axes[1].get_legend().get_title().get_text() == "2 of 4 expiries"
    assert "RMSE of implied volatility" in figure.get_suptitle()
    figure.draw_without_rendering()
    assert not any(axes.get_legend().get_window_extent().overlaps(axes.bbox) for axes in figure.axes)
