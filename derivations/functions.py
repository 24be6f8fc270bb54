"""Functions that the results are written in, beyond SymPy's own."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp


class GammaP(sp.Function):
    """The regularised lower incomplete gamma function P(a, x)."""

    is_positive = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        a, x = self.args
        return x ** (a - 1) * sp.exp(-x) / sp.gamma(a) if argindex == 2 else super().fdiff(argindex)

    @classmethod
    def eval(cls, a: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        return {sp.S.Zero: sp.S.Zero, sp.oo: sp.S.One}.get(x)

    def _eval_rewrite_as_lowergamma(self, a: sp.Expr, x: sp.Expr, **_: Any) -> sp.Expr:
        return sp.lowergamma(a, x) / sp.gamma(a)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(printer, "P", self.args, exp)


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


class LogBesselRatio(sp.Function):
    """log K(order, x exp(s)) - log K(order, x) - order s, as LogBesselRatio(order, x, s)."""

    is_real = True


@lru_cache(maxsize=4)
def _truncated_exponential_power(j: sp.Integer, n: sp.Integer) -> sp.Poly:
    return sp.Poly([1 / sp.factorial(i) for i in reversed(range(n))], sp.Dummy()) ** j


class Words(sp.Function):
    """k! times the coefficient of x**k in (1 + x + ... + x**(n-1) / (n-1)!)**j, as Words(k, j, n)."""

    @classmethod
    def eval(cls, k: sp.Expr, j: sp.Expr, n: sp.Expr) -> sp.Expr | None:
        if not all(argument.is_Integer for argument in (k, j, n)):
            return None
        return _truncated_exponential_power(j, n).nth(k) * sp.factorial(k)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(printer, "N", self.args, exp)


class Expectation(sp.Function):
    """The mean of an expression over the multiplier V."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return rf"\mathrm{{E}}\left[{printer._print(self.args[0])}\right]" + (f"^{{{exp}}}" if exp else "")

    def _sympystr(self, printer: Any) -> str:
        return f"E[{printer._print(self.args[0])}]"


class SmallestRoot(sp.Function):
    """The smallest root at or above zero of the polynomial with these coefficients, lowest first."""


class Supremum(sp.Function):
    """The supremum over x >= 0 of a ratio of polynomials of equal degree: all coefficients, numerator first."""


class _Repeated(sp.Expr):
    """A function with two lists of parameters, each a (value, multiplicity); a multiplicity may be n."""

    is_commutative = True

    @classmethod
    def of(cls, upper: Mapping[sp.Expr, sp.Expr], lower: Mapping[sp.Expr, sp.Expr], x: sp.Expr) -> sp.Expr:
        return cls(*(sp.Tuple(*sorted(side.items(), key=sp.default_sort_key)) for side in (upper, lower)), x)

    def written_out(self) -> list[list[sp.Expr]] | None:
        """Both lists in full, once the multiplicities are numbers."""
        if not all(count.is_Integer for side in self.args[:2] for _, count in side):
            return None
        return [[value for value, count in side for _ in range(count)] for side in self.args[:2]]

    def _counts(self, printer: Any) -> list[str]:
        return [printer._print(sp.Add(*(count for _, count in side))) for side in self.args[:2]]

    def _lists(self, printer: Any) -> list[str]:
        def entry(value: sp.Expr, count: sp.Expr) -> str:
            text = printer._print(value)
            return (
                text if count == 1 else rf"\underbrace{{{text}, \ldots, {text}}}_{{{printer._print(count)}}}"
            )

        return [", ".join(entry(*pair) for pair in side) for side in self.args[:2]]

    def _sympystr(self, printer: Any) -> str:
        def entry(value: sp.Expr, count: sp.Expr) -> str:
            return printer._print(value) + ("" if count == 1 else f" ({printer._print(count)} times)")

        lists = "; ".join(", ".join(entry(*pair) for pair in side) for side in self.args[:2])
        return f"{type(self).__name__}({lists}; {printer._print(self.args[2])})"


class Hyper(_Repeated):
    """The generalised hypergeometric function pFq(upper; lower; x)."""

    def doit(self, **_: Any) -> sp.Expr:
        lists = self.written_out()
        return sp.hyper(*lists, self.args[2]) if lists else self

    def _latex(self, printer: Any) -> str:
        (upper, lower), (p, q) = self._lists(printer), self._counts(printer)
        return rf"{{}}_{{{p}}}F_{{{q}}}\left({upper}; {lower}; {printer._print(self.args[2])}\right)"


class MeijerG(_Repeated):
    """Meijer's G with orders (q, 0; p, q): the inverse Mellin transform of Gamma(lower + s) / Gamma(upper + s)."""

    def doit(self, **_: Any) -> sp.Expr:
        lists = self.written_out()
        return sp.meijerg([], lists[0], lists[1], [], self.args[2]) if lists else self

    def _latex(self, printer: Any) -> str:
        (upper, lower), (p, q) = self._lists(printer), self._counts(printer)
        return rf"G^{{{q}, 0}}_{{{p}, {q}}}\left({upper}; {lower}; {printer._print(self.args[2])}\right)"


def _applied(printer: Any, name: str, arguments: tuple[sp.Expr, ...], exponent: str | None) -> str:
    text = rf"{name}\left({', '.join(map(printer._print, arguments))}\right)"
    return f"{text}^{{{exponent}}}" if exponent else text
