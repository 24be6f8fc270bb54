"""Import an emitted package by its folder, whatever else on `sys.path` has the same name."""

import hashlib
import importlib.util
import sys
from pathlib import Path
from types import ModuleType

BUILT_IN = Path(__file__).resolve().parent.parent / "generated"


def import_package(folder: Path) -> ModuleType:
    """The package in `folder`: under its own name where that name leads there, else under a private one."""
    init = folder.resolve() / "__init__.py"
    if not init.is_file():
        raise ValueError(f"{folder} holds no generated package; `stochclock generate` writes one")
    if init.parent == BUILT_IN:
        found = importlib.util.find_spec(BUILT_IN.name)
        if found and found.origin and Path(found.origin).resolve() == init:
            return importlib.import_module(BUILT_IN.name)
    name = "_stochclock_" + hashlib.sha256(bytes(init)).hexdigest()[:12]
    if name not in sys.modules:
        spec = importlib.util.spec_from_file_location(name, init)
        assert spec and spec.loader
        sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def import_from(folder: Path, module: str) -> ModuleType:
    """A module, such as "numpy.kernels", of the package in `folder`."""
    return importlib.import_module(f"{import_package(folder).__name__}.{module}")
