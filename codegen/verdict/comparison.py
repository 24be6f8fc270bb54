"""The one way in which a stated value is held against a reference, for a user's formula and for the paper's."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any, Literal, TypeVar

from mpmath import mp

from ..check.case import Expected, error_of

_RATIO_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Comparison:
    """At the point `at`, `reference` should stand in `relation` to `stated`.

    Attributes:
        tolerance: relative to the smaller side, or to `scale` if that is larger.
        margin: absolute.
        of: what the two sides are, where that is not the formula's value.
    """

    at: Mapping[str, Any]
    stated: Any
    reference: Any
    _: KW_ONLY
    relation: Literal["=", "<=", ">="] = "="
    tolerance: Any = 1e-8
    margin: float = 0
    scale: Any = 0
    of: str = ""

    def __post_init__(self) -> None:
        if any(mp.isnan(side) for side in self._sides()):
            raise ArithmeticError(f"a value at {dict(self.at)} is not a number")

    def _sides(self) -> tuple[Any, Any]:
        return mp.mpmathify(self.stated), mp.mpmathify(self.reference)

    @property
    def error(self) -> Any:
        with mp.workdps(30):
            stated, reference = self._sides()
            return error_of(stated, Expected(reference, self.scale))

    @property
    def holds(self) -> bool:
        with mp.workdps(30):
            stated, reference = self._sides()
            slack = self.margin + self.tolerance * max(min(abs(stated), abs(reference)), self.scale)
            if self.relation == "=":
                return bool(stated == reference or abs(stated - reference) <= slack < mp.inf)
            return bool((reference.real - stated.real) * (1 if self.relation == "<=" else -1) <= slack)


AnyComparison = TypeVar("AnyComparison", bound=Comparison)


def first_failure(comparisons: Iterable[AnyComparison]) -> AnyComparison | None:
    return next((each for each in comparisons if not each.holds), None)


def constant_excess(comparisons: Sequence[Comparison]) -> Any:
    """stated / reference - 1, if it is the same at every point and is not 0; else None."""
    with mp.workdps(30):
        sides = [(each, *each._sides()) for each in comparisons]
        telling = [each for each in sides if not (each[0].holds and not mp.isnormal(each[2]))]
        if not all(each.relation == "=" and mp.isnormal(a) and mp.isnormal(b) for each, a, b in telling):
            return None
        if not telling or telling[0][0].holds:
            return None
        first, stated, reference = telling[0]
        excess, ratio = (stated - reference) / reference, stated / reference
        varies = any(abs(other / reference - 1) > _RATIO_TOLERANCE for _, _, other in telling)
        if not varies and abs(ratio + 1) > _RATIO_TOLERANCE:  # any two numbers have a ratio
            return None
        for each, stated, reference in telling:
            rounding = (first.tolerance + each.tolerance) * max(1, each.scale / abs(reference))
            slack = max(rounding, min(_RATIO_TOLERANCE, abs(excess) / 1000)) * abs(ratio)
            gap = (
                stated / reference - ratio if abs(ratio) < 0.5 else (stated - reference) / reference - excess
            )
            if abs(gap) > slack:
                return None
        with mp.workdps(30 + max(0, -mp.mag(ratio)) // 3):
            return mp.chop(ratio - 1 if abs(ratio) < 0.5 else excess, abs(excess) * _RATIO_TOLERANCE**3)


def ratio_in_words(excess: Any) -> str:
    """Completes "it is ... at every point"."""
    with mp.workdps(30):
        ratio = 1 + excess
        if abs(ratio.imag) > _RATIO_TOLERANCE * abs(ratio):
            return f"off by a constant ratio of {mp.nstr(mp.chop(ratio, _RATIO_TOLERANCE), 10)}"
        ratio, excess = ratio.real, excess.real
        if abs(ratio + 1) < _RATIO_TOLERANCE:
            return "off by a sign: a constant ratio of -1"
        if abs(excess) < 1e-5:
            return f"off by a constant ratio of 1 {'+' if excess > 0 else '-'} {mp.nstr(abs(excess), 3)}"
        fraction = Fraction(float(ratio)).limit_denominator(100) if abs(ratio) < 1e9 else Fraction(0)
        is_simple = abs(ratio - mp.mpmathify(fraction)) < _RATIO_TOLERANCE * abs(ratio)
        exactly = f" = {fraction}" if is_simple and fraction.denominator > 1 else ""
        return f"off by a constant ratio of {mp.nstr(ratio, 10).removesuffix('.0')}{exactly}"
