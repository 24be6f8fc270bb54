"""Imports run one way, and what is heavy loads only when it is needed."""

import ast
import graphlib
import subprocess
import sys
from importlib.util import resolve_name

import pytest

THIRD_PARTY = {
    "derivations": {"sympy", "mpmath"},
    "codegen/runtime": {"numpy", "scipy", "mpmath"},
    # These three call the NumPy back end; no reference is computed in doubles.
    **{
        f"codegen/check/{name}.py": {"derivations", "mpmath", "numpy"}
        for name in ("probes", "shares", "trials")
    },
    "codegen/check": {"derivations", "sympy", "mpmath"},
    "codegen": {"derivations", "sympy", "mpmath", "jinja2", "flint", "numpy", "scipy"},
    "generated/numpy": {"numpy", "scipy"},
    "generated/mpmath": {"mpmath"},
    "generated": set(),
    "stochclock/cli": {"codegen", "numpy", "mpmath"},
    "stochclock/_checking.py": {"codegen"},
    "stochclock": {"generated", "numpy", "scipy", "mpmath", "matplotlib"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "." * node.level + (node.module or "")


def test_each_package_imports_only_what_it_may(repository):
    for path in (
        path
        for top in ("derivations", "codegen", "generated", "stochclock")
        for path in (repository / top).rglob("*.py")
    ):
        name = path.relative_to(repository).as_posix()
        allowed = next(names for folder, names in THIRD_PARTY.items() if f"{name}/".startswith(folder + "/"))
        absolute = {module.partition(".")[0] for module in imports(path) if not module.startswith(".")}
        assert absolute - sys.stdlib_module_names <= allowed, name
        assert "generated" not in absolute or name == "stochclock/_evaluators.py"


def import_graph(repository):
    """For each module, those of the project that it imports anywhere, in functions and for types too."""
    paths = [
        path
        for top in ("derivations", "codegen", "generated", "stochclock")
        for path in (repository / top).rglob("*.py")
    ]
    names = {path: ".".join(path.relative_to(repository).with_suffix("").parts) for path in paths}
    modules = {name.removesuffix(".__init__") for name in names.values()}
    graph = {}
    for path, name in names.items():
        found = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                found |= {
                    full if (full := f"{base}.{alias.name}") in modules else base for alias in node.names
                }
        graph[name.removesuffix(".__init__")] = found & modules
    return graph


def test_there_is_no_circle_and_no_engine_knows_a_model(repository):
    graph = import_graph(repository)
    assert "stochclock._laws.law" in graph["stochclock._models.process"]
    graphlib.TopologicalSorter(graph).prepare()
    engines = tuple(f"stochclock.{name}" for name in ("_laws", "_pricing", "_sampling", "_seam"))
    for module, imported in graph.items():
        if module.startswith(engines):
            assert not [name for name in imported if name.startswith("stochclock._models")], module


def test_the_references_share_no_code_with_the_evaluators(repository):
    for folder in ("check", "certify"):
        for path in (repository / "codegen" / folder).glob("*.py"):
            assert not [
                module for module in imports(path) if module.startswith(("..runtime", "..printers", "..emit"))
            ]


def loaded_by(script, cwd=None):
    command = [sys.executable, "-c", f"import sys\n{script}\nprint(*sys.modules)"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.split())


def test_the_library_loads_no_heavy_tool():
    loaded = loaded_by("from stochclock import *; import stochclock.plots, generated.numpy, generated.mpmath")
    assert "scipy" in loaded
    assert not loaded & {"sympy", "jinja2", "matplotlib", "pandas", "flint", "codegen", "derivations"}


def test_help_loads_nothing_numerical():
    script = (
        "from stochclock.cli import _COMMANDS, main\n"
        "for words in [[], *([name] for name in _COMMANDS)]:\n"
        "    try: main([*words, '--help'])\n"
        "    except SystemExit as stop: assert stop.code == 0"
    )
    assert not loaded_by(script) & {"numpy", "scipy", "mpmath", "sympy"}


@pytest.mark.parametrize("content", [None, "raise RuntimeError('the wrong package')"])
def test_a_users_folder_named_generated_does_no_harm(tmp_path, content):
    (tmp_path / "generated").mkdir()
    if content:
        (tmp_path / "generated" / "__init__.py").write_text(content)
    assert "stochclock" in loaded_by(
        "import stochclock as sc; assert sc.Gamma(a=2, b=4).cumulant(1) == 0.5", tmp_path
    )


@pytest.mark.parametrize(
    ("module", "extra", "line"),
    [("flint", "certify", "verify --certify"), ("matplotlib", "plot", "fit prices.csv --plot fit.png")],
)
def test_a_missing_extra_is_named_with_the_install_command(tmp_path, module, extra, line):
    (tmp_path / "prices.csv").write_text(
        "Close\n" + "\n".join(str(100 + i**3 % 7 + 30 * (i == 9)) for i in range(40))
    )
    script = f"import sys; sys.modules[{module!r}] = None"
    script += f"; from stochclock.cli import main; sys.exit(main({line.split()}))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 2
    assert f'pip install ".[{extra}]"' in done.stderr
