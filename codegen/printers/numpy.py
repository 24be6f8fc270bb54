"""The NumPy and SciPy back end."""

from functools import partial, reduce
from typing import ClassVar

import sympy as sp

from derivations.symbols import m, z

from .base import HELPERS, PythonPrinter

_FROM_NUMPY = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_FROM_SCIPY = ("gamma", "loggamma", "digamma", "erf", "erfc", "factorial")


class NumPyPrinter(PythonPrinter):
    backend = "NumPy"
    functions: ClassVar[dict[str, str]] = {
        **HELPERS,
        **{name: f"np.{name}" for name in _FROM_NUMPY},
        **{name: f"np.arc{name[1:]}" for name in ("atan", "asinh", "atanh", "asin", "acos", "acosh")},
        **{name: f"special.{name}" for name in _FROM_SCIPY},
        "binomial": "binomial",
    }
    constants: ClassVar[dict[sp.Expr, str]] = {
        sp.pi: "np.pi",
        sp.E: "np.e",
        sp.EulerGamma: "np.euler_gamma",
        sp.oo: "np.inf",
        -sp.oo: "-np.inf",
    }

    def condition(self, test: str) -> str:
        return f"uniformly({test})"

    def _emit_Max(self, expr: sp.Expr) -> str:
        return reduce(partial(self.call, "np.maximum"), expr.args)

    def _emit_Min(self, expr: sp.Expr) -> str:
        return reduce(partial(self.call, "np.minimum"), expr.args)

    def product(self, expression: sp.Expr) -> str:
        """A product of powers and gamma functions, which may leave the range of doubles on the way."""
        for total in (factor for factor in sp.Mul.make_args(expression) if _is_sum_of_powers(factor)):
            rest = sp.Mul(*(factor for factor in sp.Mul.make_args(expression) if factor != total))
            return "(" + " + ".join(self.product(rest * term) for term in total.as_ordered_terms()) + ")"
        factors = self._list(expression.as_ordered_factors())
        return f"product({factors}, logarithm=lambda: {self._print(_log_of(expression))})"

    @staticmethod
    def tamed(density: sp.Expr) -> sp.Expr:
        """A jump size to a power that may be large would overflow before its exponential tames it."""
        powers = (factor for factor in density.atoms(sp.Pow) if factor.base.has(z))
        if all(
            abs(f.exp) == 1 or (not f.exp.is_number and (f.base.diff(z) * f.exp).is_negative) for f in powers
        ):
            return density
        terms = sp.Add.make_args(sp.expand_mul(density, deep=False))
        return sp.Add(*(sp.exp(_log_of(term), evaluate=False) for term in terms))

    def _emit_Expectation(self, expr: sp.Expr) -> str:
        return super()._emit_Expectation(expr.func(self.tamed(expr.args[0])))

    def guarded(self, expression: sp.Expr) -> str:
        """An expression in moments of the multiplier, which must not have underflowed."""
        self.callables.add("representable")
        moments = expression.atoms(sp.Function("rho", positive=True))
        return str(self.doprint(expression.xreplace({e: sp.Function("representable")(e) for e in moments})))


def _is_sum_of_powers(factor: sp.Expr) -> bool:
    positive = factor.is_Add and not any(term.could_extract_minus_sign() for term in factor.args)
    return positive and any(power.exp.has(m) for power in factor.atoms(sp.Pow))


def _log_of(product: sp.Expr) -> sp.Expr:
    return sp.expand_log(sp.log(product), force=True).replace(sp.log, _logarithm)


def _logarithm(argument: sp.Expr) -> sp.Expr:
    if isinstance(argument, sp.gamma):
        return sp.loggamma(*argument.args)
    return sp.Function("log_rho")(*argument.args) if argument.func.__name__ == "rho" else sp.log(argument)
