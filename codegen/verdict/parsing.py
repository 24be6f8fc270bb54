"""Text to a tree, from a fixed list of operations. Python's parser reads the syntax; nothing in it is run."""

import ast
import re
import warnings
from collections.abc import Collection
from difflib import get_close_matches
from fractions import Fraction
from itertools import accumulate
from typing import Any

from mpmath import mp

from .calculus import MOST_TERMS
from .numbers import ExactComplex
from .operations import CONSTANTS, OPERATIONS, OutOfReach
from .tree import BINDERS, Node, value_of

LONGEST_TEXT = 10_000
DEEPEST_NESTING = 60
_DEEPEST_INTEGRAL = 3
_MOST_DIGITS = 1000  # of a number as it is written, and in the exponent of a constant part

_SPELLINGS = {"^": "**", "\N{MINUS SIGN}": "-", "\N{MULTIPLICATION SIGN}": "*", "\N{MIDDLE DOT}": "*"}
_SPELLINGS |= {"λ": "lam", "π": "pi", "Γ": "gamma", "θ": "theta", "μ": "mu", "∞": "oo"}
_SPELLINGS |= {"\N{GREEK SMALL LETTER SIGMA}": "sigma", "\N{GREEK SMALL LETTER RHO}": "rho"}
_ALIASES = {"ln": "log", "abs": "Abs", "max": "Max", "min": "Min", "Gamma": "gamma", "ceil": "ceiling"}
_ALIASES |= {"rf": "RisingFactorial", "ff": "FallingFactorial", "integrate": "Integral", "summation": "Sum"}
_ALIASES |= {"arctan": "atan", "arctanh": "atanh", "arcsin": "asin", "arcsinh": "asinh", "inf": "oo"}
_RELATIONS = {ast.Lt: "Lt", ast.LtE: "Le", ast.Gt: "Gt", ast.GtE: "Ge", ast.Eq: "Eq", ast.NotEq: "Ne"}
_CHAINS = {
    ast.Add: "Add",
    ast.Sub: "Add",
    ast.Mult: "Mul",
    ast.Div: "Mul",
    ast.BitAnd: "And",
    ast.BitOr: "Or",
}
_MINUS_ONE = Node("number", leaf=Fraction(-1))

Statements = list[tuple[str | None, Node]]  # each with the name that it is given, if any


def parse(text: str, symbols: Collection[str], functions: dict[str, int]) -> Statements:
    """Statements are parted by semicolons. `functions` has the number of arguments of each."""
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"the expression has {len(text):,} characters; the limit is {LONGEST_TEXT:,}")
    source = re.sub(
        r"\blambda\b(?!\s*\w*\s*:)", "lam", " ".join(text.translate(str.maketrans(_SPELLINGS)).split())
    )
    if not source:
        raise ValueError("the expression is empty")
    if stray := re.search(r"[^ -~]|[#'\"\\]", source):
        raise ValueError(f"an expression cannot hold the character {stray[0]!r}")
    if re.search(rf"\d{{{_MOST_DIGITS + 1}}}", source):
        raise ValueError(f"a number in the expression is beyond the limit of {_MOST_DIGITS:,} digits")
    too_deep = ValueError(
        f"the expression is too long a chain, or is nested more than {DEEPEST_NESTING} deep"
    )
    if max(accumulate((c in "([{") - (c in ")]}") for c in source)) > DEEPEST_NESTING:
        raise too_deep
    try:
        with warnings.catch_warnings(action="ignore"):
            body = ast.parse(source).body
        reader = _Reader(source, set(symbols), functions)
        return [reader.statement(each) for each in body]
    except SyntaxError as error:
        near = source[max(0, (error.offset or 1) - 12) :][:30]
        raise ValueError(
            f"cannot read the expression near {near!r}: {error.msg.partition('. ')[0][:80]}; "
            "write products with *, as in 2*u*log(1 + u/b)"
        ) from None
    except (RecursionError, MemoryError):
        raise too_deep from None


