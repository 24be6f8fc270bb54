"""`stochclock generate`: staleness, and never losing a folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from codegen import pipeline, target
from codegen.emit import BANNER, emit, write_tree
from stochclock.cli import main

QUICK = {"only": ["kernels.rho_ii"], "workers": 1}


def contents(folder):
    return {path: path.read_bytes() for path in folder.parent.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def files(catalogue):
    return emit(catalogue)


@pytest.fixture
def old(tmp_path, files, monkeypatch):
    """A folder that an earlier run wrote."""
    monkeypatch.setattr(pipeline, "emit", lambda _: files)
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / "__init__.py").write_text(f"{BANNER} An earlier one.\n")
    return tmp_path / "package"


def test_the_committed_package_and_book_are_up_to_date():
    """In a new process with another hash seed, which also shows that the output does not vary."""
    environment = os.environ | {"PYTHONHASHSEED": "4242"}
    done = subprocess.run(
        [sys.executable, "-m", "stochclock", "generate", "--check"],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_staleness_is_reported_with_the_diff_and_the_cure(
    repository, tmp_path, capsys, catalogue, files, monkeypatch
):
    monkeypatch.setattr(pipeline, "catalogue_for", lambda *_, **__: catalogue)
    monkeypatch.setattr("codegen.emit.emit", lambda _: files)
    copy = shutil.copytree(repository / "generated", tmp_path / "copy")
    (copy / "exact.py").write_text((copy / "exact.py").read_text().replace("(m + 1) ** n", "(m + 2) ** n"))
    (copy / "errors.py").unlink()
    assert main(["generate", "--check", "--out", str(copy)]) == 1
    printed = capsys.readouterr().out
    assert "-        return Fraction(1, (m + 2) ** n)" in printed
    assert "errors.py is missing" in printed
    assert f"stochclock generate --out {copy}" in printed


def test_another_layout_is_not_stale(files, tmp_path):
    write_tree(files, tmp_path)
    style = ["--isolated", "--no-cache", "--line-length=60", "--config=format.docstring-code-format=true"]
    subprocess.run(
        [sys.executable, "-m", "ruff", "format", *style, "exact.py", "numpy/poisson.py"], cwd=tmp_path
    )
    assert (tmp_path / "exact.py").read_text() != files["exact.py"]
    assert not list(target.differences(files, tmp_path))
    (tmp_path / "exact.py").write_text(files["exact.py"].replace("Fraction(97,", "Fraction(98,"))
    assert list(target.differences(files, tmp_path))


@pytest.mark.dear
def test_a_gitignore_above_the_temporary_folder_changes_nothing(catalogue, files, tmp_path, monkeypatch):
    (tmp_path / ".git").mkdir()
    (tmp_path / ".gitignore").write_text("*\n")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert emit(catalogue) == files


@pytest.mark.parametrize("deleted", [False, True])
def test_a_package_that_passes_takes_the_place(catalogue, files, old, deleted):
    if deleted:
        shutil.rmtree(old)
    pipeline.generate(catalogue, old, print, **QUICK)
    assert not list(target.differences(files, old))
    assert [path.name for path in old.parent.iterdir()] == ["package"]


def test_a_failed_check_leaves_the_old_package(catalogue, files, old, monkeypatch):
    faulty = files | {
        "numpy/kernels.py": files["numpy/kernels.py"].replace("(m + 1) ** (-n)", "(m + 2) ** (-n)")
    }
    monkeypatch.setattr(pipeline, "emit", lambda _: faulty)
    before = contents(old)
    assert pipeline.generate(catalogue, old, print, **QUICK)[0].failures
    assert contents(old) == before


def test_ctrl_c_leaves_the_old_package(catalogue, old):
    def interrupt(done, total):
        raise KeyboardInterrupt

    before = contents(old)
    with pytest.raises(KeyboardInterrupt):
        pipeline.generate(catalogue, old, print, progress=interrupt, **QUICK)
    assert contents(old) == before


def test_a_failed_rename_puts_the_old_package_back(catalogue, old, monkeypatch):
    rename = Path.rename

    def fail_for_the_new(path, destination):
        if path.name == "new":
            raise OSError("disk trouble")
        return rename(path, destination)

    before = contents(old)
    monkeypatch.setattr(Path, "rename", fail_for_the_new)
    with pytest.raises(OSError, match="disk trouble"):
        pipeline.generate(catalogue, old, print, **QUICK)
    assert contents(old) == before


@pytest.mark.skipif(os.name == "nt", reason="modes stand in for Windows' inherited permissions")
def test_a_package_is_staged_in_a_folder_with_the_usual_permissions(tmp_path):
    before = os.umask(0o022)
    try:
        with target.staged({"numpy/kernels.py": BANNER}, tmp_path / "mine") as new:
            assert {path.stat().st_mode & 0o777 for path in tmp_path.rglob("*") if path.is_dir()} == {0o755}
            target.replace_with(new, tmp_path / "mine")
    finally:
        os.umask(before)
    assert os.listdir(tmp_path) == ["mine"]


def test_a_folder_with_anything_else_in_it_is_refused(old, capsys):
    (old / "notes.txt").write_text("mine")
    before = contents(old)
    assert main(["generate", "--out", str(old)]) == 2
    assert "did not write notes.txt" in capsys.readouterr().err
    assert main(["generate", "--out", str(old / "notes.txt")]) == 2
    assert contents(old) == before


@pytest.mark.slow
def test_the_command_starts_without_the_generated_package(repository, tmp_path):
    for package in ("stochclock", "codegen", "derivations"):
        shutil.copytree(
            repository / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    script = (
        "import sys; sys.modules['generated'] = None; from stochclock.cli import main; "
        "import codegen.pipeline as p; real = p.generate; "
        "p.generate = lambda *a, **k: real(*a, **k, only=['kernels.rho_ii']); "
        "sys.exit(main(['generate', '--workers', '1']))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "generated" / "numpy" / "poisson.py").is_file()
    assert "kernels.rho_ii" in done.stdout
