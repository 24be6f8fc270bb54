"""Render a catalogue of formulas as the source of a package."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import jinja2

from derivations import Catalogue, DefinitionError
from derivations.analysis.flow import flow
from derivations.symbols import m, n, rho, t, u

from . import backends
from .elementwise import elementwise_parameters
from .examples import examples_for
from .loading import imported

BANNER = "# Written by `stochclock generate`."

_HERE = Path(__file__).parent
_RUFF = (sys.executable, "-m", "ruff")
_STYLE = (
    "--isolated",
    "--no-cache",
    "--quiet",
    "--line-length=110",
    "--target-version=py311",
    "--config=src=[]",
)

ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_HERE / "templates"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def emit(catalogue: Catalogue) -> dict[str, str]:
    """Every file of the package, by its path within it."""
    _require_free_names(catalogue)
    # A first draft gives the values in the docstrings' examples, and shows where each parameter goes.
    sources = dict(_render(catalogue, {}, {}))
    modules = {formula.module for formula in catalogue.values()} - {"exact"}
    elementwise = {("numpy", name): elementwise_parameters(sources[f"numpy/{name}.py"]) for name in modules}
    with tempfile.TemporaryDirectory() as scratch:
        write_tree(sources, Path(scratch))
        with imported(Path(scratch)) as draft:
            examples = examples_for(catalogue, draft)
    return _formatted(dict(_render(catalogue, examples, elementwise)))


def write_tree(files: Mapping[str, str], folder: Path) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8", newline="")


def _render(
    catalogue: Catalogue,
    examples: Mapping[str, Mapping[str, Sequence[str]]],
    elementwise: Mapping[tuple[str, str], Mapping[str, set[str]]],
) -> Iterator[tuple[str, str]]:
    def render(template: str, backend: backends.Backend, module: str = "", **more: object) -> str:
        return ENVIRONMENT.get_template(f"{template}.py.jinja").render(
            backend=backend,
            formulas=catalogue.module(module),
            multipliers=list(catalogue.multipliers.values()),
            by_kind=catalogue.multipliers,
            held_by=backends.held_by,
            kernel_domains=backends.kernel_domains,
            examples=examples.get(backend.name, {}),
            elementwise=elementwise.get((backend.name, module), {}),
            docstring=backends.docstring,
            domains=backends.domains,
            passing=backends.passing,
            unrounded=backends.unrounded,
            settings=backends.settings,
            result_class=backends.result_class,
            named_domains=backends.named_domains,
            rho=rho(m, n),
            t=t,
            u=u,
            **more,
        )

    banner = f"{BANNER} Do not edit: this is a copy of a helper in codegen/runtime.\n"
    for helper in sorted((_HERE / "runtime").rglob("*.py")):
        if helper.name != "__init__.py":
            yield (
                helper.relative_to(_HERE / "runtime").as_posix(),
                banner + helper.read_text(encoding="utf-8"),
            )
    clocks = [clock.name for clock in catalogue.emitted_clocks]
    numerical = [clock.name for clock in catalogue.emitted_clocks if clock.numerical]
    yield "py.typed", f"{BANNER}\n"
    yield "__init__.py", render("package", backends.EXACT, clocks=tuple(clocks), numerical=numerical)
    yield "exact.py", render("exact", backends.EXACT, "exact")
    shared = ["kernels", "mixtures", "estimators"]
    for backend in backends.NUMERIC:
        yield f"{backend.name}/__init__.py", render("backend", backend, modules=sorted(shared + clocks))
        yield f"{backend.name}/_kinds.py", render("kinds", backend, decimals=backends.DECIMALS, flow=flow)
        for module in shared:
            yield f"{backend.name}/{module}.py", render(module, backend, module)
        for clock in catalogue.emitted_clocks:
            template = "numerical_clock" if clock.numerical else "clock"
            yield f"{backend.name}/{clock.name}.py", render(template, backend, clock.name, clock=clock)


def _formatted(files: dict[str, str]) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as scratch:
        write_tree(files, Path(scratch))
        for step in (
            ("check", "--select=F401,I,RUF022", "--fix", "--unsafe-fixes"),
            ("format", "--config=format.docstring-code-format=true"),
        ):
            # By name, as a .gitignore above the folder would hide them from ruff even with --isolated.
            names = [name for name in files if name.endswith(".py")]
            done = subprocess.run(
                [*_RUFF, *step, *_STYLE, *names], cwd=scratch, capture_output=True, text=True, check=False
            )
            if done.returncode:
                raise OSError(f"ruff could not format the generated code: {done.stdout}{done.stderr}")
        return {name: (Path(scratch) / name).read_text(encoding="utf-8") for name in sorted(files)}


def _require_free_names(catalogue: Catalogue) -> None:
    """A parameter must not hide a name that its module's code uses."""
    templates = "".join(
        (_HERE / "templates" / name).read_text()
        for name in ("macros.jinja", "clock.py.jinja", "numerical_clock.py.jinja")
    )
    taken = {"abs", "max", "min", "sum", "range", "terms", "series", "integral", "fallback", "shape", "base"}
    for names in re.findall(r"^(?:from \S+ )?import (.*)$", templates, re.MULTILINE):
        taken.update(re.findall(r"\w+", names))
    for clock in catalogue.emitted_clocks:
        for name in map(str, clock.definition.parameters):
            if name in taken or f"{clock.name}.{name}" in catalogue:
                raise DefinitionError(
                    f"clock {clock.name!r}: the evaluators use the name {name}; rename that parameter"
                )
