"""The outcome of a check, as an object, as text and as JSON."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from mpmath import mp

from .comparison import Comparison
from .numbers import in_python

_WIDTH = 110


@dataclass(frozen=True, repr=False)
class Verdict:
    """It prints as a report, and is true if the formula agrees.

    Attributes:
        formula: the id of what the formula was held against.
        outcome: "undecided" where it could not be evaluated.
        digits: the accuracy at which it was judged.
        points: the number at which it was compared.
        worst_error: the largest relative error at those points; NaN if there are none.
        counter_example: the simplest point found `at` which the `stated` value is not the `reference`.
        ratio: stated / reference, if it differs by the same ratio at every point.
        notes: sentences on what was found, and on what was left untried.
    """

    formula: str
    outcome: Literal["agrees", "differs", "undecided"]
    digits: int
    points: int
    worst_error: float
    counter_example: Comparison | None = None
    ratio: float | complex | None = None
    notes: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether the outcome is "agrees"."""
        return self.outcome == "agrees"

    def __bool__(self) -> bool:
        return self.agrees

    def __repr__(self) -> str:
        points = count_of_points(self.points)
        worst = f"{self.worst_error:.1e}" if not 0 < self.worst_error < 1e-300 else "below 1e-300"
        lines = {
            "agrees": [
                f"agrees with {self.formula} to {self.digits} digits at {points} (worst error {worst})"
            ],
            "differs": [f"differs from {self.formula}"],
            "undecided": [f"undecided: the formula could not be held against {self.formula}"],
        }[self.outcome]
        if example := self.counter_example:
            yours, reference = _sides_in_words(example)
            relation = "at least " * (example.relation == "<=")
            lines += [f"  at {point_in_words(example.at)}" + f", for {example.of}" * bool(example.of)]
            lines += [f"    yours      {yours}", f"    reference  {relation}{reference}"]
        notes = [
            textwrap.fill(note, _WIDTH, initial_indent="  ", subsequent_indent="    ") for note in self.notes
        ]
        return "\n".join(lines + notes)

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON. The two sides of a counter-example are text, so as to keep their digits."""
        found = None
        if example := self.counter_example:
            found = {"at": {name: json_value(x) for name, x in example.at.items() if not callable(x)}}
            found |= dict(zip(("stated", "reference"), _sides_in_words(example), strict=True))  # type: ignore[arg-type]
            found |= {"relation": example.relation, "of": example.of or None}  # type: ignore[dict-item]
        return {
            "formula": self.formula,
            "verdict": self.outcome,
            "agrees": self.agrees,
            "digits": self.digits,
            "points": self.points,
            "worst_error": json_value(self.worst_error) if self.points else None,
            "counter_example": found,
            "ratio": None if self.ratio is None else json_value(self.ratio),
            "notes": list(self.notes),
        }


def _sides_in_words(example: Comparison) -> tuple[str, str]:
    """With enough digits to show the difference."""
    with mp.workdps(15):
        digits = max(12, 4 - int(mp.log10(min(example.error, 1))))

    def words(value: Any) -> str:
        is_real = abs(value.imag) <= abs(value.real) * mp.mpf(10) ** -digits
        return str(mp.nstr(value.real if is_real else value, digits))

    return words(example.stated), words(example.reference)


def count_of_points(count: int) -> str:
    return f"{count} point{'s' * (count != 1)}"


def point_in_words(point: Mapping[str, Any]) -> str:
    """As the command line takes it."""
    return " ".join(f"{name}={str(in_python(x)).strip('()')}" for name, x in point.items() if not callable(x))


def json_value(value: Any) -> Any:
    if isinstance(value, str | int):
        return value
    number = complex(value)
    if number.imag:
        return {"real": json_value(number.real), "imag": json_value(number.imag)}
    return number.real if math.isfinite(number.real) else str(number.real)
