"""The gate's references, as what a stated formula has to meet."""

from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from mpmath import mp

from derivations import Formula
from derivations.algebra.time_limit import timed

from ..check.case import Expected
from ..check.put_back import PUT_BACK, least_kurtosis
from ..check.references import References
from .comparison import Comparison, first_failure
from .given import arguments_of
from .numbers import Point, in_mpmath, in_python
from .obstacles import Outside, SetAside

T = TypeVar("T")

_SECONDS = 120
_OF_A_TRANSFORM = {"u", "gap"}
_OF_A_DENSITY = {"z", "v"}
_NOT_NEGATIVE = ("a", "b", "lam", "sigma")  # among the results of an estimator


def patience(digits: int) -> float:
    """The factor by which time limits grow with the precision."""
    return max(1, digits / 30) ** 2


def results_of(formula: Formula) -> tuple[str, ...]:
    """The names of its results; none if it has one value."""
    return tuple(formula.expression) if formula.quantity in PUT_BACK else ()


@dataclass
class Target:
    formula: Formula
    references: References
    digits: int  # of the references
    can_confirm: bool = True

    def __post_init__(self) -> None:
        self.results = results_of(self.formula)
        self._names = list(arguments_of(self.formula))
        self._known: dict[Any, Expected] = {}

    def _arguments(self, point: Point) -> dict[str, Any]:
        with mp.workdps(2 * self.digits + 120):
            return {name: in_mpmath(point[name]) for name in self._names}

    def _attempt(self, compute: Callable[[], T]) -> T:
        try:
            return timed(compute, _SECONDS * patience(self.digits))
        except TimeoutError:
            raise SetAside("the quadrature for the reference takes too long") from None
        except Exception as error:  # a user's definition or function can make mpmath raise anything
            raise SetAside(f"there is no reference: {error or type(error).__name__!s:.100}") from None

    def expected(self, point: Point, confirmed: bool = False) -> Expected:
        key = tuple(point[name] for name in self._names)
        confirmed = confirmed and self.can_confirm
        if (key, confirmed) not in self._known:
            value = partial(
                self.references.value, self.formula, self._arguments(point), self.digits, confirmed
            )
            self._known[key, confirmed] = self._attempt(value)
        expected = self._known[key, confirmed]
        if mp.isnan(expected.value):
            raise SetAside("there is no reference: the definition gives no number")
        if not expected.value and not confirmed and self.can_confirm:
            return self.expected(point, True)  # cancellation could have taken it to 0
        if mp.isinf(expected.value) and _OF_A_TRANSFORM & point.keys():
            raise Outside("the transform is infinite")
        # No error is small beside 0, so there it is absolute.
        return Expected(expected.value, expected.scale or mp.mpf(not expected.value))

    def require_value(self, point: Point) -> None:
        """Raises Outside and SetAside."""
        if not self.results:
            self.expected(point)
        elif "excess_kurtosis" in point:
            bound = partial(least_kurtosis, self.formula)
            least = self._attempt(
                lambda: self.references.once(bound, self.formula, self._arguments(point), 15)
            )
            if point["excess_kurtosis"] <= float(least) * (1 + 1e-9) or (
                "direction" in self.results and not least
            ):
                raise Outside("no model of the family has these moments")

    def require_continuity(self, point: Point) -> None:
        """Where a density jumps, either value is right."""
        for name in () if "u" in point else _OF_A_DENSITY & point.keys():
            step = Fraction(1, 10**10) * (point[name] or 1)
            below, above = (self.expected({**point, name: point[name] + s}).value for s in (-step, step))
            if abs(above - below) > 1e-3 * abs(above):
                raise Outside("the density jumps or ends")

    def sizes(self, point: Point, values: Sequence[Any]) -> list[Any]:
        """What a change in each value is measured against."""
        if self.results:
            return [abs(value) or mp.one for value in values]
        expected = self.expected(point)
        return [max(abs(expected.value), expected.scale)]

    def compare(
        self, point: Point, values: Sequence[Any], tolerance: Any, confirmed: bool = False
    ) -> Comparison:
        at = {name: in_python(value) for name, value in point.items()}
        beside = partial(Comparison, at, tolerance=tolerance)
        if not self.results:
            value, scale = self.expected(point, confirmed)
            return beside(values[0], value, scale=scale)
        results = dict(zip(self.results, values, strict=True))
        is_gradient = self.formula.name.endswith("_gradient")
        conditions = [] if is_gradient else self._conditions(point, results, beside)
        if all(each.holds for each in conditions):
            result = namedtuple("Result", self.results)(
                *(value if is_gradient else value.real for value in values)
            )
            arguments = self._arguments(point)
            pairs = self._attempt(
                lambda: self.references.put_back(self.formula, arguments, result, self.digits, confirmed)
            )
            conditions = [
                beside(
                    got,
                    value,
                    scale=scale,
                    of=self.results[order - 1] if is_gradient else f"cumulant {order}",
                )
                for order, (got, (value, scale)) in enumerate(pairs, 1)
            ]
        return first_failure(conditions) or max(conditions, key=lambda each: each.error)

    def _conditions(
        self, point: Point, results: Mapping[str, Any], beside: Callable[..., Comparison]
    ) -> list[Comparison]:
        """Parameters that no model has could still give the right cumulants."""
        found = [beside(value, value.real, of=name) for name, value in results.items()]
        for name, value in results.items():
            if name == "direction":
                found.append(beside(value, mp.sign(value.real) or mp.one, of=name))
            elif name in point and str(self.formula.expression[name]) == name:
                found.append(beside(value, self._arguments(point)[name], scale=1, of=name))
            elif self._is_never_negative(name):
                found.append(beside(value, mp.zero, relation="<=", scale=abs(value), of=name))
        return found

    def _is_never_negative(self, name: str) -> bool:
        argument = arguments_of(self.formula).get(name)
        return bool(argument.domain.inf >= 0) if argument else name in _NOT_NEGATIVE
