"""A SymPy expression to a tree. Symbols are matched by name, and nothing is simplified on the way."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

from .numbers import BITS_OF_A_SHORT_FLOAT
from .operations import CONSTANTS, OPERATIONS, OutOfReach
from .tree import BINDERS, Node

_MOST_NODES = 100_000
_DEEPEST = 100
_HEADS = {"StrictLessThan": "Lt", "LessThan": "Le", "StrictGreaterThan": "Gt", "GreaterThan": "Ge"}
_HEADS |= {"Equality": "Eq", "Unequality": "Ne", "Tuple": "list", "TupleArg": "list", "exp_polar": "exp"}
_CONSTANTS = {getattr(sp, name): name for name in CONSTANTS}
_REGULAR_AT_ZERO = (sp.hyper, sp.polylog, sp.lerchphi, sp.Add, sp.Mul, sp.Integral, sp.Sum, sp.Piecewise)


def tree_of(expression: sp.Basic, names: Mapping[str, str]) -> Node:
    """`names` renames free symbols."""
    count = 0

    def convert(part: Any, bound: Mapping[sp.Symbol, str], depth: int) -> Node:
        nonlocal count
        if (count := count + 1) > _MOST_NODES or depth > _DEEPEST:
            raise ValueError(f"the expression is beyond the limit of {_MOST_NODES:,} parts, {_DEEPEST} deep")

        def inner(*parts: Any) -> tuple[Node, ...]:
            return tuple(convert(each, bound, depth + 1) for each in parts)

        head = _HEADS.get(type(part).__name__, type(part).__name__)
        if part.is_Symbol:
            return Node("symbol", leaf=bound.get(part) or names.get(part.name, part.name))
        if not part.args and (leaf := _leaf(part)):
            return leaf
        if isinstance(part, AppliedUndef):
            return Node("call", inner(*part.args), names.get(head, head))
        if isinstance(part, sp.Piecewise):
            return Node(head, inner(*(each for pair in part.args for each in pair.args)))
        if head in BINDERS:
            if any(len(limit) != 3 for limit in part.limits):
                raise ValueError(f"an {head} needs both of its limits")
            scopes = [dict(bound)]
            for variable, _, _ in reversed(part.limits):
                scopes.append(scopes[-1] | {variable: f"{variable.name}#{depth}.{len(scopes)}"})
            tree = convert(part.function, scopes[-1], depth + 1)
            for variable, *ends in part.limits:
                name = scopes.pop()[variable]
                tree = Node(head, (tree, *(convert(end, scopes[-1], depth + 1) for end in ends)), name)
            return tree
        if head == "list" or (head in OPERATIONS and not _winds(part)):
            return Node(head, inner(*part.args))
        if isinstance(part, sp.Derivative | sp.Subs | sp.UnevaluatedExpr):
            done = part.doit(deep=False)
            if not done.has(sp.Derivative, sp.Subs):
                return convert(done, bound, depth + 1)
        if not isinstance(part, sp.Expr) or part.is_Matrix or part.has(sp.Order, AppliedUndef):
            raise ValueError(f"a formula with {head} in it has no value to check")
        symbols = sorted(part.free_symbols, key=str)
        return Node("foreign", inner(*symbols), partial(_by_sympy, part, symbols))

    return convert(expression, {}, 0)


def _leaf(part: sp.Basic) -> Node | None:
    if part.is_Rational:
        return Node("number", leaf=Fraction(part.p, part.q))
    if part.is_Float:
        value = mp.make_mpf(part._mpf_)
        if value.bc > BITS_OF_A_SHORT_FLOAT:
            return Node("rounded", leaf=(value, max(part._prec, 53)))
        return Node("foreign", leaf=lambda: value)
    if part in (sp.true, sp.false):
        return Node("number", leaf=Fraction(bool(part)))
    if part in (-sp.oo, sp.zoo, sp.nan):
        return Node("foreign", leaf=lambda: mp.ninf if part == -sp.oo else mp.nan)
    return Node("constant", leaf=_CONSTANTS[part]) if part in _CONSTANTS else None


def _winds(part: sp.Basic) -> bool:
    """Whether a polar number chooses its branch, which only SymPy can follow."""
    factors = (factor for each in part.args if isinstance(each, sp.Expr) for factor in sp.Mul.make_args(each))
    return not isinstance(part, _REGULAR_AT_ZERO) and any(isinstance(each, sp.exp_polar) for each in factors)


def _by_sympy(expression: sp.Expr, symbols: list[sp.Symbol], *values: Any) -> Any:
    """For a function that is not on the list."""
    numbers = [sp.Integer(int(x.real)) if mp.isint(x) and abs(x) < 1000 else _float(x) for x in values]
    known = expression.subs(dict(zip(symbols, numbers, strict=True)), simultaneous=True)
    for form in (lambda: known, known.doit):
        parts = form().evalf(mp.dps).as_real_imag()
        if any(part in (sp.nan, sp.zoo, sp.oo, -sp.oo) for part in parts):
            return mp.nan
        if all(part.is_Number for part in parts):
            real, imag = (part._to_mpmath(mp.prec) for part in parts)
            return mp.mpc(real, imag) if imag else real
    raise OutOfReach(f"SymPy has no numerical value for {type(expression).__name__}")


def _float(value: Any) -> sp.Expr:
    return sp.Float(value.real, mp.dps) + (sp.I * sp.Float(value.imag, mp.dps) if value.imag else 0)
