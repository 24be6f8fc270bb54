"""Hold an emitted package's back ends against enclosures."""

import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from mpmath import mp

from derivations import Catalogue, Formula

from ..loading import backends_of, function_of
from .balls import Enclosure, NoEnclosure
from .grid import grid
from .quantities import can_enclose, enclose

DOUBLE_TOLERANCE = 1e-12
_MOST_SHOWN = 3
_SPARE_DIGITS = 5  # so that the enclosure's own radius is a small part of a bound


@dataclass(frozen=True)
class Certificate:
    """What was proved of one formula. `errors` has a bound on each back end's worst relative error."""

    formula: str
    points: int
    errors: dict[str, Any]
    unenclosed: tuple[str, ...]
    failures: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not self.failures and len(self.unenclosed) < self.points


def _error(backend: str, formula: Formula, value: Any, enclosure: Enclosure) -> Any:
    """None where the value is too small or too large for a double, and the double is the nearest there is."""
    size = abs(enclosure.midpoint)
    if backend == "numpy" and size:
        if size < sys.float_info.min and abs(value) <= sys.float_info.min:
            return None
        if size > sys.float_info.max and abs(value) > sys.float_info.max:
            return None
    error = enclosure.relative_error(complex(value) if backend == "numpy" else value)
    if backend == "numpy" and formula.quantity == "laplace":
        return error / max(1, abs(mp.log(size)))  # exp turns a relative error of its argument into this many
    return error


def _certificate(package: ModuleType, formula: Formula, digits: int) -> Certificate:
    errors = dict.fromkeys(backends_of(formula), mp.zero)
    unenclosed, failures = [], []
    points = list(grid(formula))
    for point in points:
        place = ", ".join(f"{name}={value}" for name, value in point.items())
        try:
            enclosure = enclose(formula, point, max(digits, 16) + _SPARE_DIGITS)
        except NoEnclosure as reason:
            unenclosed.append(f"at {place}: {reason}")
            continue
        for backend in errors:
            try:
                value = function_of(package, backend, formula)(**point)
            except Exception as reason:  # inside the domain, any refusal or warning is a failure
                failures.append(f"{backend} at {place}: {type(reason).__name__}: {reason}")
                continue
            error = _error(backend, formula, value, enclosure)
            if error is None:
                continue
            errors[backend] = max(errors[backend], error)
            if not error <= (DOUBLE_TOLERANCE if backend == "numpy" else mp.mpf(10) ** -digits):
                failures.append(f"{backend} at {place}: {value} against {enclosure}")
    return Certificate(formula.id, len(points), errors, tuple(unenclosed), tuple(failures))


def certify_package(
    package: ModuleType, catalogue: Catalogue, digits: int, progress: Callable[[int, int], None] | None = None
) -> list[Certificate]:
    """A certificate for each formula that has enclosures: doubles to 1e-12, the rest to `digits`."""
    formulas = [each for each in catalogue.values() if can_enclose(each) and any(grid(each))]
    certificates = []
    with mp.workdps(digits), warnings.catch_warnings():
        warnings.simplefilter("error")
        for formula in formulas:
            certificates.append(_certificate(package, formula, digits))
            if progress:
                progress(len(certificates), len(formulas))
    return certificates


def report(certificates: Sequence[Certificate]) -> str:
    """A table of the proved error bounds, then the first failures and each point that has no enclosure."""
    width = max(len(certificate.formula) for certificate in certificates)

    def line(cells: Iterable[object]) -> str:
        return "{:<{width}}  {:>6}  {:>9}  {:>15}  {}".format(*cells, width=width).rstrip()

    lines = [line(["formula", "points", "numpy", "mpmath or exact", ""])]
    notes = []
    for each in certificates:
        bounds = {backend: _rounded_up(error) for backend, error in each.errors.items()}
        enclosed = each.points - len(each.unenclosed)
        precise = bounds.get("mpmath", bounds.get("exact"))
        verdict = "certified" if each.passed else "FAILED"
        lines.append(line([each.formula, enclosed, bounds.get("numpy", ""), precise, verdict]))
        notes += [f"{each.formula}, {failure}" for failure in each.failures[:_MOST_SHOWN]]
        notes += [f"{each.formula} has no enclosure {reason}" for reason in each.unenclosed]
    return "\n".join([*lines, "Errors are proved upper bounds, relative to the true value.", *notes])


def as_json(certificates: Sequence[Certificate]) -> list[dict[str, object]]:
    return [
        {
            "id": each.formula,
            "points": each.points - len(each.unenclosed),
            "worst": {backend: _rounded_up(error) for backend, error in each.errors.items()},
            "failures": each.failures,
            "unenclosed": each.unenclosed,
            "passed": each.passed,
        }
        for each in certificates
    ]


def _rounded_up(bound: Any) -> str:
    return (
        str(mp.nstr(bound * mp.mpf("1.05"), 2, min_fixed=0, max_fixed=0, strip_zeros=False)) if bound else "0"
    )
