"""A user's folders, or other distributions, with the names of stochclock's own top-level packages."""

import os
import shutil
import subprocess
import sys

import pytest

LAZY_IMPORTS = """
import multiprocessing, sys
from importlib.util import find_spec
from concurrent.futures import ProcessPoolExecutor
import codegen
from stochclock._packages import BUILT_IN, import_package
from stochclock._shadowing import own_tools

@own_tools()
def library_function(spawning):
    import codegen.loading
    from derivations import Kernel

    assert import_package(BUILT_IN).CLOCKS
    if spawning:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            for name in ("codegen", "derivations"):
                assert pool.submit(find_spec, name).result().origin == sys.modules[name].__file__
    return Kernel

path = list(sys.path)
assert library_function(True) is library_function(False)
import derivations, generated
assert sys.modules["codegen"].MINE and derivations.MINE and generated.MINE and sys.path == path
"""


def python(*words, cwd, **environment):
    command = [sys.executable, *words]
    return subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True)


def test_a_command_and_its_spec_get_ours_among_the_users_folders(tmp_path):
    (tmp_path / "derivations").mkdir()
    for name in ("derivations/__init__.py", "codegen.py"):
        (tmp_path / name).write_text("raise SystemExit('the wrong package')")
    (tmp_path / "spec.py").write_text("from derivations import Kernel, z\nraise SystemExit(Kernel.__name__)")
    done = python(
        "-m", "stochclock", "show", "--spec", "spec.py", cwd=tmp_path
    )  # which spares the derivation
    assert (done.returncode, done.stderr) == (2, "stochclock show: spec.py, line 2: SystemExit: Kernel\n")


def test_functions_and_their_workers_get_ours_and_the_user_keeps_theirs(tmp_path):
    for name in ("codegen", "derivations", "generated"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text("MINE = True")
    done = python("-c", LAZY_IMPORTS, cwd=tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("removed", [False, True])
def test_files_that_another_distribution_replaced_or_removed(tmp_path, repository, removed):
    shutil.copytree(repository / "stochclock", tmp_path / "stochclock")
    (tmp_path / "codegen").mkdir()
    if not removed:
        (tmp_path / "codegen" / "__init__.py").write_text("from codegen.agents import Agent")
        (record := tmp_path / "codegen-1.0.dist-info").mkdir()
        (record / "METADATA").write_text("Name: codegen\nVersion: 1.0\n")
        (record / "top_level.txt").write_text("codegen\n")
    done = python("-S", "-m", "stochclock", "show", cwd=tmp_path, PYTHONPATH="")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr
    assert ("is missing" if removed else "the distribution 'codegen' and stochclock both") in done.stderr
