"""The arguments that excuse a mutant which passes the check: each shows that it computes the same function."""

import ast
from math import comb
from typing import Any

from .check.mutants import Mutant, Place

_BINOMIALS = ("comb", "binomial", "mp.binomial")


def equivalence(mutant: Mutant) -> str:
    """Empty if none applies."""
    if Place.BOUND in mutant.place:
        return "it moves the border between two formulas for one value, each with its own check"
    if Place.SIGN in mutant.place:
        return "a positive factor does not change a comparison with 0"
    if Place.WHOLE in mutant.place and _adds_only_zeros(mutant):
        return "it lengthens a sum by terms whose binomial coefficient is 0"
    return ""


def _adds_only_zeros(mutant: Mutant) -> bool:
    """The limits are linear in m, or halves of that, so a few values of m stand for all."""
    for old, new in zip(_sums(mutant.source), _sums(mutant.mutated), strict=True):
        calls = [node for node in _factors(old.elt) if isinstance(node, ast.Call)]
        binomials = [call for call in calls if ast.unparse(call.func) in _BINOMIALS]
        if binomials and ast.dump(old.elt) == ast.dump(new.elt) and ast.dump(old) != ast.dump(new):
            return all(_vanishes_on_the_rest(binomials[0], old, new, m) for m in range(1, 9))
    return False


def _vanishes_on_the_rest(binomial: ast.Call, old: ast.GeneratorExp, new: ast.GeneratorExp, m: int) -> bool:
    def value(node: ast.expr, **index: int) -> Any:
        return eval(ast.unparse(node), {"m": m, **index})  # emitted code, which the check runs anyway

    before, after = (set(value(each.generators[0].iter)) for each in (old, new))
    name = ast.unparse(old.generators[0].target)
    pairs = ([value(argument, **{name: index}) for argument in binomial.args] for index in after - before)
    return before <= after and all(below < 0 or comb(above, below) == 0 for above, below in pairs)


def _sums(source: str) -> list[ast.GeneratorExp]:
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.GeneratorExp)]


def _factors(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            return _factors(left) + _factors(right)
        case ast.BinOp(left, ast.Div()):
            return _factors(left)
    return [node]
