"""Formulas as a paper would set them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple

import sympy as sp
from sympy.printing.latex import LatexPrinter

from ..functions import UNKNOWN, Expectation, Hyper, MeijerG, SmallestRoot, polynomial

_SYMBOLS = {"lam": r"\lambda", "dt": r"\Delta", "direction": "d", "ratio": "q", "reach": "R"}
_SYMBOLS |= {"mean": r"{[\mathrm{M}]}", "variance": r"{[\mathrm{V}]}", "skewness": r"{[\mathrm{SK}]}"}
_SYMBOLS |= {
    "excess_kurtosis": r"{[\mathrm{EK}]}",
    "index": r"\beta",
    "up": r"\beta_{+}",
    "down": r"\beta_{-}",
}
_SYMBOLS |= {"gap": r"\varepsilon", "depth": r"\delta", "amplitude": "A", "scale": "B"}
_FUNCTIONS = {"exponent": r"\psi", "density": r"\ell_0", "function": "f", "cumulant": "K^{X}", "sup": r"\sup"}
_FUNCTIONS |= {"up": r"\psi_{+}", "down": r"\psi_{-}", "rho": r"\rho", "psi": r"\psi", "ell": r"\ell"}
_FUNCTIONS |= {"log_phi": r"\log \phi_t", "psi'": r"\psi'"}
_FUNCTIONS |= {"point": "u", "mu": r"\mu", "theta": r"\theta", "covariance": r"\Sigma", "own": r"\psi_{Z}"}
_PARTS = {"first": "1", "second": "2", "inner": "L", "clock": "T", "driver": "Z", "joint": "T, Z"}
_FUNCTIONS |= {name: rf"\psi_{{{part}}}" for name, part in _PARTS.items()}
_SYMBOLS |= {
    "inner": r"\beta_L",
    "clock": r"\beta_T",
    "speed": r"\kappa",
    "start": "y_0",
    "leverage": r"\eta",
}
_SIDES_OF_A_CUMULANT = {"up": "K^{+}", "down": "K^{-}"} | {
    name: f"K^{{{part}}}" for name, part in _PARTS.items()
}
_QUANTITIES = {
    "rho": r"\rho(m, n)",
    "log_rho": r"\log \rho(m, n)",
    "laplace": r"\phi_t(u)",
    "log_laplace": r"\log \phi_t(u)",
    "log_laplace_derivative": r"\partial_u^m \log \phi_t(u)",
    "log_laplace_small_u": r"\left[\log \phi_t(u)\right]_{u \to 0}^{(m)}",
    "log_laplace_large_u": r"\left[\log \phi_t(u)\right]_{u \to \infty}^{(m)}",
    "shifted_log_laplace": r"\log \phi_t(u_{*} + \varepsilon)",
    "cut_discontinuity": r"\mathrm{Im} \log \phi_t(u_{*} - \delta + i0)",
    "cumulant": "K_t(m)",
    "levy_density": r"\ell(z)",
    "abscissa": "u_{*}",
    "jump_rate": r"\nu(0, \infty)",
    "blumenthal_getoor": r"\beta",
    "gaussian_blumenthal_getoor": r"\beta_Y",
    "constant_blumenthal_getoor": r"\beta_Y",
    "time_changed_blumenthal_getoor": r"\beta_Y",
    "ou_log_laplace": r"\psi_{T, Z}(u, v)",
    "ou_log_laplace_n0": r"\psi_{T, Z}(u, v)",
    "ou_cumulant": "K^{T, Z}(m, k)",
    "gaussian_argument": "g(u)",
    "largest_multiplier": r"\sup V",
    "multiplier_density": "f_V(v)",
    "multiplier_quantile": "q_V(p)",
    "skewness_factor": r"\mathrm{SK}_n / \mathrm{SK}_0",
    "kurtosis_factor": r"\mathrm{EK}_n / \mathrm{EK}_0",
}
_BELOW_ONE = "c"  # so 1 - c is positive, and is written that way round


def _signed(term: sp.Expr) -> tuple[bool, sp.Expr]:
    """Whether a minus sign goes in front, and the rest, with brackets turned so as to need the fewest."""
    coefficient, factors = term.as_coeff_mul()
    if _is_as_written(term) or not coefficient.is_Rational:
        return False, term
    negative, powers = bool(coefficient < 0), [list(factor.as_base_exp()) for factor in factors]
    turnable = [power for power in powers if power[0].is_Add and power[1].is_Integer]
    mixed = []
    for power in turnable:
        signs = {_signed(part)[0] for part in power[0].args}
        constant, rest = power[0].as_coeff_Add()
        if signs == {True} or (str(rest) == _BELOW_ONE and constant <= -1):
            power[0], negative = -power[0], negative != power[1].is_odd
        elif len(signs) == 2 and power[1].is_odd and str(-rest) != _BELOW_ONE:
            mixed.append(power)
    if negative and mixed:
        mixed[0][0], negative = -mixed[0][0], False
    parts = [
        factor if factor.as_base_exp()[0] == base else base**exp
        for factor, (base, exp) in zip(factors, powers, strict=True)
    ]
    size = [abs(coefficient)] if abs(coefficient) != 1 or not parts else []
    return negative, sp.Mul(*size, *parts, evaluate=False)


def _is_as_written(term: sp.Expr) -> bool:
    """Whether it is a product or a quotient of products, which a step has left unevaluated."""
    return bool(
        term.is_Mul
        and any(
            e.is_Mul or (e.is_Pow and e.exp == -1 and (e.base.is_Mul or e.base.is_Pow)) for e in term.args
        )
    )


class _Printer(LatexPrinter):
    def __init__(self, functions: Mapping[str, str]) -> None:
        super().__init__()
        self._functions = _FUNCTIONS | dict(functions)

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        name = _SYMBOLS.get(symbol.name) or super()._print_Symbol(symbol)
        name = name.replace("covariance_", r"\Sigma_")
        return rf"\mathit{{{name}}}" if name.isalpha() and len(name) > 1 else name

    _print_Dummy = _print_Symbol

    def _print_AppliedUndef(self, call: sp.Expr, exp: str | None = None) -> str:
        name = self._functions.get(call.func.__name__, call.func.__name__)
        if (slope := re.fullmatch("(.+)_([uvp])", name)) and slope[1] in self._functions:
            name = rf"\left(\partial_{slope[2]} {self._functions[slope[1]]}\right)"
        if all(argument.is_integer for argument in call.args):  # an order, not a point
            name = _SIDES_OF_A_CUMULANT.get(call.func.__name__, name)
        arguments = ", ".join(map(self._print, call.args))
        text = rf"\sup {arguments}" if name == r"\sup" else rf"{name}\!\left({arguments}\right)"
        return f"{text}^{{{exp}}}" if exp else text

    def _print_Add(self, total: sp.Expr, order: Any = None) -> str:
        if total.has(UNKNOWN) and total.is_polynomial(UNKNOWN):
            ordered = sorted(total.as_ordered_terms(), key=lambda term: -sp.degree(term, UNKNOWN))
        else:
            ordered = total.as_ordered_terms()
        terms = [_signed(term) for term in ordered]
        terms.insert(0, terms.pop(next((i for i, (negative, _) in enumerate(terms) if not negative), 0)))
        text = " ".join(
            f"{'-' if negative else '+'} {self._unsigned(term, negative)}" for negative, term in terms
        )
        return text.removeprefix("+ ")

    def _unsigned(self, term: sp.Expr, bracket: bool) -> str:
        if term.is_Mul and not _is_as_written(term):
            return self._monomial(term)
        return rf"\left({self._print(term)}\right)" if bracket and term.is_Add else str(self._print(term))

    def _monomial(self, term: sp.Expr) -> str:
        """A long factor stands beside the fraction, not on top of it."""
        long = [e for e in term.args if _is_long(e)]
        if not long:
            return self._fraction(term)
        short = sp.Mul(*(e for e in term.args if e not in long), evaluate=False)
        front = "" if short == 1 else self._unsigned(short, True) + r"\, "
        return front + " ".join(
            self._unsigned(e, True) for e in sorted(long, key=lambda e: e.has(sp.Integral, sp.Sum))
        )

    def _fraction(self, term: sp.Expr) -> str:
        """Powers such as b**-m go below the line too."""
        below = [e for e in term.args if e.is_Pow and e.exp.as_coeff_Mul()[0].is_negative]
        coefficient = term.args[0] if term.args[0].is_Rational else sp.S.One
        sides = (
            [coefficient.p, *(e for e in term.args if e not in below and e is not coefficient)],
            [coefficient.q, *(sp.Pow(e.base, -e.exp, evaluate=e.exp == -1) for e in below)],
        )
        top, bottom = (sp.Mul(*(e for e in side if e != 1), evaluate=False) for side in sides)
        above, under = (
            str(LatexPrinter._print_Mul(self, e) if e.is_Mul else self._print(e)) for e in (top, bottom)
        )
        return above if bottom == 1 else rf"\frac{{{above}}}{{{under}}}"

    def _print_gamma(self, call: sp.Expr, exp: str | None = None) -> str:
        return rf"\Gamma\!\left({self._print(call.args[0])}\right)" + (f"^{{{exp}}}" if exp else "")

    def _print_hyper(self, call: sp.Expr, exp: str | None = None) -> str:
        text = self._print(Hyper.of(Counter(call.ap), Counter(call.bq), call.argument))
        return f"{text}^{{{exp}}}" if exp else str(text)

    def _print_meijerg(self, call: sp.Expr, exp: str | None = None) -> str:
        if call.an or call.bother:
            return str(super()._print_meijerg(call, exp))
        text = self._print(MeijerG.of(Counter(call.aother), Counter(call.bm), call.argument))
        return f"{text}^{{{exp}}}" if exp else str(text)

    def _print_Mul(self, term: sp.Expr) -> str:
        if not term.is_Mul:  # SymPy sends negative powers here
            return str(super()._print_Mul(term))
        if not _is_as_written(term):
            negative, rest = _signed(term)
            return ("- " if negative else "") + self._unsigned(rest, negative)
        last = term.args[-1]
        if len(term.args) == 2 and last.is_Pow and last.exp == -1:
            above, below = (self._print(e) for e in (term.args[0], last.base))
            if any(r"\frac" in side for side in (above, below)):
                return rf"\left[{above}\right] \Big/ \left[{below}\right]"
            return rf"\frac{{{above}}}{{{below}}}"
        texts = [self._print(e) for e in term.args]
        pairs = zip(term.args, texts, strict=True)
        return r" \cdot ".join(
            rf"\left({text}\right)" if e.is_Add or text[0] == "-" else text for e, text in pairs
        )

    def _print_Max(self, call: sp.Expr, exp: str | None = None) -> str:
        return rf"\max\left({', '.join(sorted(map(self._print, call.args)))}\right)" + (
            f"^{{{exp}}}" if exp else ""
        )

    def _print_im(self, call: sp.Expr, exp: str | None = None) -> str:
        return rf"\mathrm{{Im}}\left[{self._print(call.args[0])}\right]" + (f"^{{{exp}}}" if exp else "")

    def _print_Subs(self, call: sp.Subs) -> str:
        places = ", ".join(
            f"{self._print(a)} = {self._print(b)}" for a, b in zip(call.variables, call.point, strict=True)
        )
        return rf"\left. {self._print(call.expr)} \right|_{{{places}}}"

    def _print_ExpBase(self, call: sp.Expr, exp: str | None = None) -> str:
        power = call.args[0]
        if power.has(sp.Integral) or sp.count_ops(power) > 6:
            return rf"\exp\left({self._print(power)}\right)" + (f"^{{{exp}}}" if exp else "")
        return str(super()._print_ExpBase(call, exp))


def _is_long(factor: sp.Expr) -> bool:
    if factor.is_Add:
        return any(map(_is_long, factor.args)) or sp.count_ops(factor) > 7
    heads = (
        sp.Integral,
        sp.Sum,
        sp.Subs,
        sp.Derivative,
        sp.Limit,
        sp.hyper,
        sp.meijerg,
        Hyper,
        MeijerG,
        Expectation,
    )
    return isinstance(factor, heads)


def latex_of(expression: sp.Expr, functions: Mapping[str, str] | None = None) -> str:
    # GitHub's renderer refuses \operatorname.
    return str(_Printer(functions or {}).doprint(expression)).replace(r"\operatorname", r"\mathrm")


def aligned(lines: Iterable[str]) -> str:
    return r"\begin{aligned}" + r" \\ ".join("& " + line for line in lines) + r"\end{aligned}"


def markdown(text: str) -> str:
    return re.sub(r"([*_<|])", r"\\\1", text)


class Statement(NamedTuple):
    """What is set of a formula. `given` has the names of its arguments, fixed or not."""

    quantity: str
    expression: Any
    where: tuple[Any, ...]
    cases: Mapping[str, sp.Expr]
    given: set[str]

    def _results(self) -> Iterator[tuple[sp.Symbol, bool, sp.Expr]]:
        """Each named result that is not known already, and whether an argument has its name too."""
        for name, value in self.expression.items():
            if str(value) != name:
                yield sp.Symbol(name), name in self.given or self.quantity == "preserving_parameters", value

    def text_lines(self) -> Iterator[str]:
        for line in self.where:
            yield (
                f"{line[0]} = {line[1]}"
                if isinstance(line, tuple)
                else f"provided {line.value} > {line.bound}"
            )
        if self.quantity.endswith("_gradient"):
            for name, value in self.expression.items():
                yield f"{name if name == 'value' else f'derivative in {name}'} = {value}"
            return
        if isinstance(self.expression, Mapping):
            yield from (f"{'new ' if is_new else ''}{name} = {e}" for name, is_new, e in self._results())
            return
        yield f"{self.quantity.removeprefix('general_')} = {self.expression}"
        yield from (f"kind {kind}: {case}" for kind, case in self.cases.items())

    def latex_lines(self) -> Iterator[str]:
        def show(expression: sp.Expr) -> str:
            return latex_of(expression, _SIDES_OF_A_CUMULANT if self.quantity.endswith("cumulant") else None)

        if self.quantity.endswith("_gradient"):
            for name, value in self.expression.items():
                is_function = any(call.func.__name__ == f"{name}_p" for call in value.atoms(sp.Function))
                variable = rf"p \text{{ of {name}}}" if is_function else show(sp.Symbol(name))
                yield (
                    "" if name == "value" else rf"\partial_{{{variable}}} "
                ) + rf"\log \phi_t = {show(value)}"
            return
        where = list(self._latex_where())
        if isinstance(self.expression, Mapping):
            yield from where
            for name, is_new, value in self._results():
                yield (rf"\tilde{{{show(name)}}}" if is_new else show(name)) + f" = {show(value)}"
            return
        quantity = self.quantity
        family = re.sub(
            "^(general|gaussian|constant|preserving|sum|time_changed|leveraged|sato)_", "", quantity
        )
        left = (
            _QUANTITIES.get(quantity) or _QUANTITIES.get(family) or rf"\text{{{quantity.replace('_', ' ')}}}"
        )
        right = show(self.expression)
        is_named = re.sub(r"\\!|\\left|\\right|[{}]", "", right) == re.sub("[{}]", "", left)
        if not (is_named and self.cases):
            yield r", \qquad ".join([f"{left} = {right}", *where])
        for kind, case in self.cases.items():
            yield rf"\text{{kind {kind}:}} \quad {left} = {show(case)}"

    def _latex_where(self) -> Iterator[str]:
        """Abbreviations of one family, such as q_1 to q_3, share a line."""

        def family(line: Any) -> object:
            return line[0].name.rstrip("0123456789") if isinstance(line, tuple) else "provided"

        for _, lines in groupby(self.where, family):
            yield r", \quad ".join(map(_latex_abbreviation, lines))


def _latex_abbreviation(line: Any) -> str:
    if not isinstance(line, tuple):
        return rf"\text{{provided }} {latex_of(line.value)} > {latex_of(line.bound)}"
    name, value = line
    if isinstance(value, SmallestRoot):
        return rf"{latex_of(polynomial(value.args))} = 0 \\ & \quad \text{{at its least root }} {latex_of(name)} \ge 0"
    return f"{latex_of(name)} = {latex_of(value)}"
