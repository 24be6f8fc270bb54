"""What a reference is given, and what it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from mpmath import mp

from .definitions import DefinedClock, DefinedKernel


@dataclass(frozen=True)
class Case:
    """One point of one formula. Its arguments read as attributes."""

    module: str
    given: Mapping[str, Any]
    digits: int
    clocks: Mapping[str, DefinedClock]
    kernels: Mapping[str, DefinedKernel]
    moments: Callable[[Any, Any, str, int], Any]

    def __getattr__(self, name: str) -> Any:
        return self.given[name]

    @property
    def clock(self) -> DefinedClock:
        return self.clocks[self.module]

    @property
    def kernel(self) -> DefinedKernel:
        return self.kernels[self.kind]

    def rho(self, order: Any) -> Any:
        return self.moments(order, self.n, self.kind, self.digits)


class Expected(NamedTuple):
    """An error is measured against the larger of the value and `scale`."""

    value: Any
    scale: Any = 0


def error_of(value: Any, expected: Expected) -> Any:
    if value == expected.value:
        return mp.zero
    scale = max(abs(expected.value), expected.scale)
    return (
        abs(value - expected.value) / scale if scale and mp.isfinite(value) and mp.isfinite(scale) else mp.inf
    )


def of_terms(*terms: Any) -> Expected:
    """A sum that may cancel by its nature."""
    return Expected(mp.fsum(terms), max(map(abs, terms)))
