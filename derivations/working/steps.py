"""The steps of a derivation."""

from dataclasses import dataclass

import sympy as sp

from ..evaluation.plain import plain
from .typeset import latex_of, markdown


@dataclass(frozen=True)
class Step:
    """In a notebook it displays as mathematics.

    Attributes:
        text: what is done.
        equation: an unevaluated Eq, from what SymPy was given to what it found. It holds throughout the domain,
            unless the text says where.
        name: what both sides stand for, if anything; it is displayed in front of them.
    """

    text: str
    equation: sp.Eq
    name: sp.Expr | None = None

    @property
    def _sides(self) -> list[sp.Expr]:
        return [*([] if self.name is None else [self.name]), *self.equation.args]

    def latex(self) -> str:
        *first, last = map(latex_of, self._sides)
        if sum(sp.count_ops(side) for side in self._sides) <= _ONE_LINE:
            return " = ".join([*first, last])
        return rf"\begin{{aligned}} {' &= '.join(first) if first[1:] else '& ' + first[0]} \\ &= {last} \end{{aligned}}"

    def _repr_markdown_(self) -> str:
        return f"{markdown(self.text)}\n\n$${self.latex()}$$"

    def __str__(self) -> str:
        return "\n".join(
            [self.text, "    " + "\n      = ".join(sp.sstr(side, order=None) for side in self._sides)]
        )


_ONE_LINE = 34  # operations


class Derivation(tuple[Step, ...]):
    """The steps in order. It prints, and displays in a notebook, as a numbered list."""

    def _repr_markdown_(self) -> str:
        return "\n\n".join(f"**{i}.** {each._repr_markdown_()}" for i, each in enumerate(self, 1))

    def __str__(self) -> str:
        return "\n".join(f"{i}. {each}" for i, each in enumerate(self, 1))


def step(text: str, given: sp.Expr, found: sp.Expr, name: sp.Expr | None = None) -> Step:
    return Step(text, sp.Eq(plain(sp.S(given)), plain(sp.S(found)), evaluate=False), name)


def product(*factors: sp.Expr) -> sp.Expr:
    """Left as it is written."""
    return sp.Mul(*(plain(factor) for factor in factors if factor != 1), evaluate=False)


def quotient(above: sp.Expr, below: sp.Expr) -> sp.Expr:
    """Left as it is written."""
    return sp.Mul(plain(above), sp.Pow(plain(below), -1, evaluate=False), evaluate=False)


def derivative_at_zero(expression: sp.Expr, variable: sp.Symbol, order: sp.Expr) -> sp.Expr:
    return sp.Subs(sp.Derivative(expression, (variable, order)), variable, 0)
