"""Derive, emit, check, and only then replace."""

from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from derivations import Catalogue, derive

from .check.runner import Result, check_package
from .emit import emit
from .loading import module_of
from .spec import read_spec
from .target import replace_with, staged

GATE_DIGITS = 20  # beyond doubles, so that one that has slipped into the mpmath back end shows


def catalogue_for(spec: Path | None, **options: Any) -> Catalogue:
    """The formulas of a spec file, or else the paper's."""
    return derive(*read_spec(spec), **options) if spec else derive(**options)


def require_matching(package: ModuleType, catalogue: Catalogue) -> None:
    emitted = tuple(package.CLOCKS), module_of(package, "mpmath", "kernels").KINDS
    if emitted != (tuple(clock.name for clock in catalogue.emitted_clocks), tuple(catalogue.multipliers)):
        raise ValueError(
            f"the package has the clocks {', '.join(emitted[0])} and the kinds {', '.join(emitted[1])}, "
            "which are not those of the definitions; --package and --spec go together"
        )


def generate(
    catalogue: Catalogue, folder: Path, say: Callable[[str], None], **check_options: Any
) -> list[Result]:
    """`folder` is replaced only if no result has a failure."""
    say("emitting")
    with staged(emit(catalogue), folder) as new:
        say("checking against quadrature")
        results = check_package(new, catalogue, GATE_DIGITS, **check_options)
        if not any(result.failures for result in results):
            replace_with(new, folder)
    return results
