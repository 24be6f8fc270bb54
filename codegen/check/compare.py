"""Hold one emitted function against its reference at one point, in each back end."""

import sys
import warnings
from collections.abc import Mapping
from contextlib import nullcontext
from fractions import Fraction
from types import ModuleType
from typing import Any, NamedTuple
from unittest import mock

from mpmath import mp

from derivations import Formula

from ..loading import backends_of, function_of, module_of
from .case import Expected, error_of
from .put_back import PUT_BACK
from .references import References

NUMPY_TOLERANCE = 1e-12
DIGITS_ALLOWED_TO_LOSE = 3
_HIGHEST_PROMISED_DEGREE = 20  # beyond it, doubles may run out of range, and NumPy may then refuse


class Outcome(NamedTuple):
    error: Any  # relative; infinite where the call failed
    by_itself: bool  # a closed form did not hand over to the integral
    remark: str = ""


def tolerance(backend: str, digits: int) -> Any:
    return (
        NUMPY_TOLERANCE
        if backend == "numpy"
        else mp.mpf(10) ** ((backend == "mpmath") * DIGITS_ALLOWED_TO_LOSE - digits)
    )


def has_fallback(formula: Formula) -> bool:
    return bool(formula.fixed) and formula.quantity in ("log_laplace", "levy_density")


def compare(
    package: ModuleType, references: References, formula: Formula, point: Mapping[str, Any], digits: int
) -> dict[str, Outcome]:
    try:
        expected = None if formula.quantity in PUT_BACK else references.value(formula, point, max(digits, 15))
    except Exception as error:  # a user's definition can make mpmath raise anything
        return dict.fromkeys(backends_of(formula), Outcome(mp.inf, False, f"no reference: {error!r}"))
    outcomes = {}
    for backend in backends_of(formula):
        try:
            result, by_itself = _call(package, backend, formula, point, digits)
            pairs = (
                references.put_back(formula, point, result, 15 if backend == "numpy" else digits)
                if expected is None
                else [(result, expected)]
            )
            with mp.workdps(digits + 20):
                outcomes[backend] = Outcome(max(_error(backend, *pair) for pair in pairs), by_itself)
        except Exception as error:
            refused = backend == "numpy" and type(error).__name__ in ("AccuracyError", "AccuracyWarning")
            overflows = expected is not None and sys.float_info.max < abs(expected.value) < mp.inf
            excused = refused and (overflows or point.get("n", 0) > _HIGHEST_PROMISED_DEGREE)
            outcomes[backend] = Outcome(
                mp.zero if excused else mp.inf, False, f"{type(error).__name__}: {error}"
            )
    return outcomes


def _call(
    package: ModuleType, backend: str, formula: Formula, point: Mapping[str, Any], digits: int
) -> tuple[Any, bool]:
    module, name = module_of(package, backend, formula.module), f"{formula.quantity}_integral"
    watch = (
        mock.patch.object(module, name, wraps=getattr(module, name))
        if has_fallback(formula)
        else nullcontext()
    )
    with watch as integral, warnings.catch_warnings(), mp.workdps(digits):
        warnings.simplefilter("error")
        return function_of(package, backend, formula)(**point), not (integral and integral.called)


def _error(backend: str, value: Any, expected: Expected) -> Any:
    value = (
        mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else mp.mpmathify(value)
    )
    if backend == "numpy":
        if abs(expected.value) > sys.float_info.max and mp.isinf(value):
            return mp.zero
        expected = Expected(expected.value, max(expected.scale, 1e-290))  # doubles thin out near underflow
    return error_of(value, expected)
