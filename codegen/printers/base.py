"""What printing Python has in common across back ends."""

from collections.abc import Iterable
from typing import ClassVar

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from derivations import DefinitionError
from derivations.functions import Hyper
from derivations.symbols import u, z

# Functions that each back end's helpers supply under the same name.
HELPERS = {
    "expm1": "expm1",
    "log1p": "log1p",
    "Expm1Over": "expm1_over",
    "Expm1OverSlope": "expm1_over_slope",
    "Exprel": "exprel",
    "InverseGammaP": "inverse_gamma_p",
    "InverseGammaQ": "inverse_gamma_q",
    "LogRatio": "log_ratio",
    "LogMixture": "log_mixture",
    "LogBesselK": "log_besselk",
    "LogPowerBesselK": "log_power_besselk",
    "LogBesselRatio": "log_besselk_ratio",
    "LogAdd": "log_add",
    "LogOneMinusExp": "log_one_minus_exp",
    "LogPositive": "log_positive",
    "LogScaledBesselI": "log_scaled_besseli",
    "LogScaledBesselK": "log_scaled_besselk",
    "LogScaledErfc": "log_scaled_erfc",
    "polylog": "polylog",
    "expint": "expint",
    "sign": "sign",
    "Abs": "abs",
    "Max": "max",
    "Min": "min",
}


