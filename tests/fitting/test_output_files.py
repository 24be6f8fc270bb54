"""What the commands share in writing files."""

import errno
import os
import sys
from pathlib import Path

import pytest

from stochclock._writing import replacing, same_file, write_text
from stochclock.cli import main

SIMULATE = ["simulate", "--a=30", "--b=150", "--c=0.25"]
MODEL = "--a 30 --b 150 --c 0.25"
FIT = "fit prices.csv --c 0.5 --kinds I --degrees 0"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--out .", "it is a folder"),
        ("--out loop", "in a circle"),
        ("--out dangling", "nowhere does not exist"),
        ("--out locked.csv", "it is read-only"),
        ("--out locked/new.csv", "its folder is read-only"),
        ("--plot paths.txt", "end its name with"),
        ("--out same --save same", "overwrite the file of --out"),
        ("--load model.json --out model.json", "overwrite the input"),
    ],
)
def test_a_bad_place_is_refused_before_the_work(words, message, monkeypatch, capsys):
    Path("loop").symlink_to("loop")
    Path("dangling").symlink_to("nowhere/file")
    Path("locked.csv").touch()
    Path("locked").mkdir()
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).stem != "locked")  # no mode stops root
    monkeypatch.delattr("stochclock.Law.rvs")
    assert main([*SIMULATE, *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_the_input_is_known_under_any_name(price_file, monkeypatch, capsys):
    """A hard link does here what another case does on macOS."""
    os.link(price_file, "PRICES.CSV")
    with price_file.open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        for line in (
            "fit prices.csv --csv PRICES.CSV",
            "fit - --save PRICES.CSV",
            "calibrate prices.csv --compare PRICES.CSV",
            "simulate --load prices.csv --out PRICES.CSV",
            "price --load prices.csv --spot 1 --strike 1 --days 1 --csv PRICES.CSV",
        ):
            assert main(line.split()) == 2
            assert "would overwrite the input file" in capsys.readouterr().err, line


def test_two_new_outputs_are_one_where_the_folder_ignores_case(monkeypatch, capsys):
    monkeypatch.setattr(os.path, "samefile", lambda one, other: str(one).lower() == str(other).lower())
    assert main([*SIMULATE, "--out=Paths", "--save=paths"]) == 2
    assert ("overwrite the file of --out" in capsys.readouterr().err, os.listdir()) == (True, [])


def test_names_that_differ_in_case_are_two_where_the_folder_says_so():
    Path("probe").touch()
    assert same_file("Paths", "paths") == Path("PROBE").exists()


@pytest.fixture
def held_open(monkeypatch):
    """Files named held.* cannot be replaced, as on Windows while another program has them open."""
    replace = os.replace

    def refusing(scratch, target):
        if Path(target).stem == "held":
            raise PermissionError(errno.EACCES, "Access is denied", str(scratch), None, str(target))
        replace(scratch, target)

    monkeypatch.setattr(os, "replace", refusing)
    for name in ("held.csv", "held.json"):
        Path(name).write_text("old")


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        (f"{FIT} --csv held.csv --save free", "Best"),
        (f"{FIT} --save held.json --csv free --json", '"best"'),
        (f"{FIT} --save held.json --csv held.csv", "Best"),
        (f"price {MODEL} --spot 100 --strike 90 --days 30 --csv held.csv", "implied_volatility"),
        (f"simulate {MODEL} --save held.json", "log_return"),
        (f"simulate {MODEL} --save held.json --out free", ""),
    ],
)
def test_a_file_that_fails_at_the_last_moment_costs_nothing_else(
    line, printed, price_file, held_open, capsys
):
    assert main(line.split()) == 2
    out, err = capsys.readouterr()
    assert printed in out
    for name in ("held.csv", "held.json"):
        assert (f"'{name}': Access is denied; is it open in another program?" in err) == (name in line)
        assert Path(name).read_text() == "old"
    assert set(os.listdir()) - {"prices.csv", "held.csv", "held.json"} == {"free"} & set(line.split())


def test_a_dash_is_standard_output(capsys):
    assert main([*SIMULATE, "--steps=2", "--out=-"]) == 0
    assert (len(capsys.readouterr().out.splitlines()), os.listdir()) == (3, [])


def test_a_failed_write_names_the_file_and_leaves_the_old_one():
    write_text("rows.csv", "old")
    with pytest.raises(OSError, match=r"rows\.csv"), replacing("rows.csv") as scratch:
        scratch.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert (os.listdir(), Path("rows.csv").read_text()) == (["rows.csv"], "old")


def test_a_lack_of_memory_is_no_traceback(monkeypatch, capsys):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("stochclock.Law.rvs", exhausted)
    assert main(SIMULATE) == 2
    assert "not enough memory" in capsys.readouterr().err
