"""The mpmath back end."""

from typing import ClassVar

import sympy as sp

from .base import HELPERS, PythonPrinter

_FROM_MPMATH = (
    "log",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "atan",
    "asinh",
    "atanh",
    "asin",
    "acos",
    "acosh",
)
_SPECIAL = ("gamma", "loggamma", "digamma", "erf", "erfc", "factorial", "binomial")
_MAY_BE_INT = {"m", "n", "j", "k"}


class MpmathPrinter(PythonPrinter):
    backend = "mpmath"
    functions: ClassVar[dict[str, str]] = {
        **HELPERS,
        **{name: f"mp.{name}" for name in _FROM_MPMATH + _SPECIAL},
        "exp": "exp",
    }
    constants: ClassVar[dict[sp.Expr, str]] = {
        sp.pi: "mp.pi",
        sp.E: "mp.e",
        sp.EulerGamma: "mp.euler",
        sp.oo: "mp.inf",
        -sp.oo: "-mp.inf",
    }

    def fraction(self, number: sp.Rational) -> str:
        return f"mp.mpf({number.p}) / {number.q}"

    def _emit_Pow(self, expr: sp.Expr) -> str:
        if _is_python_int(expr.base) and _is_python_int(expr.exp) and not expr.exp.is_positive:
            return self.call("mp.power", *expr.args)  # Python would make it a double
        return super()._emit_Pow(expr)

    def _emit_Mul(self, expr: sp.Expr) -> str:
        numerator, denominator = sp.fraction(expr)
        if denominator != 1 and _is_python_int(numerator) and _is_python_int(denominator):
            return self.call("mp.fdiv", numerator, denominator)
        return super()._emit_Mul(expr)

    def product(self, expression: sp.Expr) -> str:
        return str(self.doprint(expression))

    guarded = product  # mpmath's exponents have no bounds


def _is_python_int(expression: sp.Expr) -> bool:
    whole = {
        symbol: sp.Dummy(integer=True) for symbol in expression.free_symbols if symbol.name in _MAY_BE_INT
    }
    return not expression.atoms(sp.Function) and bool(expression.subs(whole).is_integer)
