"""Import an emitted package from its folder, under a name of its own."""

import importlib.util
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from derivations import Formula


def load(folder: Path) -> ModuleType:
    name = f"_emitted_{uuid.uuid4().hex}"
    spec = importlib.util.spec_from_file_location(name, folder / "__init__.py")
    assert spec and spec.loader
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


@contextmanager
def imported(folder: Path) -> Iterator[ModuleType]:
    package = load(folder)
    try:
        yield package
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == package.__name__]:
            del sys.modules[name]


def is_current(package: ModuleType) -> bool:
    """False for one that an earlier release wrote, whose closed forms cannot turn their fall-back off."""
    return (Path(package.__file__ or "").parent / "mpmath" / "_precision.py").is_file()


def backends_of(formula: Formula) -> tuple[str, ...]:
    return ("exact",) if formula.module == "exact" else ("numpy", "mpmath")


def has_fallback(formula: Formula) -> bool:
    """Whether its function is a closed form for which the integral may stand in."""
    if formula.quantity == "rho":
        return bool(formula.fixed) and formula.method != "closed form"
    return bool(formula.fixed) and formula.quantity in ("log_laplace", "levy_density")


def module_of(package: ModuleType, backend: str, module: str) -> ModuleType:
    return importlib.import_module(
        f"{package.__name__}.{module if backend == 'exact' else f'{backend}.{module}'}"
    )


def function_of(package: ModuleType, backend: str, formula: Formula) -> Callable[..., Any]:
    function: Callable[..., Any] = getattr(module_of(package, backend, formula.module), formula.name)
    return function


def flat_fields(result: Any) -> dict[str, Any]:
    """Of a named tuple. A gradient has a dict for each function that it was given, whose entries get dotted names."""
    fields: dict[str, Any] = {}
    for name, value in result._asdict().items():
        fields |= (
            {f"{name}.{key}": e for key, e in value.items()} if isinstance(value, dict) else {name: value}
        )
    return fields
