"""A statement of the paper, and the numerical trials that decide it."""

import cmath
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from .derived import Derived


@dataclass(frozen=True)
class Trial:
    """The paper says that `derived` stands in `relation` to `printed` at a point.

    Attributes:
        mended: what the claim's correction gives in place of `printed`.
        excluded: the correction narrows the claim so as to leave this point out.
        tolerance: relative, for the error of evaluating either side.
        margin: absolute, for the same.
    """

    at: Mapping[str, Any]
    printed: Any
    derived: Any
    _: KW_ONLY
    relation: Literal["=", "<=", ">="] = "="
    mended: Any = None
    excluded: bool = False
    tolerance: float = 1e-8
    margin: float = 0

    def __post_init__(self) -> None:
        if any(cmath.isnan(complex(side)) for side in (self.printed, self.derived, self.mended or 0)):
            raise ArithmeticError(f"a value at {dict(self.at)} is not a number")

    def admits(self, stated: Any) -> bool:
        stated, derived = complex(stated), complex(self.derived)
        slack = self.margin + self.tolerance * min(abs(stated), abs(derived))
        if self.relation == "=":
            return stated == derived or abs(stated - derived) <= slack
        return (derived.real - stated.real) * (1 if self.relation == "<=" else -1) <= slack

    @property
    def holds(self) -> bool:
        return self.admits(self.printed)

    @property
    def holds_once_corrected(self) -> bool:
        return self.excluded or self.admits(self.printed if self.mended is None else self.mended)


Trials = Callable[[Derived], Iterable[Trial]]


@dataclass(frozen=True)
class Claim:
    """`correction` is a proposal that the trials test as well. It has no bearing on the verdict."""

    id: str
    place: str
    statement: str
    correction: str
    trials: Trials


def claim(place: str, statement: str, *, correction: str = "") -> Callable[[Trials], Claim]:
    return lambda trials: Claim(trials.__name__, place, statement, correction, trials)
