"""The pFq and G functions with repeated parameters, whose number may be the symbol n."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.printing.pretty.stringpict import prettyForm


class Repeated(sp.Expr):
    """A function with two lists of parameters, each a (value, multiplicity)."""

    is_commutative = True

    @classmethod
    def of(cls, upper: Mapping[sp.Expr, sp.Expr], lower: Mapping[sp.Expr, sp.Expr], x: sp.Expr) -> sp.Expr:
        return cls(*(sp.Tuple(*sorted(side.items(), key=sp.default_sort_key)) for side in (upper, lower)), x)

    def written_out(self) -> list[list[sp.Expr]] | None:
        """Both lists in full, once the multiplicities are numbers."""
        counts = [count for side in self.args[:2] for _, count in side]
        if not all(count.is_Number for count in counts):
            return None
        for count in counts:
            if count < 0 or count % 1:
                raise ValueError(f"this form repeats a parameter {count} times; it needs a whole n")
        return [[value for value, count in side for _ in range(int(count))] for side in self.args[:2]]

    def doit(self, **_: Any) -> sp.Expr:
        lists = self.written_out()
        return self._in_sympy(*lists) if lists else self

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return self.doit()._eval_evalf(prec) if self.written_out() else None

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr | None:
        if self.args[0].has(symbol) or self.args[1].has(symbol):
            return None
        return self._slope() * self.args[2].diff(symbol)

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: Any = None, cdir: int = 0) -> sp.Expr:
        """Taylor's series, about a point where the function is regular."""
        start = self.args[2].subs(x, 0)
        if start.has(sp.zoo, sp.oo, -sp.oo, sp.nan) or start == self._singular_at:
            raise sp.PoleError(f"give n a value to expand {self} about a singular point")
        terms = (self.diff(x, i).subs(x, 0) * x**i / sp.factorial(i) for i in range(int(sp.ceiling(n))))
        return sp.Add(*terms) + sp.Order(x**n, x)

    def _eval_as_leading_term(self, x: sp.Symbol, logx: Any = None, cdir: int = 0) -> sp.Expr:
        return self._eval_nseries(x, 1).removeO()

    def _counts(self, printer: Any) -> list[Any]:
        return [printer._print(sp.Add(*(count for _, count in side))) for side in self.args[:2]]

    def _lists(self, printer: Any) -> list[str]:
        def entry(value: sp.Expr, count: sp.Expr) -> str:
            text = printer._print(value)
            if count.is_Integer and count <= 3:
                return ", ".join([text] * count)
            return rf"\underbrace{{{text}, \ldots, {text}}}_{{{printer._print(count)}}}"

        return [", ".join(entry(*pair) for pair in side if pair[1] != 0) for side in self.args[:2]]

    def _parameters(self) -> str:
        def entry(value: sp.Expr, count: sp.Expr) -> str:
            return str(value) + ("" if count == 1 else f" ({count} times)")

        return "; ".join(", ".join(entry(*pair) for pair in side) for side in self.args[:2])

    def _sympystr(self, printer: Any) -> str:
        return f"{type(self).__name__}({self._parameters()}; {printer._print(self.args[2])})"

    def _pretty(self, printer: Any) -> prettyForm:
        inside = prettyForm(*printer._print(self.args[2]).left(self._parameters() + "; "))
        return prettyForm(*prettyForm(*inside.parens()).left(self._letter), binding=prettyForm.FUNC)

    def _mpmathcode(self, printer: Any) -> str:
        """For lambdify. A list refuses to be repeated a fractional number of times."""

        def entry(value: sp.Expr, count: sp.Expr) -> str:
            times = printer._print(count)
            return f"*[{printer._print(value)}] * (int({times}) if ({times}) % 1 == 0 else {times})"

        upper, lower = ("[" + ", ".join(entry(*pair) for pair in side) + "]" for side in self.args[:2])
        name, lists = self._in_mpmath(upper, lower)
        return f"{printer._module_format('mpmath.' + name)}({lists}, {printer._print(self.args[2])})"

    _numpycode = _pythoncode = _lambdacode = _mpmathcode


class Hyper(Repeated):
    """The generalised hypergeometric function pFq(upper; lower; x)."""

    _letter, _singular_at = "F", 1

    def _in_sympy(self, upper: list[sp.Expr], lower: list[sp.Expr]) -> sp.Expr:
        return sp.hyper(upper, lower, self.args[2]) if self.args[2] != 0 else sp.S.One

    def _in_mpmath(self, upper: str, lower: str) -> tuple[str, str]:
        return "hyper", f"{upper}, {lower}"

    def _slope(self) -> sp.Expr:
        above, below = (sp.Mul(*(value**count for value, count in side)) for side in self.args[:2])
        raised = (sp.Tuple(*((value + 1, count) for value, count in side)) for side in self.args[:2])
        return above / below * self.func(*raised, self.args[2])

    def _latex(self, printer: Any) -> str:
        (upper, lower), (p, q) = self._lists(printer), self._counts(printer)
        return rf"{{}}_{{{p}}}F_{{{q}}}\left({upper}; {lower}; {printer._print(self.args[2])}\right)"


class MeijerG(Repeated):
    """Meijer's G with orders (q, 0; p, q): the inverse Mellin transform of Gamma(lower + s) / Gamma(upper + s)."""

    _letter, _singular_at = "G", 0

    def _in_sympy(self, upper: list[sp.Expr], lower: list[sp.Expr]) -> sp.Expr:
        return sp.meijerg([], upper, lower, [], self.args[2])

    def _in_mpmath(self, upper: str, lower: str) -> tuple[str, str]:
        return "meijerg", f"[[], {upper}], [{lower}, []]"

    def _slope(self) -> sp.Expr:
        """x d/dx multiplies the Mellin transform by -s, which is -Gamma(s + 1) / Gamma(s)."""
        upper, lower, x = self.args
        return -self.func(upper + sp.Tuple((0, 1)), lower + sp.Tuple((1, 1)), x) / x

    def _latex(self, printer: Any) -> str:
        (upper, lower), (p, q) = self._lists(printer), self._counts(printer)
        lists = rf"\begin{{matrix}} {upper} \\ {lower} \end{{matrix}}"
        return rf"G^{{{q}, 0}}_{{{p}, {q}}}\left({lists} \;\middle|\; {printer._print(self.args[2])}\right)"


class _BecomesSympy(Repeated):
    """Turns into SymPy's own function as soon as n is a number. The records' heads must not, for the printers."""

    def __new__(cls, *arguments: sp.Basic) -> sp.Expr:
        function = super().__new__(cls, *arguments)
        return sp.S.One if isinstance(function, Hyper) and arguments[2] == 0 else function.doit()


class RepeatedHyper(_BecomesSympy, Hyper):
    """What users get for a Hyper whose length depends on a symbol."""


class RepeatedMeijerG(_BecomesSympy, MeijerG):
    """What users get for a MeijerG whose length depends on a symbol."""
