"""From the arguments of `fit` to its candidates: the clock, the grid, and the parameters that are held fixed."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from .. import _checks as checks
from .._grid import USUAL_INDICES, distinct, grid, package_folder, require_small_grid
from .._packages import import_package
from .._wording import listed, one_of
from .families import (
    BUILT_IN_CLOCKS,
    CONTRAST,
    CONTRAST_KIND,
    GAUSSIAN_MIXTURE,
    JUMP_DIFFUSION,
    TEMPERED_STABLE,
    USUAL_CLOCKS,
    Candidate,
    Params,
)
from .repeats import without_repeats

USUAL_KINDS, USUAL_DEGREES = ("I", "II", "III"), range(11)
_INDEX_OF = {"gamma": 0.0, "inverse_gaussian": 0.5}


def candidates_for(
    model: str,
    *,
    c: float | Iterable[float] | None = None,
    kinds: str | Iterable[str] = USUAL_KINDS,
    degrees: float | Iterable[float] = USUAL_DEGREES,
    contrast: bool = False,
    package: str | os.PathLike[str] | None = None,
    clock: str | None = None,
    fix: Mapping[str, float] | None = None,
) -> list[Candidate]:
    """One for each row that `fit` gives with these arguments."""
    one_of("model", model, (TEMPERED_STABLE, GAUSSIAN_MIXTURE, JUMP_DIFFUSION))
    folder, fixed = package_folder(package), _numbers(fix)
    name = _clock_name(clock, model, folder)
    if name in _INDEX_OF and not (folder and name in import_package(folder).CLOCKS):
        if c is not None or "c" in fixed:
            raise ValueError(f"the clock {clock} has c = {_INDEX_OF[name]:g}, so c cannot be given")
        name, c = USUAL_CLOCKS[TEMPERED_STABLE], _INDEX_OF[name]
    family = model
    if model != JUMP_DIFFUSION:
        family = TEMPERED_STABLE if name == USUAL_CLOCKS[TEMPERED_STABLE] else GAUSSIAN_MIXTURE
    plain = Candidate(family, "I", 0.0, None, folder, None if name == USUAL_CLOCKS.get(family) else name)
    _require_parameters(plain, fixed)
    indices = _indices(plain, c, fixed)
    points = grid(kinds, degrees, package=folder)
    require_small_grid(len(points) * len(indices))
    plain = replace(plain, c=indices[0]).holding(fixed)
    if plain.clock_name not in BUILT_IN_CLOCKS:
        plain = without_repeats(plain)
    candidates = [replace(plain, kind=kind, n=n, c=index) for index in indices for kind, n, _ in points]
    if not contrast:
        return candidates
    shared = {name: value for name, value in fixed.items() if name not in plain.clock_parameters}
    return [*candidates, Candidate(CONTRAST, CONTRAST_KIND, 0.0, None).holding(shared)]


def _numbers(fix: Mapping[str, float] | None) -> Params:
    if fix is not None and not isinstance(fix, Mapping):
        raise ValueError(f'fix must map names to numbers, such as {{"mu": 0}}, not {checks.shown(fix)}')
    return {name: checks.finite(f"the fixed {name}", value) for name, value in (fix or {}).items()}


def _clock_name(clock: str | None, model: str, folder: Path | None) -> str:
    if clock is None:
        return USUAL_CLOCKS.get(model, USUAL_CLOCKS[TEMPERED_STABLE])
    own = import_package(folder).CLOCKS if folder else ()
    known = dict.fromkeys([*own, *BUILT_IN_CLOCKS, *_INDEX_OF])
    if not isinstance(clock, str) or clock.replace("-", "_") not in known:
        hint = "" if folder else "; a clock of your own needs its package"
        raise ValueError(f"clock must be one of {listed(known, 16)}, not {checks.shown(clock)}{hint}")
    return clock.replace("-", "_")


def _require_parameters(candidate: Candidate, fixed: Params) -> None:
    names = [*candidate.domains, *(() if candidate.is_mixture else ["direction"])]
    for name, value in fixed.items():
        if name not in names:
            hint = "; the degree is set by degrees" if name == "n" else ""
            raise ValueError(f"only {listed(names, 16)} can be fixed, not {checks.shown(name)}{hint}")
        if name in candidate.domains:
            _in_domain(candidate, name, value)
        elif value in (-1, 1):
            fixed[name] = int(value)
        else:
            raise ValueError(f"direction must be -1 (jumps down) or 1 (jumps up), not {value:g}")


def _in_domain(candidate: Candidate, name: str, value: float) -> float:
    if not (domain := candidate.domains[name]).holds(value):
        raise ValueError(f"{name} must lie in {domain}, not {value:g}")
    return value + 0.0  # without the sign of a zero


def _indices(candidate: Candidate, c: float | Iterable[float] | None, fixed: Params) -> list[float | None]:
    """The values of a clock's parameter c, each of which has rows of its own. A fixed c is taken over."""
    if "c" in fixed:
        if c is not None:
            raise ValueError("c is given twice: as the grid's, and among the fixed parameters")
        c = fixed.pop("c")
    if "c" not in candidate.domains:
        if c is not None and candidate.clock:
            raise ValueError(f"the clock {candidate.clock} has no parameter c; fix its own by their names")
        if c is not None:
            warnings.warn("a jump diffusion has no index c, so c is ignored", stacklevel=4)
        return [None]
    if c is None:
        return list(USUAL_INDICES) if candidate.clock_name in BUILT_IN_CLOCKS else [None]
    return distinct("c", c, lambda value: _in_domain(candidate, "c", checks.finite("each c", value)))
