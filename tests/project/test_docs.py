"""The examples in the manual and in the docstrings run, and the links lead somewhere."""

import doctest
import importlib
import pkgutil
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from codegen import pipeline
from stochclock.cli import main

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BY_NAME = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if {"python", "sh"} & dict(blocks(page)).keys()],
    ids=lambda page: page.name,
)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch, catalogue):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pipeline, "derive", lambda: catalogue)
    namespace = {}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if line.startswith("stochclock "):
                    assert main(shlex.split(line, comments=True)[1:]) == 0, line


def test_the_process_pool_example_where_workers_are_spawned(tmp_path):
    (code,) = [code for page in PAGES for _, code in blocks(page) if "ProcessPoolExecutor" in code]
    (tmp_path / "example.py").write_text(code)
    start = "import multiprocessing, runpy; multiprocessing.set_start_method('spawn')"
    command = [sys.executable, "-c", f"{start}; runpy.run_path('example.py', run_name='__main__')"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("status='ok'")) == (0, 1), done.stderr


def test_the_description_for_a_package_index_has_no_relative_link():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    hook = settings["tool"]["hatch"]["metadata"]["hooks"]["fancy-pypi-readme"]
    text = (ROOT / hook["fragments"][0]["path"]).read_text(encoding="utf-8")
    for rule in hook["substitutions"]:
        text = re.sub(rule["pattern"], rule["replacement"], text)
    assert not re.findall(r"\]\((?!https://)|!\[", text)
    assert "Fitting (`docs/fitting.md`)" in text and "](https://arxiv.org/" in text


def test_the_code_that_the_readme_quotes_is_there():
    source = "".join(
        path.read_text()
        for path in (ROOT / "derivations" / "paper.py", ROOT / "generated" / "numpy" / "tempered_stable.py")
    )
    quoted = [
        line.strip()
        for language, code in blocks(ROOT / "README.md")
        if language == "py"
        for line in code.splitlines()
    ]
    assert quoted
    assert [line for line in quoted if line not in source and not line.startswith(("#", "..."))] == []


@BY_NAME
def test_links(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)$", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("package", ["stochclock", "derivations"])
def test_the_examples_in_docstrings(package, tmp_path, monkeypatch, catalogue):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("derivations.derive", lambda: catalogue)
    top = importlib.import_module(package)
    modules = [
        top,
        *(
            importlib.import_module(found.name)
            for found in pkgutil.walk_packages(top.__path__, f"{package}.")
        ),
    ]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 0
