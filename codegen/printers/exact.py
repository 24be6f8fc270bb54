"""The back end of fractions, for whole m and n."""

from typing import ClassVar

import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from derivations.functions import Words

from .base import PythonPrinter


class ExactPrinter(PythonPrinter):
    backend = "exact"
    functions: ClassVar[dict[str, str]] = {"binomial": "comb", "factorial": "factorial", "Words": "words"}
    constants: ClassVar[dict[sp.Expr, str]] = {}

    def _emit_gamma(self, expr: sp.Expr) -> str:
        return self.call("factorial", expr.args[0] - 1)

    def _emit_Mul(self, expr: sp.Expr) -> str:
        numerator, denominator = sp.fraction(expr)
        return super()._emit_Mul(expr) if denominator == 1 else self.call("Fraction", numerator, denominator)

    def _emit_Pow(self, expr: sp.Expr) -> str:
        if expr.exp.could_extract_minus_sign():
            return self.call("Fraction", 1, expr.base**-expr.exp)
        return super()._emit_Pow(expr)

    def _emit_Sum(self, expr: sp.Expr) -> str:
        """Whole coefficients times a geometric sequence make a polynomial, which is far quicker to sum."""
        term, (index, first, last) = expr.args
        counts = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, Words)]
        if not counts or first != 0:
            return super()._emit_Sum(expr)
        weight = term / counts[0]
        coefficients = f"[{self._print(counts[0])} for {index} in range({self._print(last + 1)})]"
        ratio = sp.powsimp(weight.subs(index, index + 1) / weight)
        leading = self.parenthesize(weight.subs(index, 0), PRECEDENCE["Add"])
        return f"{leading} * {self.call('polynomial', coefficients, ratio)}"
