"""The examples in the manual and in the docstrings run and print what is shown, and the links lead somewhere.

A page's `python` and `sh` blocks run in turn, in one empty folder. An `output` block holds the standard output of the
block before it, and must follow any Python that prints. Spacing is free, `...` stands for a cut, and a decimal may be
off by one in its last digit. For the result of a search, "output 1e-3" allows that relative difference too.

To replace the untrue outputs of pages by what is printed now, uncut: python tests/project/test_docs.py PAGE ...
"""

import doctest
import importlib
import io
import pkgutil
import re
import runpy
import shlex
import subprocess
import sys
import tempfile
import tomllib
from contextlib import chdir, redirect_stdout
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest

from codegen import pipeline
from stochclock.cli import main

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DEAR = ("accuracy.md", "checking.md", "fitting.md", "own-clock.md")

BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"-?\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]?\d+)")  # whole numbers must be equal, like words
TOKEN = re.compile(rf"\.\.\.|{NUMBER.pattern}|\w+|\S")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    return [(language, code) for language, _, code in BLOCK.findall(page.read_text(encoding="utf-8"))]


def same(shown, printed, tolerance):
    if not (NUMBER.fullmatch(shown) and NUMBER.fullmatch(printed)):
        return shown == printed
    shown, printed = Decimal(shown), Decimal(printed)
    last_digit = Decimal(1).scaleb(shown.as_tuple().exponent)
    return abs(shown - printed) <= max(last_digit, Decimal(tolerance or 0) * abs(shown))


def agrees(shown, printed, tolerance=""):
    tokens = TOKEN.findall(printed)
    reached = {0}  # the places in `tokens` up to which the shown text may have come
    for token in TOKEN.findall(shown):
        if token == "..." and reached:
            reached = set(range(min(reached), len(tokens) + 1))
        else:
            reached = {at + 1 for at in reached if at < len(tokens) and same(token, tokens[at], tolerance)}
    return len(tokens) in reached


def run(language, code, namespace):
    """What an example prints. Of a shell's lines, only the command and the scripts of examples/ are run."""
    with redirect_stdout(io.StringIO()) as printed:
        if language == "python":
            exec(compile(code, "example", "exec"), namespace)
        for line in code.replace("\\\n", " ").splitlines() if language == "sh" else ():
            words = shlex.split(line, comments=True)
            if line.startswith("stochclock "):
                assert main(words[1:]) == 0, line
            elif line.startswith("python examples/"):
                runpy.run_path(str(ROOT / words[1]), run_name="__main__")
    return printed.getvalue()


def stale_outputs(text):
    """Run a page's examples in turn, and yield each `output` block that is untrue, with what was printed."""
    namespace, printed = {}, None
    for block, following in pairwise([*BLOCK.finditer(text), None]):
        language, tolerance, content = block.groups()
        if language == "output":
            assert printed is not None, f"no example comes before this output:\n{content}"
            if not agrees(content, printed, tolerance):
                yield block, printed
        printed = run(language, content, namespace) if language in ("python", "sh") else None
        if language == "python" and printed:
            assert following and following[1] == "output", f"an `output` block must show this:\n{printed}"


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.dear] * (page.name in DEAR))
        for page in PAGES
        if {"python", "sh", "output"} & dict(blocks(page)).keys()
    ],
    ids=name_of,
)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch, catalogue):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pipeline, "derive", lambda: catalogue)
    stale = list(stale_outputs(page.read_text(encoding="utf-8")))
    assert not stale, "\n".join(f"shown:\n{block[3]}printed:\n{printed}" for block, printed in stale)


@pytest.mark.parametrize(
    ("shown", "tolerance", "true"),
    [
        ("n 2   loss -0.1250 of 1.5e-03", "", True),
        ("n 2 loss -0.1251 of 1.6e-03", "", True),
        ("n 2 loss -0.1252 of 1.5e-03", "", False),
        ("n 2 loss -0.1252 of 1.5e-03", "1e-2", True),
        ("n 2 loss 0.1250 of 1.5e-03", "1e-2", False),
        ("n 3 loss -0.1250 of 1.5e-03", "1e-2", False),
        ("n 2 loss", "", False),
        ("n 2 ...", "", True),
        ("... loss ... 1.5e-03", "", True),
        ("... of ... loss ...", "", False),
    ],
)
def test_how_an_output_is_compared(shown, tolerance, true):
    page = f"```python\nprint('n 2 loss -0.1250 of 1.5e-03')\n```\n```output {tolerance}\n{shown}\n```\n"
    assert (not list(stale_outputs(page))) == true


def test_the_index_has_every_page():
    linked = set(re.findall(r"\]\(([\w-]+\.md)\)", (ROOT / "docs" / "README.md").read_text(encoding="utf-8")))
    assert {page.name for page in PAGES} - linked == {"README.md"}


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


@pytest.mark.parametrize("page", PAGES, ids=name_of)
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


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]]:
        text = page.read_text(encoding="utf-8")
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            for block, printed in reversed(list(stale_outputs(text))):
                text = text[: block.start(3)] + printed + text[block.end(3) :]
        page.write_text(text, encoding="utf-8")
