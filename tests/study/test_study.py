import csv
import io
import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout

import numpy as np
import pytest

from stochclock._fitting.problem import Problem, representative
from stochclock._study.printed import MARKETS, printed_blocks, printed_sample
from stochclock._study.recompute import read_sample, recompute
from stochclock.cli import main

pytestmark = pytest.mark.dear


def read(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def place(row):
    return row["data"], row["kind"], float(row["n"]), float(row.get("c") or 0)


@pytest.fixture(scope="module")
def study(market_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / "new"
    files = [str(market_data / f"{market.key}_2020.csv") for market in MARKETS]
    with redirect_stdout(io.StringIO()) as out:
        assert main(["study", *files, "--out", str(folder), "--quiet"]) == 0
    assert out.getvalue() == (folder / "summary.txt").read_text()
    return folder


def test_the_page_shows_the_summary(study, repository):
    page = (repository / "docs" / "study.md").read_text()
    shown = page[page.index("```text\n...") :].split("```")[1].splitlines()[1:]
    assert set(shown) - set((study / "summary.txt").read_text().splitlines()) == {"..."}


def test_the_printed_estimates_follow_from_table_1():
    count = 0
    for market in MARKETS:
        per_year, moments = printed_sample(market)
        for rows in printed_blocks(market).values():
            for printed in rows:
                params = Problem(moments, 1 / per_year, None).fit(printed.candidate).params
                assert {name: params[name] for name in printed.params} == pytest.approx(
                    printed.params, rel=1e-4
                )
                count += 1
    assert count == 332


def test_every_likelihood_matches_the_reference(study, reference):
    jumps = {place(row): row for row in read(study / "table2.csv")}
    mixtures = {place(row): row for number in (3, 4) for row in read(study / f"table{number}.csv")}
    pairs = [
        (mixtures[place(row)]["loglik"], row["exact"])
        for row in read(reference / "tempered_stable_loglik.csv")
    ]
    for row in read(reference / "jump_diffusion_loglik.csv"):
        pairs += [
            (jumps[place(row)]["loglik"], row["bernoulli"]),
            (jumps[place(row)]["loglik_exact"], row["exact"]),
        ]
    assert len(pairs) == 264 + 2 * 66
    assert max(abs(float(ours) - float(theirs)) for ours, theirs in pairs) < 0.002
    assert not any("inaccurate" in row["note"] for row in [*jumps.values(), *mixtures.values()])


def test_the_differences_are_the_known_ones(study):
    found = read(study / "differences.csv")
    assert {row["quantity"] for row in found} == {"loglik", "mark"}
    logliks = [row for row in found if row["quantity"] == "loglik"]
    assert [row["n"] for row in logliks if row["table"] == "2"] == ["0.0"] * 6
    gaps = np.array([abs(float(row["difference"])) for row in logliks if row["table"] != "2"])
    assert (gaps.size, (gaps > 1).sum()) == (69, 25)
    winners = {place(row) for row in found if row["recomputed"] == "best overall"}
    assert winners == {("btc", "I", 3, 0.5), *(("btc", kind, 0, 0) for kind in ("I", "II", "III"))}


def test_the_summary_explains_table_2(study):
    lines = [line.split() for line in (study / "summary.txt").read_text().splitlines()]
    assert ["sp500", "605.280", "605.280", "608.540"] in lines
    assert ["btc", "641.506", "641.506", "736.845"] in lines


def test_the_figures_are_written(study):
    names = sorted(path.name for path in study.glob("*.png"))
    assert names == [f"figure{name}.png" for name in ("4", "5", "6a", "6b", "7a", "7b")]


@pytest.fixture
def other_prices(tmp_path):
    """Three years of prices whose tails are too light for every model."""
    days = np.arange("2019-01-01", "2022-01-01", dtype="datetime64[D]")
    prices = 100 * np.exp(np.cumsum(np.random.default_rng(1).uniform(-0.01, 0.01, days.size)))
    path = tmp_path / "other.csv"
    path.write_text(
        "Date,Close\n" + "".join(f"{day},{price}\n" for day, price in zip(days, prices, strict=True))
    )
    return str(path)


def test_a_longer_file_is_cut_to_the_papers_days(other_prices):
    assert read_sample(MARKETS[1], other_prices).series.returns.size == 366


def test_other_data_is_not_blamed_on_the_paper(other_prices, tmp_path, capsys):
    assert main(["study", other_prices, other_prices, "--out", str(tmp_path / "out"), "--no-figures"]) == 0
    assert all("does not give the moments of Table 1" in text for text in capsys.readouterr())
    assert len(read(tmp_path / "out" / "table2.csv")) == 68
    assert not list(tmp_path.glob("out/*.png"))


def test_each_model_is_one_task_that_can_go_to_another_process(other_prices):
    class Pickling(ThreadPoolExecutor):
        def submit(self, *task):
            tasks.append(task)
            return super().submit(*pickle.loads(pickle.dumps(task)))

    tasks, samples = [], [read_sample(market, other_prices) for market in MARKETS]
    with Pickling(1) as executor:
        blocks = recompute(samples, executor=executor)
    assert [block.result.rows for block in blocks] == [block.result.rows for block in recompute(samples)]
    assert len(tasks) == len({representative(row.candidate) for block in blocks for row in block.printed})


def test_an_input_is_not_overwritten_by_a_table(other_prices, tmp_path, capsys):
    os.link(other_prices, tmp_path / "table2.csv")
    assert main(["study", other_prices, other_prices, "--out", str(tmp_path), "--no-figures"]) == 2
    assert "would overwrite the input file" in capsys.readouterr().err


def test_bad_arguments(other_prices, capsys):
    assert main(["study", other_prices, "absent.csv"]) == 2
    assert main(["study", other_prices, other_prices, "--out", other_prices]) == 2
    assert "is a file" in capsys.readouterr().err
