"""A trial is one call of an emitted function, by one route, with what it has to give."""

import cmath
import inspect
import math
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from enum import StrEnum
from fractions import Fraction
from types import ModuleType
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
from mpmath import mp

from derivations import Formula, paper

from ..loading import function_of, module_of
from .case import Expected, error_of
from .declarations import misdeclared
from .kinds import name_of
from .references import References

NUMPY_TOLERANCE = 1e-12
DIGITS_ALLOWED_TO_LOSE = 3
_HIGHEST_PROMISED_DEGREE = 20  # beyond it, doubles may run out of range, and NumPy may then refuse
_BUILT_IN = [clock.name for clock in paper.CLOCKS]


class Route(StrEnum):
    AS_CALLED = ""
    BY_ITSELF = "with its fall-back off"
    # These three force a stand-in, which few points would call upon.
    INTEGRAL = "by its fall-back"
    SERIES = "by its series"
    LOGARITHM = "by its logarithm"
    # These do not compare a value of the function.
    REFUSAL = "beyond its bound"
    DECLARATION = "as declared"
    KERNEL = "in the kernel's own formulas"


@dataclass(frozen=True)
class Trial:
    """`expected` is None where the result is put back, and for a refusal it is a part of the message."""

    backend: str
    point: Mapping[str, Any]
    route: Route = Route.AS_CALLED
    expected: Any = None
    seconds: float = field(default=0, compare=False)

    def __str__(self) -> str:
        where = ", ".join(f"{name}={value!r}" for name, value in self.point.items() if not callable(value))
        return " ".join(filter(None, [where and f"at {where}", self.route]))


class Outcome(NamedTuple):
    error: Any  # relative; infinite where the call failed
    answered: bool = True  # False where a closed form or a series has declined
    remark: str = ""


class KernelAtPoint(NamedTuple):
    largest: Any
    largest_in_decimals: Any
    weight: Any
    fraction: Any
    gap: Any
    rise: Any
    slope: Any
    flow: Any = math.nan  # for a kernel without one
    shrinkage: Any = 0


class AtOpening(NamedTuple):
    u: complex
    value: Any
    refused: int


def tolerance(backend: str, digits: int) -> Any:
    if backend == "numpy":
        return NUMPY_TOLERANCE
    return mp.mpf(10) ** ((backend == "mpmath") * DIGITS_ALLOWED_TO_LOSE - digits)


@dataclass(frozen=True)
class Bench:
    """A package beside its references."""

    package: ModuleType
    references: References
    digits: int
    stalled: set[str] = field(default_factory=set)  # formulas at which a point has run out of time

    def call(self, formula: Formula, trial: Trial) -> Any:
        """The result, or the exception: whatever an emitted function raises or warns of is a finding."""
        try:
            with warnings.catch_warnings(action="error"), mp.workdps(self.digits):
                return self._call(formula, trial)
        except Exception as error:
            return error

    def _call(self, formula: Formula, trial: Trial) -> Any:
        if trial.route == Route.KERNEL:
            return self._kernel_at(trial.backend, **trial.point)
        function = function_of(self.package, trial.backend, formula)
        if trial.route == Route.DECLARATION:
            return misdeclared(function, formula)
        if formula.quantity == "opening":
            return self._at_opening(formula, trial, float(function(**trial.point)))
        with _forced(module_of(self.package, trial.backend, formula.module), trial.route):
            return function(**trial.point, **({"fallback": False} if trial.route == Route.BY_ITSELF else {}))

    def _at_opening(self, formula: Formula, trial: Trial, angle: float) -> AtOpening:
        transform = module_of(self.package, trial.backend, formula.module).log_laplace
        given = {name: value if name == "kind" else mp.mpf(value) for name, value in trial.point.items()}
        reach, unit = self.references.clocks[formula.module].rough_reach_and_unit(given)  # type: ignore[attr-defined]
        largest = float(self.references.kernels[given["kind"]].largest(given["n"]))
        start, radius = (0, 1e6 * float(unit)) if reach == mp.inf else (-float(reach), 3 * float(unit))
        within, beyond = ((start + cmath.rect(radius, angle + side * 2e-11)) / largest for side in (-1, 1))
        try:
            transform(beyond, **trial.point)
        except ValueError as error:
            return AtOpening(within, transform(within, **trial.point), int("serve" in str(error)))
        return AtOpening(within, mp.nan, 0)

    def _kernel_at(self, backend: str, r: float, n: float, kind: str) -> KernelAtPoint:
        kinds = module_of(self.package, backend, "_kinds")
        methods = KernelAtPoint._fields[2 : -1 if "flow" in vars(type(kinds.BY_KIND[name_of(kind)])) else -2]

        def kernel_in(number: Callable[[Fraction], Any]) -> Any:
            if "(" not in kind:
                return kinds.BY_KIND[kind]
            return kinds.BY_KIND[
                kinds.KIND.checked(kinds.KIND.with_values(kind, {}), lambda *each: number(each[-1]))
            ]

        if backend == "numpy":
            kernel = kernel_in(np.float64)
            with localcontext(module_of(self.package, backend, "_decimals").CONTEXT):
                precise = kernel.largest_in_decimals(Decimal(n))
            values = [np.ravel(getattr(kernel, name)(np.array([r]), np.float64(n)))[0] for name in methods]
            found = KernelAtPoint(kernel.largest(np.float64(n)), str(precise), *values)
            return found._replace(shrinkage=kernel.shrinkage(np.float64(n)))
        with module_of(self.package, backend, "_precision").working(self.digits + 20) as own:
            kernel = kernel_in(own.convert)
            largest = kernel.largest(own.mpf(n))
            found = KernelAtPoint(
                largest, largest, *(getattr(kernel, f)(own.mpf(r), own.mpf(n)) for f in methods)
            )
            return found._replace(shrinkage=kernel.shrinkage(own.mpf(n)))

    def judge(self, formula: Formula, trial: Trial, result: Any, confirmed: bool = False) -> Outcome:
        """A `confirmed` reference is taken at two precisions."""
        if trial.route == Route.REFUSAL:
            refused = isinstance(result, ValueError) and trial.expected in str(result)
            return Outcome(mp.zero) if refused else Outcome(mp.inf, remark=f"no refusal but {result!r:.80}")
        if isinstance(result, Exception):
            excused = _may_refuse(formula, trial, result)
            return Outcome(mp.zero if excused else mp.inf, False, f"{type(result).__name__}: {result}")
        if trial.route == Route.DECLARATION:
            return Outcome(mp.inf, remark=result) if result else Outcome(mp.zero)
        if trial.route in (Route.BY_ITSELF, Route.SERIES) and mp.isnan(result):
            return Outcome(mp.zero, False)
        pairs = [(result, trial.expected)]
        if trial.expected is None:
            quantity = "kernel" if trial.route == Route.KERNEL else formula.quantity
            digits = 15 if trial.backend == "numpy" else self.digits
            try:
                pairs = self.references.put_back(
                    replace(formula, quantity=quantity), trial.point, result, digits, confirmed
                )
            except Exception as error:  # a wrong result can make mpmath raise anything
                return Outcome(mp.inf, remark=f"no reference: {error!r}")
        with mp.workdps(self.digits + 20):
            return Outcome(max(_error(trial.backend, *pair) for pair in pairs))

    def passes(self, trial: Trial, outcome: Outcome) -> bool:
        return bool(outcome.error <= tolerance(trial.backend, self.digits))


