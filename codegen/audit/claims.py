"""A statement of the paper, and the numerical trials that decide it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..verdict.comparison import Comparison
from .derived import Derived


@dataclass(frozen=True, kw_only=True)
class Trial(Comparison):
    """A comparison in which the paper states the value, and the derivations give the reference.

    Attributes:
        mended: what the claim's correction gives in place of the printed value.
        excluded: the correction narrows the claim so as to leave this point out.
    """

    mended: Any = None
    excluded: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._corrected()  # which refuses a NaN as well

    def _corrected(self) -> Comparison:
        return self if self.mended is None else replace(self, stated=self.mended, mended=None)

    @property
    def holds_once_corrected(self) -> bool:
        return self.excluded or self._corrected().holds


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
