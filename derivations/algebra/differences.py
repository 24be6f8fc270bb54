"""Functions of a variable on an interval, written so that floating point does not cancel at either end."""

from dataclasses import dataclass

import sympy as sp
from sympy.codegen.cfunctions import expm1

from ..functions import LogRatio
from .stability import stabilise

_VANISH_BY_CANCELLING = (sp.Add, sp.sin, sp.cos, sp.log)

# f(start + step) - f(start)
_RULES = {
    sp.sin: lambda start, step: 2 * sp.cos(start + step / 2) * sp.sin(step / 2),
    sp.cos: lambda start, step: -2 * sp.sin(start + step / 2) * sp.sin(step / 2),
    sp.tan: lambda start, step: sp.sin(step) / sp.cos(start) / sp.cos(start + step),
    sp.sinh: lambda start, step: 2 * sp.cosh(start + step / 2) * sp.sinh(step / 2),
    sp.cosh: lambda start, step: 2 * sp.sinh(start + step / 2) * sp.sinh(step / 2),
    sp.tanh: lambda start, step: sp.sinh(step) / sp.cosh(start) / sp.cosh(start + step),
    sp.atan: lambda start, step: sp.atan(step / (1 + start * (start + step))),
}


def is_negative(expression: sp.Expr) -> bool:
    """For an expression of one sign: tried where all its symbols are 1/2."""
    plain = expression.replace(LogRatio, lambda _, ratio: sp.log(ratio)).rewrite(sp.exp)
    return bool(sp.re(plain.subs(dict.fromkeys(plain.free_symbols, sp.S.Half)).evalf()).is_negative)


def is_finite(expression: sp.Expr) -> bool:
    return not expression.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


@dataclass(frozen=True)
class Place:
    """`variable` stands at `point`, somewhere between `ends`."""

    variable: sp.Symbol
    point: sp.Expr
    ends: tuple[sp.Expr, ...]

    def value(self, part: sp.Expr) -> sp.Expr:
        """Whatever vanishes at an end is taken as a change from there."""
        if part == self.variable or not part.has(self.variable):
            return stabilise(part.subs(self.variable, self.point))
        if isinstance(part, _VANISH_BY_CANCELLING):
            zeros = [end for end in self.ends if self._at(part, end) == 0]
            if len(zeros) == 2 and isinstance(part, sp.sin):
                return 2 * self.value(sp.sin(part.args[0] / 2)) * self.value(sp.cos(part.args[0] / 2))
            if zeros:
                return self.change(part, zeros[0])
        return part.func(*map(self.value, part.args))

    def change(self, part: sp.Expr, end: sp.Expr) -> sp.Expr:
        """The value less that at `end`."""
        if not part.has(self.variable):
            return sp.S.Zero
        if part == self.variable:
            return stabilise(sp.factor(self.point - end))
        if self._at(part, end) == 0 and not isinstance(part, _VANISH_BY_CANCELLING):
            return self.value(part)
        if end.is_infinite and not all(is_finite(self._at(argument, end)) for argument in part.args):
            inverted = part.subs(self.variable, 1 / self.variable).replace(lambda e: e.is_Add, sp.together)
            return Place(self.variable, 1 / self.point, ()).change(inverted, sp.S.Zero)
        if (
            end.is_finite
            and part.is_rational_function(self.variable)
            and self._at(part.diff(self.variable), end) == 0
        ):
            return self.value(
                sp.factor(part - self._at(part, end))
            )  # by the rules below, a double zero would cancel
        if (
            part.is_Mul
            and (joined := sp.powsimp(part, force=True)).count(sp.Pow) < part.count(sp.Pow)
            and end.is_finite
            and self._at(part.diff(self.variable), end) == 0
        ):
            return self.change(joined, end)
        if part.is_Add:
            return sp.Add(*(self.change(term, end) for term in part.args))
        if part.is_Mul:
            first, rest = part.as_two_terms()
            return self.change(first, end) * self.value(rest) + self._at(first, end) * self.change(rest, end)
        if part.is_Pow or isinstance(part, sp.exp):
            return self._change_of_power(part, end)
        if isinstance(part, sp.log):
            return self._log_ratio(part.args[0], end)
        if part.func in _RULES:
            return _RULES[part.func](self._at(part.args[0], end), self.change(part.args[0], end))
        return self.value(part) - self._at(part, end)

    def _change_of_power(self, power: sp.Expr, end: sp.Expr) -> sp.Expr:
        """From the larger of the two values, so that nothing overflows."""
        base, exponent = power.as_base_exp()
        growth = self.change(exponent * sp.log(base), end)
        if is_negative(growth):
            return self._at(power, end) * expm1(growth, evaluate=False)
        return -self.value(power) * expm1(-growth, evaluate=False)

    def _log_ratio(self, part: sp.Expr, end: sp.Expr) -> sp.Expr:
        before = self._at(part, end)
        return LogRatio(self.change(part, end) / before, self.value(part) / before)

    def _at(self, part: sp.Expr, end: sp.Expr) -> sp.Expr:
        return stabilise(
            sp.cancel(part.subs(self.variable, end)) if part.is_Add else part.subs(self.variable, end)
        )
