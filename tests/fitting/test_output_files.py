"""What the commands share in writing files."""

import errno
import os
from pathlib import Path

import pytest

from stochclock._writing import replacing, write_text
from stochclock.cli import main

SIMULATE = ["simulate", "--a=30", "--b=150", "--c=0.25"]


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
