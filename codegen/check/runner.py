"""Check every function of an emitted package: its values, and then that each of its parts has decided one."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from mpmath import mp

from derivations import Catalogue, Formula
from derivations.algebra.time_limit import timed

from ..loading import backends_of, has_fallback, imported, is_current, module_of
from . import premises
from .compare import Judged, judged_at
from .demands import too_few_degrees, unchecked_parts
from .plan import Visit, visits
from .probes import subjects
from .put_back import PUT_BACK
from .quantities import QUANTITIES
from .references import References
from .shares import own_share
from .trials import Bench, Outcome, Route, Trial, tolerance
from .workers import Run, running

SECONDS_A_POINT = 300  # at 20 digits; the slowest of the examples takes a tenth of it
DEFINITION = "(definition)"
_POINTS_A_TASK = 12
_VALUES_ONLY = 0.999  # a thoroughness

Progress = Callable[[int, int], None]


@dataclass
class Result:
    """How one formula fared, or the premises of one clock or of the kernels."""

    id: str
    points: int = 0
    worst: dict[str, Any] = field(default_factory=dict)  # by back end
    failures: list[str] = field(default_factory=list)
    share: float | None = None  # of ordinary points, that a closed form answers by itself in NumPy


def check_package(
    folder: Path,
    catalogue: Catalogue,
    digits: int,
    *,
    only: Sequence[str] | None = None,
    thoroughness: float = 1,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = lambda done, total: None,
) -> list[Result]:
    """One result for each formula and definition, or for each function without a check.

    With `only`, for the formulas that it names, and for a definition behind them that fails. Below a
    `thoroughness` of 1, and for a package from an earlier release, only values are compared.
    """
    formulas = [catalogue[id] for id in (catalogue if only is None else only)]
    with imported(folder) as package:
        if not is_current(package):
            formulas = [
                f for f in formulas if hasattr(module_of(package, backends_of(f)[0], f.module), f.name)
            ]
            thoroughness = min(thoroughness, _VALUES_ONLY)
        unchecked = list(_without_a_check(package, catalogue))
    if unchecked:
        return unchecked
    owners = _owners_of_premises(catalogue, formulas) if thoroughness >= 1 else []
    later = len(owners) + len(formulas) * (thoroughness >= 1)
    with running(folder, catalogue, digits, workers) as run:
        total = 0

        def of_values(done: int, count: int) -> None:
            nonlocal total
            progress(done, total := count + later)

        judged = judge_values(run, catalogue, formulas, thoroughness, seed, of_values)
        if not later:
            return [_result(formula, judged[formula.id], digits) for formula in formulas]
        tasks = [partial(_in_depth, formula.id, judged[formula.id]) for formula in formulas]
        results = []
        for result in run([*tasks, *(partial(_premises_of, owner) for owner in owners)], 1):
            results.append(result)
            progress(total - later + len(results), total)
    return [result for result in results if only is None or result.id in only or result.failures]


def judge_values(
    run: Run,
    catalogue: Catalogue,
    formulas: Sequence[Formula],
    thoroughness: float,
    seed: int,
    progress: Progress,
) -> dict[str, list[Judged]]:
    """Every trial of each formula, with its reference and its outcome."""
    references = References(catalogue)
    planned = [(f, visit) for f in formulas for visit in visits(f, references, thoroughness, seed)]
    planned.sort(key=lambda each: _regulation(*each))  # such points share the kernel's nodes
    judged: dict[str, list[Judged]] = {formula.id: [] for formula in formulas}
    tasks = [partial(_visit, formula.id, visit, SECONDS_A_POINT) for formula, visit in planned]
    for done, found in enumerate(run(tasks, _POINTS_A_TASK)):
        judged[planned[done][0].id] += found
        progress(done + 1, len(planned))
    return judged


def _regulation(formula: Formula, visit: Visit) -> tuple[str, float]:
    known = {"kind": formula.fixed.get("kind", [""])[0], "n": formula.fixed.get("n", 0), **visit.point}
    return known["kind"], float(known["n"])


def _visit(id: str, visit: Visit, seconds: float, bench: Bench) -> list[Judged]:
    """Against the clock, as a user's definition can make mpmath stall."""
    formula = bench.references.catalogue[id]
    remark, seconds = "left out after a point that ran out of time", seconds * max(1, bench.digits / 20) ** 3
    if formula.id not in bench.stalled:
        try:
            with mp.workprec(mp.prec):  # an interruption may leave any precision behind
                return timed(partial(judged_at, bench, formula, *visit), seconds)
        except TimeoutError:
            bench.stalled.add(formula.id)
            remark = f"the check was stopped after {seconds:g} s"
    return [(Trial(backend, visit.point), Outcome(mp.inf, False, remark)) for backend in backends_of(formula)]