class _Reader:
    def __init__(self, source: str, symbols: set[str], functions: dict[str, int]) -> None:
        self.source, self.symbols, self.functions = source, symbols, functions
        self.bound: list[str] = []

    def refusal(self, node: ast.expr | ast.stmt, why: str) -> ValueError:
        return ValueError(f"{self.text(node)[:60]!r} {why}")

    def text(self, node: ast.expr | ast.stmt) -> str:
        return self.source[node.col_offset : node.end_col_offset]

    def statement(self, node: ast.stmt) -> tuple[str | None, Node]:
        match node:
            case ast.Expr(value):
                return None, self.number(value, 0)
            case ast.Assign([ast.Name(name)], value) if name not in self.functions:
                tree = self.number(value, 0)
                self.symbols.add(name)
                return name, tree
        raise self.refusal(node, "is neither an expression nor name = expression")

    def number(self, node: ast.expr, depth: int) -> Node:
        if depth > DEEPEST_NESTING:
            raise RecursionError
        tree = self._number(node, depth + 1)
        if tree.parts and _is_arithmetic(tree):
            self._require_moderate(node, tree)
        return tree

    def _require_moderate(self, node: ast.expr, constant: Node) -> None:
        value = _rough_value(constant)
        if value is None or (mp.isnormal(value) and abs(mp.mag(value)) > 3.33 * _MOST_DIGITS):
            raise self.refusal(node, f"is too large or too small: the limit is 1e{_MOST_DIGITS} either way")

    def _number(self, node: ast.expr, depth: int) -> Node:
        match node:
            case ast.Constant(bool(value)):
                return Node("number", leaf=Fraction(value))
            case ast.Constant(int() | float() | complex()):
                return self.literal(node)
            case ast.Name(name):
                return self.name(name)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.number(operand, depth)
            case ast.UnaryOp(ast.USub(), operand):
                return Node("Mul", (_MINUS_ONE, self.number(operand, depth)))
            case ast.BinOp(base, ast.Pow(), exponent):
                return Node("Pow", (self.number(base, depth), self.number(exponent, depth)))
            case ast.BinOp(_, operator, _) if type(operator) in _CHAINS:
                return self.chain(node, _CHAINS[type(operator)], depth)
            case ast.BoolOp(operator, values):
                return Node(type(operator).__name__, tuple(self.number(each, depth) for each in values))
            case ast.Compare(left, operators, rest) if all(type(each) in _RELATIONS for each in operators):
                sides = [self.number(each, depth) for each in (left, *rest)]
                if len(sides) > 2 and any(side.parts for side in sides[1:-1]):
                    raise self.refusal(
                        node, "needs a plain name in the middle; or join two comparisons with &"
                    )
                pairs = (
                    Node(_RELATIONS[type(op)], (sides[i], sides[i + 1])) for i, op in enumerate(operators)
                )
                return Node("And", tuple(pairs))
            case ast.Call(ast.Name(name), arguments, []):
                return self.call(
                    node, name if name in self.functions else _ALIASES.get(name, name), arguments, depth
                )
            case ast.Call(ast.Attribute()):
                raise self.refusal(node, "is not allowed: name a function without a prefix, as in log(u)")
        raise self.refusal(node, "is not among the operations that an expression may hold")

    def literal(self, node: ast.expr) -> Node:
        written = re.fullmatch(r"([\d.]+(?:e([+-]?\d+))?)(j?)", self.text(node).lower().replace("_", ""))
        if not written:
            raise self.refusal(node, "is not a decimal number")
        if abs(int(written[2] or 0)) > _MOST_DIGITS:
            raise self.refusal(node, f"is beyond the limit of {_MOST_DIGITS:,} digits for a number")
        value = Fraction(written[1])
        return Node("number", leaf=ExactComplex(Fraction(0), value) if written[3] else value)

    def name(self, name: str) -> Node:
        if name in self.symbols or name in self.bound:
            return Node("symbol", leaf=name)
        if (constant := _ALIASES.get(name, name)) in CONSTANTS:
            return Node("constant", leaf=constant)
        if name in self.functions or name in OPERATIONS:
            raise ValueError(f"{name} is a function, and needs its arguments in brackets")
        raise ValueError(unknown_symbol(name, self.symbols))

    def chain(self, node: ast.expr, head: str, depth: int) -> Node:
        """Flat, so that a long sum is not a deep one."""
        parts = []
        while isinstance(node, ast.BinOp) and _CHAINS.get(type(node.op)) == head:
            part = self.number(node.right, depth)
            inverses = {ast.Sub: Node("Mul", (_MINUS_ONE, part)), ast.Div: Node("Pow", (part, _MINUS_ONE))}
            parts.append(inverses.get(type(node.op), part))
            node = node.left
        return Node(head, (self.number(node, depth), *reversed(parts)))

    def call(self, node: ast.expr, name: str, arguments: list[ast.expr], depth: int) -> Node:
        if name in BINDERS:
            return self.binder(node, name, arguments, depth)
        if name == "Piecewise":
            if not arguments or not all(isinstance(a, ast.Tuple) and len(a.elts) == 2 for a in arguments):
                raise self.refusal(node, "should read Piecewise((value, condition), ..., (value, True))")
            return Node(name, tuple(self.number(each, depth) for pair in arguments for each in pair.elts))  # type: ignore[attr-defined]
        if name not in self.functions and name not in OPERATIONS:
            known = [*self.functions, *OPERATIONS, *BINDERS, "Piecewise"]
            hint = "write a product with *" if name in self.symbols else did_you_mean(name, known)
            raise ValueError(f"there is no function {name[:60]!r}; {hint}".rstrip("; "))
        counts = (self.functions[name],) if name in self.functions else OPERATIONS[name].counts
        if len(arguments) not in counts:
            wanted = "at least 1" if isinstance(counts, range) else " or ".join(map(str, counts))
            raise self.refusal(node, f"has {len(arguments)} arguments, but {name} takes {wanted}")
        lists = len(arguments) - 1 if name in ("hyper", "meijerg") else 0
        nested = name == "meijerg" and lists == 2
        parts = [self.entries(each, depth, nested) for each in arguments[:lists]]
        parts += [self.number(each, depth) for each in arguments[lists:]]
        return Node("call", tuple(parts), name) if name in self.functions else Node(name, tuple(parts))

    def entries(self, node: ast.expr, depth: int, nested: bool = False) -> Node:
        """Parameters such as [1, -c], or [1]*n + [-c] for a length that depends on n."""
        if depth > DEEPEST_NESTING:
            raise RecursionError
        match node:
            case ast.List(items) | ast.Tuple(items) if not nested or len(items) == 2:
                read = self.entries if nested else self.number
                return Node("list", tuple(read(each, depth + 1) for each in items))
            case ast.BinOp(ast.List() as items, ast.Mult(), times) if not nested:
                return Node("repeat", (self.entries(items, depth + 1), self.number(times, depth + 1)))
            case ast.BinOp(left, ast.Add(), right) if not nested:
                once = Node("number", leaf=Fraction(1))
                return Node(
                    "list", tuple(Node("repeat", (self.entries(x, depth + 1), once)) for x in (left, right))
                )
        raise self.refusal(
            node, f"should be a list of parameters, such as {'[[], [1]]' if nested else '[1, -c]'}"
        )

    def binder(self, node: ast.expr, name: str, arguments: list[ast.expr], depth: int) -> Node:
        match arguments:
            case [body, *inner, ast.Tuple([ast.Name(variable), low, high])] if variable not in self.functions:
                if len(self.bound) >= _DEEPEST_INTEGRAL:
                    raise ValueError(f"integrals and sums may be nested {_DEEPEST_INTEGRAL} deep at most")
                limits = self.number(low, depth), self.number(high, depth)
                if (
                    name != "Integral"
                    and all(map(_is_arithmetic, limits))
                    and MOST_TERMS <= abs(_rough_value(limits[1]) - _rough_value(limits[0])) < mp.inf
                ):
                    raise self.refusal(node, f"has more terms than the limit of {MOST_TERMS:,}")
                self.bound.append(variable)
                tree = self.binder(node, name, [body, *inner], depth) if inner else self.number(body, depth)
                return Node(name, (tree, *limits), self.bound.pop())
        raise self.refusal(node, f"should read {name}(expression, (variable, from, to))")


def _is_arithmetic(tree: Node) -> bool:
    """A constant that takes no time to evaluate."""
    quick = ("number", "constant", "Add", "Mul", "Pow", "exp", "gamma", "factorial")
    return all(each.head in quick for each in tree.walk())


def _rough_value(constant: Node) -> Any:
    """None if it is too large to compute."""
    try:
        with mp.workdps(15):
            return value_of(constant, {})
    except OutOfReach:
        return None
    except (ArithmeticError, ValueError):
        return mp.nan


def did_you_mean(name: str, known: Collection[str]) -> str:
    near = get_close_matches(name[:60], known, 1)
    return f"did you mean {near[0]}? " if near else ""


def unknown_symbol(name: str, known: Collection[str]) -> str:
    hint, arguments = did_you_mean(name, known), ", ".join(sorted(known))
    return f"the formula has {name[:60]!r}, which is not an argument; {hint}the arguments are {arguments}"
