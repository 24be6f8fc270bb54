"""Put a mutant in the place of an emitted function, and see whether the check notices."""

import ast
import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from math import inf
from numbers import Number
from types import ModuleType
from typing import Any
from unittest import mock

import numpy as np

from derivations import Formula

from ..loading import flat_fields, module_of
from .case import Expected
from .kinds import name_of
from .mutants import SLIP_DOWN, SLIPS, Mutant, bare_source, mutants_of
from .trials import Bench, Route, Trial

KERNELS_BELONG_TO = "kernels.rho_integral"
# By the start of its name, the first of these that the module has.
_HELPERS_BELONG_TO = (
    ("_log_density", "levy_density"),
    ("_measure", "levy_density"),
    ("_step", "lattice_step"),
    ("_gradient_", "log_laplace_gradient"),
    ("_", "log_laplace_integral"),
)
_STEERS_THE_PATH = "leeway"  # by Cauchy's theorem it changes no value


class NotANumber(BaseException):
    """A call that builds an object has nothing to slip. Not an Exception, which would count as noticed."""


@dataclass(frozen=True)
class Subject:
    """An emitted function or method, with the formula whose trials are to decide it."""

    id: str
    backend: str
    module: str
    name: str
    source: str
    kind: str = ""  # of the kernel whose method it is

    def __str__(self) -> str:
        return ".".join(filter(None, [self.backend, self.module, self.kind, self.name]))

    def is_tried_by(self, trial: Trial) -> bool:
        of_kernel = name_of(trial.point["kind"]) if trial.route == Route.KERNEL else ""
        return trial.backend == self.backend and of_kernel == self.kind


@cache
def _definitions(module: ModuleType) -> list[ast.stmt]:
    return ast.parse(inspect.getsource(module)).body


def subjects(package: ModuleType, formula: Formula, backend: str) -> Iterator[Subject]:
    module = module_of(package, backend, formula.module)
    for node in _definitions(module):
        if isinstance(node, ast.FunctionDef):
            owners = (owner for start, owner in _HELPERS_BELONG_TO if node.name.startswith(start))
            helper = formula.name == next((owner for owner in owners if hasattr(module, owner)), None)
            if helper or node.name == formula.name:
                yield Subject(formula.id, backend, formula.module, node.name, bare_source(node))
    for node in (
        _definitions(module_of(package, backend, "_kinds")) if formula.id == KERNELS_BELONG_TO else ()
    ):
        for method in node.body if isinstance(node, ast.ClassDef) else ():
            if isinstance(method, ast.FunctionDef) and method.name != _STEERS_THE_PATH:
                kind = node.name.removeprefix("_Kind")  # type: ignore[attr-defined]
                yield Subject(formula.id, backend, "_kinds", method.name, bare_source(method), kind)


def _slip(size: Any, value: Any) -> Any:
    if isinstance(value, bool):
        return not value
    if not (isinstance(value, Number) or hasattr(value, "imag") or type(value).__name__ == "Derivatives"):
        raise NotANumber
    return value * (1 + (Decimal(size) if isinstance(value, Decimal) else size))


class Prober:
    """Tries mutants of one subject against trials that the subject itself has passed."""

    def __init__(self, bench: Bench, formula: Formula, subject: Subject, trials: Sequence[Trial]) -> None:
        self.bench, self.formula, self.subject = bench, formula, subject
        # A helper's mutant finds nothing remembered, and then a regulated point takes long whatever it took before.
        is_helper = subject.name.startswith("_")
        self.trials = sorted(
            filter(subject.is_tried_by, trials),
            key=lambda trial: (is_helper and bool(trial.point.get("n")), trial.seconds),
        )
        self.mutants: Callable[[str], list[Mutant]] = partial(
            mutants_of, kinds=list(bench.references.kernels)
        )

    @contextmanager
    def installed(self, source: str) -> Iterator[None]:
        subject, package = self.subject, self.bench.package
        module = module_of(package, subject.backend, subject.module)
        number: Callable[[Fraction], Any] = Fraction if subject.backend == "exact" else float
        if subject.backend == "mpmath":
            number = module_of(package, "mpmath", "_precision").mp.convert
        vars(module).update({name: partial(_slip, number(size)) for name, size in SLIPS.items()})
        defined: dict[str, Any] = {}
        exec(source, vars(module), defined)
        owner = type(module.BY_KIND[subject.kind]) if subject.kind else module
        with mock.patch.object(owner, subject.name, defined[subject.name]):
            yield

    def fails(self, trial: Trial) -> bool:
        outcome = self.bench.judge(self.formula, trial, self.bench.call(self.formula, trial))
        return not self.bench.passes(trial, outcome)

    def notices(self, mutant: Mutant) -> bool:
        """Raises NotANumber."""
        with self.installed(mutant.mutated):
            for place, trial in enumerate(self.trials):
                if self.fails(trial):
                    self.trials.insert(0, self.trials.pop(place))  # the next mutant is likely to be beside it
                    return True
        return False

    @property
    def is_degenerate(self) -> bool:
        """Whether every value is 0 or infinite, like the abscissa of a heavy tail. No factor changes those."""
        expected = [trial.expected for trial in self.trials if isinstance(trial.expected, Expected)]
        return bool(expected) and all(
            abs(each.value) <= 1e-20 * each.scale or abs(each.value) == inf for each in expected
        )

    def undecided(self, source: str) -> Iterator[Mutant]:
        """The terms and calls in `source` that could slip either way unnoticed."""
        for mutant in () if self.is_degenerate else self.mutants(source):
            try:
                if mutant.must_decide and not (self.notices(mutant) or self.notices(mutant.by(SLIP_DOWN))):
                    yield mutant
            except NotANumber:
                continue

    @np.errstate(all="ignore")
    def moved_at(self, mutant: Mutant, point: Any) -> bool:
        """Whether the slip shows at this point, which takes no reference to find out."""
        trial = replace(self.trials[0], point=point, route=Route.AS_CALLED)
        before = self.bench.call(self.formula, trial)
        with self.installed(mutant.mutated):
            after = self.bench.call(self.formula, trial)
        values = [
            flat_fields(each).values() if isinstance(each, tuple) else [each] for each in (before, after)
        ]
        return not any(isinstance(each, Exception) for each in (before, after)) and any(
            abs(new - old) > 1e-11 * abs(old) for old, new in zip(*values, strict=True)
        )