def _result(formula: Formula, judged: Sequence[Judged], digits: int) -> Result:
    points = {
        str(Trial("", trial.point))
        for trial, _ in judged
        if trial.route in (Route.AS_CALLED, Route.BY_ITSELF)
    }
    result = Result(formula.id, len(points))
    for backend in backends_of(formula):
        trial, worst = max(
            (each for each in judged if each[0].backend == backend), key=lambda each: each[1].error
        )
        result.worst[backend] = worst.error
        if not worst.error <= tolerance(backend, digits):
            result.failures.append(f"{backend}: {worst.remark or 'error ' + mp.nstr(worst.error, 2)} {trial}")
    return result


def _in_depth(id: str, judged: list[Judged], bench: Bench) -> Result:
    """Once the values agree: the share of a closed form, and the demands."""
    formula = bench.references.catalogue[id]
    result, failures, share = _result(formula, judged, bench.digits), [], None
    if result.failures:
        return result
    for backend in backends_of(formula):
        lacking = list(too_few_degrees(formula, judged, backend))
        failures += lacking
        for subject in () if lacking else subjects(bench.package, formula, backend):
            undecided, further = unchecked_parts(bench, formula, subject, [trial for trial, _ in judged])
            failures, judged = failures + undecided, judged + further
    if has_fallback(formula) and formula.quantity != "rho":
        share, doubtful = own_share(bench, formula)
        judged = judged + (judged_at(bench, formula, doubtful) if doubtful else [])
    result = _result(formula, judged, bench.digits)
    result.failures, result.share = result.failures or failures, share
    return result


def _owners_of_premises(catalogue: Catalogue, formulas: Sequence[Formula]) -> list[str]:
    modules = {formula.module for formula in formulas}
    return ["kernels", *(name for name in catalogue.clocks if name in modules or "estimators" in modules)]


def _premises_of(owner: str, bench: Bench) -> Result:
    def found(digits: int) -> Iterator[premises.Premise]:
        if owner != "kernels":
            yield from premises.of_clock(bench.references.clocks[owner], digits)
        for kind, kernel in bench.references.kernels.items() if owner == "kernels" else ():
            yield from (
                (f"kind {kind}: {what}", ours, theirs) for what, ours, theirs in premises.of_kernel(kernel)
            )

    try:
        worst, failures = timed(partial(premises.judge_premises, found, bench.digits), SECONDS_A_POINT)
    except TimeoutError:
        worst, failures = mp.inf, [f"the check was stopped after {SECONDS_A_POINT} s"]
    return Result(f"{owner} {DEFINITION}", 0, {"mpmath": worst}, failures)


def _without_a_check(package: ModuleType, catalogue: Catalogue) -> Iterator[Result]:
    for formula in catalogue.values():
        if formula.quantity not in QUANTITIES and formula.quantity not in PUT_BACK:
            yield Result(
                formula.id, failures=[f"there is no reference for the quantity {formula.quantity!r}"]
            )
    for name, backend in sorted(
        {(f.module, backend) for f in catalogue.values() for backend in backends_of(f)}
    ):
        module = module_of(package, backend, name)
        for function, value in inspect.getmembers(module, inspect.isfunction):
            own = value.__module__ == module.__name__ and not function.startswith("_")
            if own and f"{name}.{function}" not in catalogue:
                yield Result(
                    f"{name}.{function}", failures=[f"{backend}: no formula, and so no check, belongs to it"]
                )
