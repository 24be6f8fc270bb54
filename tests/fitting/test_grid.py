import itertools
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from stochclock._grid import Point, grid, run_tasks
from stochclock._tables import csv_text, json_text, table_text
from stochclock.cli import _output
from stochclock.cli._grid_options import number_list


def test_grid_runs_by_c_then_kind_then_degree_without_repeats():
    points = grid(["II", "I", "II"], np.array([2, 0, 2]), (c for c in [0.5, 0]))
    assert points == [Point(kind, n, c) for c in (0.5, 0) for kind in ("II", "I") for n in (2, 0)]
    assert grid("III", 1.5) == [Point("III", 1.5, None)]


@pytest.mark.parametrize(
    ("kinds", "degrees", "c", "message"),
    [
        ("I", range(10**9), 0, "too many"),
        ("I", range(10**40), 0, "too many"),
        ("I", itertools.repeat(1), 0, "too many"),
        (["I", "II"], np.linspace(0, 9, 30_000), np.linspace(0, 0.9, 30_000), "1,800,000,000 models"),
        ("IV", 1, 0, "kinds must be among I, II, III"),
        ([], 1, 0, "kinds must hold"),
        ("I", 1e9, 0, r"degrees must lie in \[0, 100\]"),
        ("I", [-1], 0, "degrees"),
        ("I", [np.nan], 0, "degrees"),
        ("I", "0:10", 0, "degrees"),
        ("I", 1, 1, r"c must lie in \[0, 1\)"),
    ],
)
def test_bad_grids_are_refused(kinds, degrees, c, message):
    with pytest.raises(ValueError, match=message):
        grid(kinds, degrees, c)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0,1,2.5", [0, 1, 2.5]),
        ("0:10:1", list(range(11))),
        ("0:1:0.1", [k / 10 for k in range(11)]),
        ("0:1:0.4", [0, 0.4, 0.8]),
        ("2:4, 9", [2, 3, 4, 9]),
        ("1e300", [1e300]),
    ],
)
def test_number_lists(text, values):
    assert number_list("--degrees", text) == values


@pytest.mark.parametrize(
    "text", ["", "a", "nan", "0:inf", "1:0", "0:1:0", "0:1:-1", "1:2:3:4", "0:1:1e-300", "1:"]
)
def test_bad_number_lists(text):
    with pytest.raises(ValueError, match="--degrees"):
        number_list("--degrees", text)


def test_tasks_keep_their_order_and_report_progress():
    def slow_at_first(task):
        time.sleep(0.05 if task == 0 else 0)
        return task * task

    seen = []
    with ThreadPoolExecutor(3) as pool:
        squares = run_tasks(
            slow_at_first, range(600), executor=pool, progress=lambda *step: seen.append(step)
        )
    assert squares == [task * task for task in range(600)]
    assert seen == [(done, 600) for done in range(601)]


def test_an_error_ends_the_run():
    started = []

    def failing(task):
        started.append(task)
        time.sleep(0.01)
        raise KeyError(task)

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyError):
        run_tasks(failing, range(1000), executor=pool)
    assert len(started) < 200


def test_output_formats():
    records = [{"kind": "=1+1", "x": -1.5, "empty": None}, {"kind": "I", "x": float("nan"), "y": 1 / 3}]
    assert table_text(records, {"y": ".2f"}) == "kind     x     y\n=1+1  -1.5\nI           0.33"
    assert csv_text(records) == "kind,x,empty,y\n'=1+1,-1.5,,\nI,,,0.3333333333333333\n"
    assert (
        "".join(json_text({"x": (np.inf, np.int64(2), np.array([np.nan]))}).split())
        == '{"x":[null,2,[null]]}'
    )


@pytest.mark.parametrize(
    ("patience", "quiet", "shown"), [(0, False, True), (0, True, False), (60, False, False)]
)
def test_only_a_long_run_shows_progress(monkeypatch, capsys, patience, quiet, shown):
    monkeypatch.setattr(_output, "_PATIENCE", patience)
    with _output.progress_meter("fitting", quiet=quiet) as progress:
        progress(3, 10)
    out, err = capsys.readouterr()
    assert (out, "fitting: 3 of 10" in err) == ("", shown)
