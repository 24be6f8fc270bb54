"""An exponent rewritten so that principal values give its analytic continuation, and doubles do not overflow.

As written, log(cosh(sqrt(2 u))) jumps by 2 pi i again and again up the imaginary axis. Whatever grows or turns
without bound is therefore taken out as an exponential, whose logarithm is plain.
"""

from dataclasses import dataclass
from itertools import permutations

import sympy as sp

from ..algebra.stability import stabilise
from ..functions import LogBesselK, LogGammaRatio
from ..symbols import u, x
from .probing import Values

Split = tuple[sp.Expr, sp.Expr]  # mantissa * exp(growth)

_AS_QUOTIENTS = {
    sp.tanh: lambda e: sp.sinh(e) / sp.cosh(e),
    sp.coth: lambda e: sp.cosh(e) / sp.sinh(e),
    sp.sech: lambda e: 1 / sp.cosh(e),
    sp.csch: lambda e: 1 / sp.sinh(e),
    sp.tan: lambda e: sp.sin(e) / sp.cos(e),
    sp.cot: lambda e: sp.cos(e) / sp.sin(e),
    sp.acot: lambda e: sp.atan(1 / e),
    sp.acoth: lambda e: sp.atanh(1 / e),
}


@dataclass(frozen=True)
class _Rewriting:
    values: Values  # at which signs and sizes are judged
    everywhere: bool  # or only within logarithms and roots

    def _number(self, part: sp.Expr, point: int = 1) -> sp.Expr:
        part = part.replace(LogBesselK, lambda *arguments: sp.log(sp.besselk(*arguments)))
        return sp.re(
            part.xreplace({s: sp.Float(e, 30) for s, e in {**self.values, u: point}.items()}).evalf()
        )

    def whole(self, part: sp.Expr) -> sp.Expr:
        if not part.has(u) or part == u:
            return part
        is_root = part.is_Pow and not part.exp.is_Integer
        if isinstance(part, sp.log):
            mantissa, growth = self.split(part.args[0])
            return growth + sp.Add(*(power * sp.log(base) for base, power in self._factors(mantissa)))
        if is_root or (self.everywhere and (part.is_Mul or part.is_Pow or isinstance(part, sp.gamma))):
            mantissa, growth = self.split(part)
            return mantissa * sp.exp(growth)
        return part.func(*map(self.whole, part.args))

    def _factors(self, product: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        """Positive bases with their powers. The logarithm of a product jumps where its factors' do not."""
        found = []
        for factor in sp.Mul.make_args(product):
            base, power = factor.as_base_exp()
            is_compound = base.is_Add and base.is_rational_function(u) and base.diff(u).has(u)
            if base.is_Mul or (is_compound and not sp.factor(base).is_Add):
                inner = self._factors(base if base.is_Mul else sp.factor(base))
                found += [(each, power * times) for each, times in inner]
            else:
                found.append((-base if self._number(base) < 0 else base, power))
        return found

    def split(self, part: sp.Expr) -> Split:
        if not part.has(u) or part == u:
            return part, sp.S.Zero
        if part.is_Mul:
            mantissas, growths = zip(*map(self.split, part.args), strict=True)
            return sp.Mul(*mantissas), sp.Add(*growths)
        if part.is_Add:
            terms = [self.split(term) for term in part.args]
            top = max((growth for _, growth in terms), key=lambda growth: self._number(growth, 10**6))
            return sp.Add(*(each * sp.exp(sp.expand_mul(growth - top)) for each, growth in terms)), top
        if isinstance(part, sp.exp) or (part.is_Pow and part.exp.has(u)):
            base, power = part.as_base_exp()
            return sp.S.One, self.whole(power) * self.whole(sp.log(base))
        if part.is_Pow:
            mantissa, growth = self.split(part.base)
            factors = [(mantissa, 1)] if part.exp.is_Integer else self._factors(mantissa)
            return sp.Mul(*(base ** (power * part.exp) for base, power in factors)), growth * part.exp
        if isinstance(part, sp.cosh | sp.sinh):
            inner, odd = self.whole(part.args[0]), -1 if isinstance(part, sp.sinh) else 1
            sign = -1 if self._number(inner, 10**6) < 0 else 1
            return (odd if sign < 0 else 1) * (1 + odd * sp.exp(-2 * sign * inner)) / 2, sign * inner
        if isinstance(part, sp.gamma):
            return sp.S.One, sp.loggamma(self.whole(part.args[0]))
        return self.whole(part), sp.S.Zero


def _in_quotients(exponent: sp.Expr) -> sp.Expr:
    return exponent.replace(
        lambda e: e.func in _AS_QUOTIENTS and e.has(u), lambda e: _AS_QUOTIENTS[e.func](*e.args)
    )


def continued(exponent: sp.Expr, values: Values, *, everywhere: bool = False) -> sp.Expr:
    """The same for u > 0, in SymPy's own functions."""
    return _Rewriting(values, everywhere).whole(_in_quotients(exponent))


def for_evaluation(exponent: sp.Expr, values: Values) -> sp.Expr:
    """The same in the evaluators' functions."""
    exponent = exponent.replace(
        lambda e: isinstance(e, sp.besselk) and e.has(u), lambda e: sp.exp(LogBesselK(*e.args))
    )
    formula = continued(exponent, values, everywhere=True).replace(lambda e: e.is_Add, _with_gamma_ratios)
    return stabilise(formula.subs(u, x)).subs(x, u)


def _with_gamma_ratios(total: sp.Expr) -> sp.Expr:
    """Far out, two loggammas whose arguments differ by a constant all but cancel."""
    terms = {term.as_independent(u, as_Add=False)[::-1] for term in total.args}
    gammas = sorted((term for term in terms if isinstance(term[0], sp.loggamma)), key=sp.default_sort_key)
    for (first, weight), (second, other) in permutations(gammas, 2):
        shift = sp.expand(first.args[0] - second.args[0])
        if weight + other == 0 and not shift.has(u) and not shift.could_extract_minus_sign():
            rest = total - weight * first - other * second + weight * LogGammaRatio(second.args[0], shift)
            return _with_gamma_ratios(rest) if rest.is_Add else rest
    return total


def singular_arguments(exponent: sp.Expr) -> dict[sp.Expr, bool]:
    """What must not vanish if the exponent is to be analytic, and whether it must keep off the negative axis too."""
    found: dict[sp.Expr, bool] = {}
    for part in (each for each in exponent.atoms(sp.Pow, sp.Function) if each.has(u)):
        inner = part.base if part.is_Pow else part.args[-1]
        if part.is_Pow and part.exp.is_Integer:
            found |= {inner: found.get(inner, False)} if part.exp < 0 else {}
        elif isinstance(part, sp.asin | sp.acos | sp.atanh):
            found |= {1 - inner: True, 1 + inner: True}
        elif isinstance(part, sp.atan | sp.asinh):
            found |= {1 + sp.I * inner: True, 1 - sp.I * inner: True}
        elif not isinstance(part, sp.exp | sp.sin | sp.cos | sp.sinh | sp.cosh | sp.erf | sp.erfc):
            shifted = {sp.acosh: inner - 1, sp.LambertW: inner + sp.exp(-1), sp.polylog: 1 - inner}
            found[shifted.get(part.func, inner)] = True
    return {inner: cut for inner, cut in sorted(found.items(), key=sp.default_sort_key) if inner.has(u)}
