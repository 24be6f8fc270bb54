"""Reference values. A confirmed one is taken at two precisions, on different subdivisions, which must agree."""

import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeVar

from mpmath import mp

from derivations import Catalogue, Formula

from ..loading import flat_fields
from .case import Case, Expected, error_of
from .kinds import Kernels
from .line_integral import ReferenceFailure
from .numerical import defined
from .put_back import PUT_BACK
from .quantities import QUANTITIES

_ATTEMPTS = 4

T = TypeVar("T")
Pairs = list[tuple[Any, Expected]]


class References:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.kernels = Kernels(catalogue.multipliers)
        self.clocks = {name: defined(each) for name, each in catalogue.clocks.items()}
        self.rho = cache(self._rho)

    def _rho(self, order: Any, degree: Any, kind: str, digits: int) -> Any:
        with mp.workdps(digits + 30):
            return self.kernels[kind].mean(lambda v: v**order, mp.mpf(degree), digits)

    def value(
        self, formula: Formula, arguments: Mapping[str, Any], digits: int, confirmed: bool = True
    ) -> Expected:
        def pairs(case: Case) -> Pairs:
            found = QUANTITIES[formula.quantity](case)
            expected = found if isinstance(found, Expected) else Expected(found)
            return [(expected.value, expected)]

        return (self._at_two_precisions if confirmed else self.once)(pairs, formula, arguments, digits)[0][1]

    def put_back(
        self, formula: Formula, arguments: Mapping[str, Any], result: Any, digits: int, confirmed: bool = True
    ) -> Pairs:
        """The cumulants that `result` gives, each beside the one that it should give."""

        def pairs(case: Case) -> Pairs:
            fields = {name: mp.mpmathify(value) for name, value in flat_fields(result).items()}
            return PUT_BACK[formula.quantity](case, fields)

        return (self._at_two_precisions if confirmed else self.once)(pairs, formula, arguments, digits)

    def once(
        self, compute: Callable[[Case], T], formula: Formula, arguments: Mapping[str, Any], digits: int
    ) -> T:
        fixed = {name: value[0] if name == "kind" else value for name, value in formula.fixed.items()}
        with mp.workdps(2 * digits):
            given = {
                k: v if isinstance(v, str) or callable(v) else mp.mpmathify(v)
                for k, v in ({"t": 1} | fixed | dict(arguments)).items()
            }
        if "kind" in given:
            given["kind"] = self.kernels.spelled(given["kind"], given)
        sizes = [
            abs(mp.mag(value))
            for value in given.values()
            if isinstance(value, mp.mpf | mp.mpc) and mp.isnormal(value)
        ]
        spare = 15 + sum(sizes) // 3 + int(given.get("n", 0)) // 2
        # In steps, so that cached nodes are met again.
        with mp.workdps(digits + 30 * math.ceil(spare / 30)):
            return compute(
                Case(formula.clock or formula.module, given, digits, self.clocks, self.kernels, self.rho)
            )

    def _at_two_precisions(
        self, compute: Callable[[Case], Pairs], formula: Formula, arguments: Mapping[str, Any], digits: int
    ) -> Pairs:
        """The higher of two precisions that agree to `digits`; on cancellation, the precisions rise."""
        at, precision = partial(self.once, compute, formula, arguments), digits
        before = at(precision)
        for attempt in range(_ATTEMPTS):
            precision += (3 + digits // 10) * 3**attempt
            after = at(precision)
            with mp.workdps(precision):
                pairs = zip(before, after, strict=True)
                if all(
                    error_of(old, Expected(new, e.scale)) <= mp.mpf(10) ** -digits
                    for (old, _), (new, e) in pairs
                ):
                    return after
            before = after
        raise ReferenceFailure("the reference differs between two precisions")
