"""docs/names.md is made from the docstrings. `make names` writes it, by running this file as a script."""

import functools
import importlib
import inspect
import re
import runpy
import typing
from pathlib import Path

import stochclock
from codegen.verdict.verdict import Verdict

PAGE = Path(__file__).resolve().parents[2] / "docs" / "names.md"
SURFACE = runpy.run_path(str(Path(__file__).with_name("test_public_surface.py")))
MODULES = {"stochclock": "sc", "stochclock.plots": "sc.plots", "derivations": "d"}

HEAD = """\
<!-- Written by `make names`. Do not edit: change the docstrings and make it again. -->
# Public names

Look up a function or a class here, with its arguments and an example. The text is that of its docstring, which `help`
shows too. The names are written as after `import stochclock as sc` and `import derivations as d`. A class has the
members that are listed under it, and those of the class that it extends.

The package `generated` has one function for each entry of [the formula book](formulas.md), and
[Evaluators](evaluators.md) lists its modules. `stochclock COMMAND --help` gives the options of a command.
"""
RESULTS = "The functions above return these records. You need not import or build them."


def prose(text):
    """One line, in which Markdown takes no formula for emphasis, a tag or the end of a cell."""
    parts = re.split(r"(`[^`]*`)", " ".join(text.split()))
    return "".join(
        part if part.startswith("`") else re.sub(r"([*|]|<(?=\w))", r"\\\1", part) for part in parts
    )


def described(name, value):
    """The first paragraph of a docstring, and the rest."""
    text = inspect.getdoc(value)
    assert text and not text.startswith(f"{name}("), f"{name} has no docstring"  # a dataclass makes one up
    summary, _, rest = text.partition("\n\n")
    return prose(summary), rest


def arguments(function):
    return re.sub(r"^\(self(, /)?(, )?", "(", SURFACE["plain_signature"](function)).replace("Ellipsis", "...")


def members(cls, parent):
    """A row for each method and property that `parent` does not have."""
    for name in dir(cls):
        if name.startswith("_") or hasattr(parent, name):
            continue
        member = getattr(cls, name)
        if isinstance(member, property | functools.cached_property):
            yield f"| `{name}` | {described(name, member)[0]} |"
        elif inspect.isroutine(member):
            yield f"| `{name}{arguments(member)}` | {described(name, member)[0]} |"


def entry(name, value, classes, is_built=True):
    summary, rest = described(value.__name__, value)
    yield f"### `{name}`"
    if is_built and not inspect.isabstract(value) and not issubclass(as_class(value), BaseException):
        yield f"`{name}{arguments(value)}`"
    parent = next((base for base in as_class(value).__mro__[1:] if is_known(base, classes)), object)
    yield summary + ("" if parent is object else f" It extends `{classes.get(parent, parent.__name__)}`.")
    if rest:
        yield f"```text\n{rest}\n```"
    if inspect.isclass(value) and (rows := list(members(value, parent))):
        yield "\n".join(["| member | meaning |", "|---|---|", *rows])


def as_class(value):
    return value if inspect.isclass(value) else object


def is_known(cls, classes):
    return cls in classes or cls.__module__ == "builtins"


def results(classes):
    seen = set(classes)
    for name in stochclock.__all__:
        if inspect.isfunction(function := getattr(stochclock, name)):
            hint = typing.get_type_hints(function, localns={"Verdict": Verdict})["return"]
            yield from SURFACE["records_within"](hint, seen)
    yield Verdict


def paragraphs():
    names = {}
    for title, short in MODULES.items():
        module = importlib.import_module(title)
        names[title] = {f"{short}.{name}": getattr(module, name) for name in module.__all__}
    classes = {
        value: name for part in names.values() for name, value in part.items() if inspect.isclass(value)
    }
    yield HEAD.rstrip()
    for title, part in names.items():
        routines = {
            name: value for name, value in part.items() if inspect.isfunction(value) or value in classes
        }
        yield f"## {title}"
        yield ", ".join(
            f"[`{name.rpartition('.')[2]}`](#{name.replace('.', '').lower()})" for name in routines
        )
        if symbols := [f"`{name}`" for name in part if name not in routines]:
            yield f"{', '.join(symbols)} are the SymPy symbols in which [a definition](own-clock.md) is written."
        for name, value in routines.items():
            yield from entry(name, value, classes)
    yield from ("## Results", RESULTS)
    for record in results(classes):
        yield from entry(record.__name__, record, classes, is_built=False)


def page():
    return "\n\n".join(paragraphs()) + "\n"


def test_the_page_is_that_of_the_docstrings():
    assert PAGE.read_text(encoding="utf-8") == page(), "docs/names.md is stale: run `make names`"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
