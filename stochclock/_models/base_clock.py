"""What all clocks share: a subordinator's evaluators, under a regulating kernel."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar, Self

from numpy.typing import ArrayLike

from .. import _checks as checks
from .._packages import import_package, package_module
from .._seam.jumps import Jumps
from .._seam.marginal import Marginal
from .built_in import BuiltIn, Folder, by_path
from .clock_law import clock_marginal

_shared_jumps = lru_cache(maxsize=256)(Jumps)  # so that equal clocks work out their facts once


@dataclass(frozen=True, repr=False)
class Clock(BuiltIn):
    """A subordinator, regulated by the kernel of type `kind` to the real degree `n` in [0, 100].

    The base of all clocks. `n = 0` is the unregulated clock. `package` is the folder that
    `stochclock generate --spec` wrote, for a clock or a kernel of your own.

    >>> import stochclock as sc
    >>> clock = sc.Gamma(a=2, b=4).regulate(kind="II", n=3)
    >>> clock
    Gamma(a=2.0, b=4.0, kind='II', n=3.0)
    >>> round(clock.cumulant(1), 12)
    0.0625
    """

    _: KW_ONLY
    kind: str = "I"
    n: float = 0.0
    package: Path | None = None

    _NAMES: ClassVar[tuple[str, ...]] = ()
    _FAMILY: ClassVar[str] = ""
    _FIXED: ClassVar[Mapping[str, float]] = {}

    def __post_init__(self) -> None:
        if not self._family:
            raise ValueError("a clock needs a family: use a class such as Gamma, or CustomClock with a name")
        self._store_finite("n", *self._NAMES)
        if not isinstance(self.kind, str):
            raise ValueError(f'kind must be a name such as "I", "II" or "III", not {checks.shown(self.kind)}')
        if self.package is not None:
            self._store(package=Path(self.package).resolve())
            offered = import_package(self.package).CLOCKS
            if self._family not in offered:
                raise ValueError(
                    f"the package in {self.package} has no clock {self._family!r}, only {', '.join(offered)}"
                )
        names = self._evaluator.PARAMETERS
        if set(self._base_arguments) != set(names):
            raise ValueError(f"the clock {self._family!r} takes the parameters {', '.join(names)}")
        _ = self._jumps.abscissa  # which checks the ranges

    def __repr__(self) -> str:
        words = [f"{name}={value!r}" for name, value in self.parameters.items()]
        if self.n or self.kind != "I":
            words += [f"kind={self.kind!r}", f"n={self.n!r}"]
        return f"{type(self).__name__}({', '.join(self._with_origin(words))})"

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the unregulated clock."""
        return {name: getattr(self, name) for name in self._NAMES}

    def regulate(
        self, kind: str, n: float, *, preserve_moments: bool = False, package: Folder | None = None
    ) -> Self:
        """The same subordinator under the kernel `kind` of degree `n`, in place of its present kernel.

        With `preserve_moments` the parameters change so that the mean and the variance do not
        (Appendix B). `package` is the folder of an emitted package that defines `kind`.
        """
        regulated = self._changed(kind=kind, n=n, package=self.package if package is None else package)
        if not preserve_moments:
            return regulated
        if self.n:
            raise ValueError(f"preserve_moments needs an unregulated clock, and this one has n = {self.n}")
        return regulated._with_parameters(regulated._preserving_parameters())

    def levy_density(self, z: ArrayLike) -> Any:
        """The density of the Levy measure at jump sizes `z` > 0."""
        if not (density := self._jumps.function("levy_density")):
            raise ValueError(f"the package of the clock {self._family!r} has no formula for its Levy density")
        return density(z)

    @property
    def blumenthal_getoor(self) -> float:
        return self._jumps.index

    @property
    def is_clock(self) -> bool:
        return True

    @property
    def self_decomposable(self) -> bool | None:
        decide = getattr(self._evaluator, "self_decomposable", None)
        verdict = decide(**self._base_arguments) if decide else math.nan
        # Regulation keeps the property, and may also bring it about.
        return bool(verdict) if verdict == 1 or (verdict == 0 and not self.n) else super().self_decomposable

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        return self._jumps.function("log_laplace", back_end)(u, t=t)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        return self._jumps.function("cumulant", back_end)(m, t=t)

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        if not (gradient := self._jumps.function("log_laplace_gradient")):
            return super()._gradient(u, t)
        return by_path(gradient(u, t=t), **dict.fromkeys(self._FIXED), n="n" if self.n else None)

    def _marginal(self, t: float) -> Marginal:
        return clock_marginal(self._jumps, t)

    def _record(self) -> dict[str, Any]:
        record = {"type": type(self).__name__, "parameters": self.parameters, "kind": self.kind, "n": self.n}
        return record | {"package": self.package.name} if self.package else record

    @property
    def _jumps(self) -> Jumps:
        return _shared_jumps(
            self.package, self._family, tuple(self._base_arguments.items()), self.kind, self.n
        )

    @property
    def _family(self) -> str:
        """The name of the clock's module in its package."""
        return self._FAMILY

    @property
    def _evaluator(self) -> ModuleType:
        return package_module(self.package, f"numpy.{self._family}")

    @property
    def _kernels(self) -> ModuleType:
        return package_module(self.package, "numpy.kernels")

    @property
    def _base_arguments(self) -> dict[str, float]:
        return {**self.parameters, **self._FIXED}

    @property
    def _arguments(self) -> dict[str, Any]:
        return {**self._base_arguments, "n": self.n, "kind": self.kind}

    def _preserving_parameters(self) -> Mapping[str, float]:
        if not hasattr(self._evaluator, "preserving_parameters"):
            raise ValueError(f"preserve_moments is not available for the clock {self._family!r}")
        return self._evaluator.preserving_parameters(**self._arguments)._asdict()

    def _with_parameters(self, values: Mapping[str, float]) -> Self:
        return self._changed(**{name: values[name] for name in self._NAMES})

    def _with_origin(self, words: list[str]) -> list[str]:
        return [*words, f"package={str(self.package)!r}"] if self.package else words

    def _changed(self, **fields: object) -> Self:
        changed = copy.copy(self)
        changed._store(**fields)
        changed.__post_init__()
        return changed