def _forced(module: ModuleType, route: Route) -> AbstractContextManager[Any]:
    """Replace the helpers that choose between a formula and its stand-in."""
    real = dict(vars(module)) if route in (Route.INTEGRAL, Route.SERIES) else {}

    def by_integral(
        factor: Any, terms: Any, point: Any, integral: Any, fallback: bool, *_: Any, **more: Any
    ) -> Any:
        return real["closed_form"](factor, lambda x: [x * float("nan")], point, integral, fallback, **more)

    def by_series(
        _: Any, terms: Any, point: Any, integral: Any, fallback: bool, series: Any, **more: Any
    ) -> Any:
        return real["closed_form"](1, series, point, integral, False, **more)

    replacements: dict[Route, dict[str, Callable[..., Any]]] = {
        Route.INTEGRAL: {
            "closed_form": by_integral,
            "settled": lambda _, *rest: real["settled"](lambda: 0, *rest),
        },
        Route.SERIES: {"closed_form": by_series},
        Route.LOGARITHM: {"product": lambda _, logarithm: float(mp.exp(logarithm()))},
    }
    return mock.patch.dict(vars(module), replacements[route]) if route in replacements else nullcontext()


def stand_ins(function: Callable[..., Any]) -> Iterator[Route]:
    """The routes that can be forced on an emitted function."""
    source = inspect.getsource(function)
    marks = {
        Route.INTEGRAL: "fallback: bool",
        Route.SERIES: "def series(",
        Route.LOGARITHM: "logarithm=lambda",
    }
    yield from (route for route, mark in marks.items() if mark in source)


def _may_refuse(formula: Formula, trial: Trial, error: Exception) -> bool:
    refused = trial.backend == "numpy" and type(error).__name__ in ("AccuracyError", "AccuracyWarning")
    overflows = trial.expected is not None and sys.float_info.max < abs(trial.expected.value) < mp.inf
    # A steep exponent makes its derivatives cancel beside the cut; that is no reason to refuse the clock.
    steep = (
        formula.quantity in ("log_laplace_derivative", "log_laplace_gradient")
        and formula.module not in _BUILT_IN
    )
    return refused and (overflows or steep or trial.point.get("n", 0) > _HIGHEST_PROMISED_DEGREE)


def _error(backend: str, value: Any, expected: Expected) -> Any:
    value = (
        mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else mp.mpmathify(value)
    )
    if backend == "numpy":
        if (
            abs(expected.value) > sys.float_info.max
            and mp.isinf(value)
            and not _opposite(value, expected.value)
        ):
            return mp.zero
        expected = Expected(expected.value, max(expected.scale, 1e-290))  # doubles thin out near underflow
    return error_of(value, expected)


def _opposite(first: Any, second: Any) -> bool:
    return isinstance(first, mp.mpf) and isinstance(second, mp.mpf) and first * second < 0
