"""Functions that the results are written in, beyond SymPy's own."""

from collections.abc import Sequence
from functools import lru_cache
from math import comb
from typing import Any

import sympy as sp

from .algebra.repeated import Hyper as Hyper
from .algebra.repeated import MeijerG as MeijerG

UNKNOWN = sp.Symbol("s", nonnegative=True)  # of SmallestRoot and Supremum


class GammaP(sp.Function):
    """The regularised lower incomplete gamma function P(a, x)."""

    is_positive = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        a, x = self.args
        return x ** (a - 1) * sp.exp(-x) / sp.gamma(a) if argindex == 2 else -GammaPFall(a, x)

    @classmethod
    def eval(cls, a: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        return {sp.S.Zero: sp.S.Zero, sp.oo: sp.S.One}.get(x, sp.S.One if a == 0 else None)

    def _eval_rewrite_as_lowergamma(self, a: sp.Expr, x: sp.Expr, **_: Any) -> sp.Expr:
        return sp.lowergamma(a, x) / sp.gamma(a)

    def _mpmathcode(self, printer: Any) -> str:
        return f"({printer._print(self.rewrite(sp.lowergamma))})"

    _numpycode = _mpmathcode

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if not self.is_number:
            return None
        a, x = (argument._evalf(prec + 10) for argument in self.args)
        return (sp.lowergamma(a, x) / sp.gamma(a))._evalf(prec)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(printer, "P", self.args, exp)


class GammaPFall(sp.Function):
    """Minus the derivative of P(a, x) in a."""

    is_positive = True

    @classmethod
    def eval(cls, a: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        return sp.expint(1, x) if a == 0 else None


class GammaQ(sp.Function):
    """1 - P(a, x)."""


class InverseGammaP(sp.Function):
    """The x at which P(a, x) = p."""

    is_positive = True

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(printer, "P^{-1}", self.args, exp)


class InverseGammaQ(sp.Function):
    """The x at which 1 - P(a, x) = q."""


class Expm1Over(sp.Function):
    """(exp(c w) - 1) / c, continued to c = 0."""

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return sp.exp(sp.Mul(*self.args)) if argindex == 2 else Expm1OverSlope(*self.args)


class Expm1OverSlope(sp.Function):
    """The derivative of Expm1Over(c, w) in c."""


class Exprel(sp.Function):
    """(exp(x) - 1) / x, continued to x = 0."""

    is_positive = True


class LogRatio(sp.Function):
    """log(1 + x), as LogRatio(x, 1 + x): each argument has its own digits where it is small."""


class LogMixture(sp.Function):
    """log(1 - s + s exp(w)), as LogMixture(s, w)."""

    is_real = True


class LogBesselK(sp.Function):
    """log K(order, x), continued from x > 0 into the right half-plane."""

    is_real = True


class LogPowerBesselK(sp.Function):
    """log(x**order K(order, x)) for x >= 0, with its limit at 0."""

    is_extended_real = True

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.doit()))

    _latex = _sympystr

    def doit(self, **_: Any) -> sp.Expr:
        order, x = self.args
        if x.is_zero:
            return sp.Piecewise((sp.log(2 ** (order - 1) * sp.gamma(order)), order > 0), (sp.oo, True))
        x = x.replace(sp.Abs, lambda e: sp.sqrt(e**2))
        return sp.log(x**order * sp.besselk(order, x))


class LogBesselRatio(sp.Function):
    """log K(order, x exp(s)) - log K(order, x) - order s, as LogBesselRatio(order, x, s)."""

    is_real = True


class LogGammaRatio(sp.Function):
    """loggamma(x + shift) - loggamma(x), as LogGammaRatio(x, shift)."""

    is_real = True


class LogAdd(sp.Function):
    """log(exp(a) + exp(b))."""


class LogOneMinusExp(sp.Function):
    """log(1 - exp(-x)), as a function of log x."""


class LogPositive(sp.Function):
    """log x, for Re x > 0."""


class LogScaledBesselI(sp.Function):
    """log I(order, x) - x, as a function of the order and log x."""


