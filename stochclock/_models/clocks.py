"""The families of clocks. Pickles name this module, so they stay in it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, Self

from .. import _checks as checks
from .._packages import import_package, package_module
from .._seam.marginal import Marginal
from .._seam.sums import independent
from .atoms import atoms_of
from .base_clock import Clock
from .built_in import Folder


@dataclass(frozen=True, repr=False)
class Poisson(Clock):
    """A Poisson process of intensity `lam` > 0 whose jumps have the size 1/`b`, for `b` > 0.

    Regulation multiplies each jump by an independent factor, as in (4.1.3) to (4.1.5).

    >>> import stochclock as sc
    >>> round(sc.Poisson(lam=3, b=2).cumulant(1), 12)
    1.5
    """

    lam: float
    b: float = 1.0

    _NAMES = ("lam", "b")
    _FAMILY = "poisson"


@dataclass(frozen=True, repr=False)
class CompoundExponential(Clock):
    """A compound Poisson process of intensity `lam` > 0 with exponential jumps of rate `b` > 0.

    >>> import stochclock as sc
    >>> round(sc.CompoundExponential(lam=3, b=2).cumulant(2), 12)
    1.5
    """

    lam: float
    b: float = 1.0

    _NAMES = ("lam", "b")
    _FAMILY = "compound_exponential"

    def _preserving_parameters(self) -> Mapping[str, float]:
        # lam scales time and b scales the jumps, just as for the Poisson clock.
        return (
            package_module(self.package, "numpy.poisson").preserving_parameters(**self._arguments)._asdict()
        )


@dataclass(frozen=True, repr=False)
class TemperedStable(Clock):
    """The subordinator with Levy density a exp(-b z) / z**(c + 1), for `a`, `b` > 0 and `c` in [0, 1).

    >>> import stochclock as sc
    >>> sc.TemperedStable(a=30, b=21, c=0.25).regulate(kind="II", n=3).blumenthal_getoor
    0.25
    """

    a: float
    b: float
    c: float

    _NAMES = ("a", "b", "c")
    _FAMILY = "tempered_stable"


@dataclass(frozen=True, repr=False)
class Gamma(Clock):
    """The tempered stable clock with c = 0. Unregulated, X_t is gamma with shape `a` t and rate `b`.

    >>> import stochclock as sc
    >>> round(sc.Gamma(a=2, b=4).cumulant(1, t=3), 12)
    1.5
    """

    a: float
    b: float

    _NAMES = ("a", "b")
    _FAMILY = "tempered_stable"
    _FIXED: ClassVar[Mapping[str, float]] = {"c": 0.0}


@dataclass(frozen=True, repr=False)
class InverseGaussian(Clock):
    """The tempered stable clock with c = 1/2, for `a`, `b` > 0. Unregulated, X_t is inverse Gaussian.

    >>> import stochclock as sc
    >>> round(sc.InverseGaussian.from_mean(mean=3, shape=2).cumulant(1), 12)
    3.0
    """

    a: float
    b: float

    _NAMES = ("a", "b")
    _FAMILY = "tempered_stable"
    _FIXED: ClassVar[Mapping[str, float]] = {"c": 0.5}

    @classmethod
    def from_mean(cls, mean: float, shape: float) -> Self:
        """The clock whose value at t = 1 has this `mean` and the variance mean**3 / `shape`."""
        mean, shape = checks.positive("mean", mean), checks.positive("shape", shape)
        return cls(a=math.sqrt(shape / (2 * math.pi)), b=shape / mean / mean / 2)


@dataclass(frozen=True, repr=False, init=False)
class CustomClock(Clock):
    """The clock `name` of the package that `stochclock generate --spec FILE --out DIR` wrote to `package`.

    Its parameters are given by keyword. The package is imported, so it must be one that you trust.

    >>> import generated, stochclock as sc
    >>> clock = sc.CustomClock(generated.__path__[0], "compound_exponential", lam=3, b=2)
    >>> round(clock.cumulant(1), 12)
    1.5
    """

    name: str
    _values: tuple[tuple[str, float], ...]

    def __init__(
        self, package: Folder, name: str, /, *, kind: str = "I", n: float = 0, **parameters: float
    ) -> None:
        values = tuple(sorted((key, checks.finite(key, value)) for key, value in parameters.items()))
        self._store(package=Path(package), name=name, kind=kind, n=n, _values=values)
        self.__post_init__()

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self._values)

    @property
    def _family(self) -> str:
        return self.name

    def _marginal(self, t: float) -> Marginal:
        """Jumps of a few fixed sizes make it a sum of Poisson clocks, which have methods of their own."""
        whole = super()._marginal(t)
        if not (atoms := atoms_of(replace(self._jumps, n=0.0))):
            return whole
        # A package with kinds of its own has the built-in clocks too.
        package = self.package if self.package and "poisson" in import_package(self.package).CLOCKS else None
        twins = (Poisson(rate, 1 / size, kind=self.kind, n=self.n, package=package) for size, rate in atoms)
        return independent(((1.0, twin._at(t)) for twin in twins), drift=whole.drift)

    def _record(self) -> dict[str, Any]:
        return {"type": type(self).__name__, "name": self.name} | super()._record()

    def _with_parameters(self, values: Mapping[str, float]) -> Self:
        return self._changed(_values=tuple((key, float(values[key])) for key in self.parameters))

    def _with_origin(self, words: list[str]) -> list[str]:
        return [repr(str(self.package)), repr(self.name), *words]
