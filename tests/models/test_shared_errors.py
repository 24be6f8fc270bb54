"""Every emitted package raises the classes that `stochclock` names, in any process."""

import importlib
import shutil
import subprocess
import sys

import pytest

import stochclock as sc
from stochclock._packages import import_from

NAMES = ("AccuracyError", "AccuracyWarning", "NoSolutionError")

# The parent has loaded neither package by the time that the error reaches it.
POOL = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
import stochclock as sc

def overflow():
    return sc.Gamma(1, 1).regulate("III", 100, package="mine", preserve_moments=True)

if __name__ == "__main__":
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        try:
            pool.submit(overflow).result()
        except sc.AccuracyError as error:
            print("caught", error)
"""


@pytest.fixture
def package(repository, tmp_path):
    return shutil.copytree(repository / "generated", tmp_path / "mine")


@pytest.mark.parametrize("release", ["this", "0.1.0"])
def test_a_clock_from_a_package_raises_our_classes(package, release):
    if release == "0.1.0":
        classes = zip(NAMES, ("ArithmeticError", "UserWarning", "ValueError"), strict=True)
        (package / "errors.py").write_text("".join(f"class {name}({base}): pass\n" for name, base in classes))
    with pytest.raises(sc.AccuracyError, match="underflows"):
        sc.Gamma(1, 1).regulate("III", 100, package=package, preserve_moments=True)
    with pytest.raises(sc.NoSolutionError):
        import_from(package, "numpy.estimators").tempered_stable(0, 1, 0, -1, dt=1, c=0.5)
    assert import_from(package, "numpy._kernel").AccuracyWarning is sc.AccuracyWarning


def test_so_does_a_package_that_is_imported_by_its_name(package, monkeypatch):
    monkeypatch.syspath_prepend(package.parent)
    try:
        errors = importlib.import_module("mine.errors")
    finally:
        del sys.modules["mine"], sys.modules["mine.errors"]
    assert [getattr(errors, name) for name in NAMES] == [getattr(sc, name) for name in NAMES]


def test_an_error_survives_a_spawned_pool(package, tmp_path):
    (tmp_path / "generated.py").write_text("raise SystemExit('the wrong package')")
    (tmp_path / "script.py").write_text(POOL)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.startswith("caught a moment of the multiplier underflows"), done.stderr