class LogScaledBesselK(sp.Function):
    """log K(order, x) + x, as a function of the order and log x."""


class LogScaledErfc(sp.Function):
    """log erfc(x) + x**2, as a function of log x."""


class FirstSingularity(sp.Function):
    """The depth down to which an exponent is finite on the real axis, as FirstSingularity(Lambda(u, exponent))."""

    def _sympystr(self, printer: Any) -> str:
        return f"(the least d >= 0 with {printer._print(self.args[0].expr)} singular at u = -d)"

    def _latex(self, printer: Any) -> str:
        return rf"\inf \{{d \ge 0 : {printer._print(self.args[0].expr)} \text{{ is singular at }} u = -d\}}"


@lru_cache(maxsize=2)
def word_counts(j: int, n: int) -> tuple[int, ...]:
    """Words(k, j, n) for each k. With T the truncated series, (T**j)' = j T**j - j T**(j-1) x**(n-1) / (n-1)!."""
    if j == 0:
        return (1,)
    shifted = (0,) * (n - 1) + word_counts(j - 1, n)
    counts = [1]
    for k in range(j * (n - 1)):
        counts.append(j * (counts[k] - comb(k, n - 1) * shifted[k]))
    return tuple(counts)


class Words(sp.Function):
    """k! times the coefficient of x**k in (1 + x + ... + x**(n-1) / (n-1)!)**j, as Words(k, j, n)."""

    @classmethod
    def eval(cls, k: sp.Expr, j: sp.Expr, n: sp.Expr) -> sp.Expr | None:
        if not all(argument.is_Integer for argument in (k, j, n)):
            return None
        return sp.Integer(word_counts(int(j), int(n))[k] if 0 <= k <= j * (n - 1) else 0)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(printer, "N", self.args, exp)


class Bell(sp.Function):
    """The partial Bell polynomial in f(1), f(2) and so on, as Bell(m, k, Symbol("f"))."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        order, parts, name = self.args
        values = ", ".join(printer._print(sp.Function(name.name)(i)) for i in (1, 2))
        return rf"B_{{{printer._print(order)}, {printer._print(parts)}}}\!\left({values}, \ldots\right)"


class Expectation(sp.Function):
    """The mean of an expression over the multiplier V."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return rf"\mathrm{{E}}\left[{printer._print(self.args[0])}\right]" + (f"^{{{exp}}}" if exp else "")

    def _sympystr(self, printer: Any) -> str:
        return f"E[{printer._print(self.args[0])}]"


class ByDegree(Expectation):
    """The derivative of that mean in the degree n."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return rf"\partial_n {super()._latex(printer, exp)}"

    def _sympystr(self, printer: Any) -> str:
        return f"d/dn {super()._sympystr(printer)}"


def polynomial(coefficients: Sequence[sp.Expr]) -> sp.Expr:
    """In the unknown s, lowest coefficient first."""
    return sp.Add(*(coefficient * UNKNOWN**power for power, coefficient in enumerate(coefficients)))


class SmallestRoot(sp.Function):
    """The smallest root at or above zero of the polynomial with these coefficients, lowest first."""

    def _sympystr(self, printer: Any) -> str:
        return f"the least s >= 0 with {printer._print(polynomial(self.args))} = 0"


class Supremum(sp.Function):
    """The supremum over s >= 0 of a ratio of polynomials of equal degree: all coefficients, numerator first."""

    @property
    def ratio(self) -> sp.Expr:
        half = len(self.args) // 2
        return polynomial(self.args[:half]) / polynomial(self.args[half:])

    def _sympystr(self, printer: Any) -> str:
        return f"the supremum over s >= 0 of {printer._print(sp.factor(self.ratio))}"

    def _latex(self, printer: Any) -> str:
        return rf"\sup_{{s \ge 0}} {printer._print(sp.factor(self.ratio))}"


def _applied(printer: Any, name: str, arguments: tuple[sp.Expr, ...], exponent: str | None) -> str:
    text = rf"{name}\left({', '.join(map(printer._print, arguments))}\right)"
    return f"{text}^{{{exponent}}}" if exponent else text
