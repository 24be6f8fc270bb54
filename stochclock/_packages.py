"""Import an emitted package by its folder, whatever else on `sys.path` has the same name."""

import hashlib
import importlib.util
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

from ._shadowing import ROOT, may_keep_its_name

BUILT_IN = ROOT / "generated"


def import_package(folder: Path) -> ModuleType:
    """The package in `folder`. It raises and warns with the classes that `stochclock` names."""
    init = folder.resolve() / "__init__.py"
    if not init.is_file():
        raise ValueError(f"{folder} holds no generated package; `stochclock generate` writes one")
    return _imported(init)


def import_from(folder: Path, module: str) -> ModuleType:
    """A module, such as "numpy.kernels", of the package in `folder`."""
    return importlib.import_module(f"{import_package(folder).__name__}.{module}")


@cache
def package_module(package: Path | None, name: str) -> ModuleType:
    """`import_from`, for calls that are made often. None is the built-in package."""
    return import_from(package or BUILT_IN, name)


@cache
def _imported(init: Path) -> ModuleType:
    is_built_in = init.parent == BUILT_IN.resolve()
    if is_built_in and may_keep_its_name(BUILT_IN.name):
        package = importlib.import_module(BUILT_IN.name)
    else:
        package = _under_a_private_name(init)
    if is_built_in:
        errors = importlib.import_module(f"{package.__name__}.errors")
        for name in errors.__all__:
            getattr(errors, name).__module__ = __package__  # where a pickle finds it in any process
    elif (BUILT_IN / "errors.py").is_file():
        # The packages of release 0.1.0 do not share their classes of themselves.
        sys.modules[f"{package.__name__}.errors"] = vars(package)["errors"] = import_from(BUILT_IN, "errors")
    return package


def _under_a_private_name(init: Path) -> ModuleType:
    name = "_stochclock_" + hashlib.sha256(bytes(init)).hexdigest()[:12]
    spec = importlib.util.spec_from_file_location(name, init)
    assert spec and spec.loader
    package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return sys.modules.setdefault(name, package)
