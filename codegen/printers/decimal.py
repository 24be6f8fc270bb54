"""The standard library's decimals, in which the NumPy back end keeps the largest multiplier to spare digits."""

from typing import ClassVar

import sympy as sp

from .base import PythonPrinter


class DecimalPrinter(PythonPrinter):
    backend = "decimal"
    functions: ClassVar[dict[str, str]] = {
        "gamma": "decimal_gamma",
        "exp": "CONTEXT.exp",
        "log": "CONTEXT.ln",
        "sqrt": "CONTEXT.sqrt",
    }
    constants: ClassVar[dict[sp.Expr, str]] = {sp.E: "CONTEXT.exp(1)", sp.pi: f'Decimal("{sp.pi.evalf(50)}")'}

    def doprint(self, expr: sp.Expr) -> str:
        return str(super().doprint(expr.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp)))

    def fraction(self, number: sp.Rational) -> str:
        return f"Decimal({number.p}) / {number.q}"
