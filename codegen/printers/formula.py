"""An exponent's own formula, printed so that the evaluators can look into it as it runs."""

from typing import ClassVar

import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from derivations.symbols import u

from .mpmath import MpmathPrinter
from .numpy import NumPyPrinter

_SAME_NAME = (
    "exp",
    "log",
    "log1p",
    "acosh",
    "asinh",
    "atan",
    "asin",
    "acos",
    "atanh",
    "loggamma",
    "besseli",
    "expint",
)
_SAME_NAME_TOO = (
    "erf",
    "erfc",
    "sin",
    "cos",
    "sinh",
    "cosh",
    "polygamma",
    "uppergamma",
    "lowergamma",
    "polylog",
    "zeta",
)
_WATCHED = {name: name for name in _SAME_NAME + _SAME_NAME_TOO}
_WATCHED |= {"LogGammaRatio": "log_gamma_ratio", "LogBesselK": "log_besselk", "LambertW": "lambertw"}


class WatchedPrinter(MpmathPrinter):
    """Whatever can be singular goes through `watch`."""

    functions: ClassVar[dict[str, str]] = {
        **MpmathPrinter.functions,
        **{name: f"watch.{method}" for name, method in _WATCHED.items()},
        "sqrt": "watch.sqrt",
        "besselk": "mp.besselk",
    }

    def _emit_Pow(self, expr: sp.Expr) -> str:
        base, power = expr.args
        if not base.has(u) or base == u or abs(power) == sp.S.Half or (power.is_Integer and power > 0):
            return super()._emit_Pow(expr)
        watched = self.call("watch.nonzero", base)
        return (
            f"1 / {watched}" if power == -1 else f"{watched} ** {self.parenthesize(power, PRECEDENCE['Pow'])}"
        )

    def _emit_Mul(self, expr: sp.Expr) -> str:
        """SymPy would print a denominator without its power."""
        below = {
            f: sp.Function("watch.nonzero")(f.base) ** f.exp
            for f in expr.args
            if f.is_Pow and f.base.is_Add and f.base.has(u) and f.exp.is_Integer and f.exp < 0
        }
        self.callables.add("watch.nonzero")
        return super()._emit_Mul(sp.Mul(*(below.get(f, f) for f in expr.args)) if below else expr)


class RoundedPrinter(NumPyPrinter):
    """Whatever can cancel goes through `rounding`."""

    functions: ClassVar[dict[str, str]] = {
        **{name: code for name, code in NumPyPrinter.functions.items() if name not in ("polylog", "expint")},
        "log1p": "rounding.log1p",
        "LogGammaRatio": "log_gamma_ratio",
        "LambertW": "special.lambertw",
        "besselk": "special.kv",
        "besseli": "special.iv",
    }

    def _emit_Add(self, expr: sp.Expr) -> str:
        return self.call("rounding.add", *expr.as_ordered_terms())

    def _emit_polygamma(self, expr: sp.Expr) -> str:
        if expr.args[0] != 0:
            raise self.refusal("polygamma")
        return self.call("special.digamma", expr.args[1])
