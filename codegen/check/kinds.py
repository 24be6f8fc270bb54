"""The kernels by their names. One with parameters of its own is named with their values, as "Beta(q=3/4)"."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp
from mpmath import mp

from derivations.algebra.calculus import inside
from derivations.analysis.multiplier import Multiplier

from .definitions import DefinedKernel


def name_of(kind: str) -> str:
    return kind.partition("(")[0]


def _exactly(value: Any) -> Fraction:
    return (
        Fraction(int(value.man) * int(mp.sign(value))) * Fraction(2) ** value.exp
        if isinstance(value, mp.mpf)
        else Fraction(str(value) if isinstance(value, sp.Rational) else value)
    )


class Kernels(dict[str, DefinedKernel]):
    """Its keys are the bare names, which stand for ordinary values of the parameters."""

    def __init__(self, multipliers: Mapping[str, Multiplier]) -> None:
        self._multipliers, self._spelled = multipliers, dict[str, DefinedKernel]()
        super().__init__({name: self.__missing__(self.spelled(name)) for name in multipliers})

    def __missing__(self, kind: str) -> DefinedKernel:
        if kind not in self._spelled:
            values = [
                Fraction(item.partition("=")[2]) for item in kind.partition("(")[2][:-1].split(",") if item
            ]
            self._spelled[kind] = DefinedKernel(self._multipliers[name_of(kind)], values)
        return self._spelled[kind]

    def domains(self, kind: str) -> Sequence[tuple[str, sp.Interval]]:
        return [(s.name, domain) for s, domain in self._multipliers[name_of(kind)].kernel.parameters.items()]

    def spelled(self, kind: str, given: Mapping[str, Any] = {}) -> str:
        """With the values in `given`, or else with ordinary ones."""
        if "(" in kind or not self.domains(kind):
            return kind
        values = (
            f"{name}={_exactly(given.get(name, inside(domain, sp.Rational(11 + 2 * i, 19 + 2 * i))))}"
            for i, (name, domain) in enumerate(self.domains(kind))
        )
        return f"{kind}({','.join(values)})"