class PythonPrinter(StrPrinter):
    """Prints only what it knows, so that nothing else can reach the generated code."""

    backend: ClassVar[str]
    functions: ClassVar[dict[str, str]]
    constants: ClassVar[dict[sp.Expr, str]]

    def __init__(self, callables: Iterable[str] = ()) -> None:
        super().__init__()
        self.callables = set(callables)

    def _print(self, expr: sp.Basic, **_: object) -> str:
        """Dispatch on our own methods alone: SymPy's would print any function by its name."""
        if not isinstance(expr, sp.Basic):
            return str(expr)
        name = type(expr).__name__
        if expr in self.constants:
            return self.constants[expr]
        if hasattr(self, f"_emit_{name}") and not isinstance(expr, AppliedUndef):
            return str(getattr(self, f"_emit_{name}")(expr))
        if isinstance(expr, AppliedUndef):
            return self._undefined(expr)
        if name in self.functions:
            return self.call(self.functions[name], *expr.args)
        if expr.is_Symbol or expr.is_Integer or expr.is_Relational:
            return str(super()._print(expr))
        if expr.is_Rational:
            return self.fraction(expr)
        raise self.refusal(name)

    def refusal(self, name: str) -> DefinitionError:
        names = ("besselk" if name == "LogBesselK" else name for name in self.functions)
        known = ", ".join(sorted(name for name in names if hasattr(sp, name)))
        return DefinitionError(
            f"the {self.backend} back end cannot print the function {name}; it knows {known}"
        )

    def call(self, function: str, *arguments: object) -> str:
        return f"{function}({', '.join(map(self._print, arguments))})"

    def condition(self, test: str) -> str:
        """A test of parameters, as a branch takes it."""
        return test

    def fraction(self, number: sp.Rational) -> str:
        return f"{number.p} / {number.q}"

    def _undefined(self, expr: sp.Expr) -> str:
        name = expr.func.__name__
        if name in self.callables or name == "C":
            return self.call(name, *expr.args)
        if name == "sup":
            return "largest_multiplier(n, kind)"
        if name == "f_V":
            return self.call("multiplier_density", *expr.args, "n", "kind")
        if name in ("rho", "log_rho"):
            return self.call(name, *expr.args, "kind")
        raise self.refusal(name)

    def _emit_Add(self, expr: sp.Expr) -> str:
        series = [term for term in expr.args if isinstance(term, Hyper)]
        if len(expr.args) == 2 and series and expr == series[0] - 1:
            return self._with_lists("hyperm1", series[0])
        terms = expr.as_ordered_terms()
        first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
        text = self._print(first)
        for term in terms:
            if term is not first:
                negative = term.could_extract_minus_sign()
                text += (" - " if negative else " + ") + self.parenthesize(
                    -term if negative else term, PRECEDENCE["Add"]
                )
        return text

    def _emit_Mul(self, expr: sp.Expr) -> str:
        return str(self._print_Mul(expr))

    def _emit_Pow(self, expr: sp.Expr) -> str:
        base, power = expr.args
        if power == sp.S.Half:
            return self.call(self.functions["sqrt"], base)
        if power == -1 or power == -sp.S.Half:
            return f"1 / {self.parenthesize(sp.Pow(base, -power), PRECEDENCE['Mul'])}"
        return (
            f"{self.parenthesize(base, PRECEDENCE['Pow'])} ** {self.parenthesize(power, PRECEDENCE['Pow'])}"
        )

    def _emit_Sum(self, expr: sp.Expr) -> str:
        loops = (
            f"for {index} in {self.call('range', *([first] if first != 0 else []), last + 1)}"
            for index, first, last in reversed(expr.limits)
        )
        return f"sum({self._print(expr.function)} {' '.join(loops)})"

    def _emit_Lambda(self, expr: sp.Expr) -> str:
        return f"lambda {', '.join(map(str, expr.variables))}: {self._print(expr.expr)}"

    def _emit_ceiling(self, expr: sp.Expr) -> str:
        numerator, denominator = expr.args[0].as_numer_denom()
        return f"({self._print(numerator + denominator - 1)}) // {self._print(denominator)}"

    def _emit_KroneckerDelta(self, expr: sp.Expr) -> str:
        return f"({self._print(expr.args[1])} == {self._print(expr.args[0])})"

    def _emit_Piecewise(self, expr: sp.Expr) -> str:
        (value, condition), (otherwise, _) = expr.args
        return f"({self._print(value)} if {self.condition(self._print(condition))} else {self._print(otherwise)})"

    def _emit_Expectation(self, expr: sp.Expr) -> str:
        point = "".join(f", {symbol}" for symbol in (u, z) if expr.has(symbol))
        method = "rough_average" if self.callables else "average"  # a user's function may jump
        return f"BY_KIND[kind].{method}(lambda V{point}: {self._print(expr.args[0])}, n{point})"

    def _emit_GammaP(self, expr: sp.Expr) -> str:
        return self._at_exp("gamma_p_at_exp", *expr.args)

    def _emit_GammaQ(self, expr: sp.Expr) -> str:
        return self._at_exp("gamma_q_at_exp", *expr.args)

    def _emit_GammaPFall(self, expr: sp.Expr) -> str:
        return self._at_exp("gamma_p_fall_at_exp", *expr.args)

    def _emit_polygamma(self, expr: sp.Expr) -> str:
        if expr.args[0] != 0 or "digamma" not in self.functions:
            raise self.refusal("polygamma")
        return self.call(self.functions["digamma"], expr.args[1])

    def _at_exp(self, function: str, a: sp.Expr, x: sp.Expr) -> str:
        if isinstance(x, sp.exp):  # the logarithm says which sheet a complex argument is on
            return self.call(function, a, x.args[0])
        return self.call(function.removesuffix("_at_exp"), a, x)

    def _emit_Hyper(self, expr: sp.Expr) -> str:
        return self._with_lists("hyper", expr)

    def _emit_MeijerG(self, expr: sp.Expr) -> str:
        return self._with_lists("meijer_g", expr)

    def _emit_LargeArgument(self, expr: sp.Expr) -> str:
        return self._with_lists("large_argument", expr)

    def _with_lists(self, function: str, expr: sp.Expr) -> str:
        def entry(value: sp.Expr, count: sp.Expr) -> str:
            text = self._print(value)
            return text if count == 1 else f"*[{text}] * {self.parenthesize(count, PRECEDENCE['Mul'])}"

        lists = ("[" + ", ".join(entry(*pair) for pair in side) + "]" for side in expr.args[:2])
        return self.call(function, *lists, *expr.args[2:4])

    def _list(self, items: Iterable[sp.Expr]) -> str:
        return "[" + ", ".join(map(self._print, items)) + "]"
