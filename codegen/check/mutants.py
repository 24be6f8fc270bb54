"""Every small fault that one term, call, constant or test of an emitted function could have, from its syntax tree."""

import ast
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from enum import Flag, auto
from fractions import Fraction

# The functions that a mutant calls, with the relative change that each makes.
SLIP, SLIP_DOWN, SLIP_FAR = "_slip", "_slip_down", "_slip_far"
SLIPS = {SLIP: Fraction(1, 10**9), SLIP_DOWN: Fraction(-1, 10**9), SLIP_FAR: Fraction(1, 10**6)}

_WHOLE_ARGUMENTS = {"range", "comb", "binomial"}
_OPPOSITES: dict[type, type] = {
    ast.Eq: ast.NotEq,
    ast.Lt: ast.GtE,
    ast.Gt: ast.LtE,
    ast.In: ast.NotIn,
    ast.And: ast.Or,
}
_OPPOSITES |= {opposite: operator for operator, opposite in _OPPOSITES.items()}


class Place(Flag):
    """Where a node stands."""

    VALUE = 0
    WHOLE = auto()  # only an integer will do
    TEST = auto()  # in a condition
    BOUND = auto()  # in an inequality that chooses between two formulas for the same value
    GUARD = auto()  # serves only to refuse
    SIGN = auto()  # a guard compares it with 0
    HEAD = auto()  # a domain or a default


@dataclass(frozen=True)
class Mutant:
    source: str  # of the function as emitted
    start: int
    stop: int
    replacement: str
    kind: str  # "term", "call", "constant" or "test"
    place: Place
    repeats: bool = False  # a product whose slip is that of one of its factors

    @property
    def original(self) -> str:
        return self.source[self.start : self.stop]

    @property
    def mutated(self) -> str:
        return self.source[: self.start] + self.replacement + self.source[self.stop :]

    @property
    def slips(self) -> bool:
        return self.replacement.lstrip("(").startswith(f"{SLIP}(")

    def by(self, slip: str) -> "Mutant":
        return replace(self, replacement=self.replacement.replace(SLIP, slip, 1))

    @property
    def must_decide(self) -> bool:
        """Whether the gate demands that it changes a checked value. A branch does so through its result."""
        return self.kind in ("term", "call") and self.place == Place.VALUE and not self.repeats

    def __str__(self) -> str:
        return f"{self.original} -> {self.replacement}"


def bare_source(function: ast.FunctionDef) -> str:
    """Without the docstring, and with one statement to a line."""
    function = copy(function)
    function.body = function.body[1:] if ast.get_docstring(function) else function.body
    return ast.unparse(function)


def mutants_of(source: str, kinds: Sequence[str]) -> list[Mutant]:
    return list(_Finder(source, kinds).in_function(ast.parse(source).body[0]))


class _Finder:
    def __init__(self, source: str, kinds: Sequence[str]) -> None:
        self.source, self.kinds = source, list(kinds)
        self.line_starts = [0, *(place + 1 for place, letter in enumerate(source) if letter == "\n")]

    def mutant(self, node: ast.expr, replacement: str, kind: str, place: Place) -> Mutant:
        """`replacement` has @ for the node's own text."""
        start = self.line_starts[node.lineno - 1] + node.col_offset
        stop = self.line_starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)
        return Mutant(
            self.source, start, stop, replacement.replace("@", self.source[start:stop]), kind, place
        )

    def in_function(self, function: ast.stmt) -> Iterator[Mutant]:
        assert isinstance(function, ast.FunctionDef)
        for node in [*function.decorator_list, *function.args.defaults, *function.args.kw_defaults]:
            yield from self.in_expression(node, Place.HEAD) if node else ()
        yield from self.in_statements(function.body)

    def in_statements(self, body: Sequence[ast.stmt]) -> Iterator[Mutant]:
        for number, statement in enumerate(body):
            match statement:
                case ast.FunctionDef():
                    yield from self.in_function(statement)
                case ast.If(test, [ast.Return(ast.Call(keywords=[_, *_]))]):
                    yield from self.in_condition(test, Place.BOUND)
                    yield from self.in_statements(statement.body)
                case ast.If(test):
                    yield from self.in_condition(test, Place.VALUE)
                    yield from self.in_statements([*statement.body, *statement.orelse])
                case ast.Expr(ast.Call() as guard):
                    yield from self.in_guard(guard)
                case ast.Assign([ast.Name(name)], value):
                    readers = [later for later in body[number + 1 :] if _reads(later, name)]
                    guards = bool(readers) and all(isinstance(later, ast.Expr) for later in readers)
                    yield from self.in_expression(value, Place.GUARD if guards else Place.VALUE, term=True)
                case ast.Return(ast.expr() as value):
                    yield from self.in_expression(value, Place.VALUE, term=True)
                case _:
                    raise NotImplementedError(f"no mutants are known of `{ast.unparse(statement)}`")

    def in_guard(self, guard: ast.Call) -> Iterator[Mutant]:
        yield self.mutant(guard, "pass", "call", Place.GUARD)
        against_zero = any(isinstance(each, ast.Constant) and each.value == 0 for each in guard.args)
        for argument in guard.args:
            sign = Place.SIGN if against_zero and not isinstance(argument, ast.Constant) else Place.VALUE
            yield from self.in_expression(argument, Place.GUARD | sign)

    def in_condition(self, test: ast.expr, of_inequalities: Place) -> Iterator[Mutant]:
        match test:
            case ast.BoolOp(operator, parts):
                opposite = ast.BoolOp(_OPPOSITES[type(operator)](), parts)
                yield self.mutant(test, ast.unparse(opposite), "test", Place.TEST)
                for part in parts:
                    yield from self.in_condition(part, of_inequalities)
            case ast.Compare(ast.Call()):  # how near the point is
                yield from self.in_expression(test, Place.TEST | of_inequalities)
            case ast.Compare(ops=[ast.Gt() | ast.GtE()]):  # a raised constant only narrows it
                for mutant in self.in_expression(test, Place.TEST):
                    yield (
                        replace(mutant, place=mutant.place | of_inequalities)
                        if mutant.kind == "constant"
                        else mutant
                    )
            case _:
                yield from self.in_expression(test, Place.TEST)

    def in_expression(self, node: ast.expr, place: Place, term: bool = False) -> Iterator[Mutant]:
        """A `term` is summed, listed, assigned or returned; so is any argument that is more than a name."""
        yield from self.of_node(node, place, term)
        match node:
            case ast.BinOp(ast.List() as repeated, ast.Mult(), count):
                yield from self.in_expression(repeated, place)
                yield from self.in_expression(count, place | Place.WHOLE, term=True)
            case ast.BinOp(left, operator, right):
                place |= Place.WHOLE if isinstance(operator, ast.FloorDiv) else Place.VALUE
                for side in (left, right):
                    yield from self.in_expression(side, place, isinstance(operator, ast.Add | ast.Sub))
            case ast.UnaryOp(operand=inner) | ast.Starred(inner):
                yield from self.in_expression(inner, place)
            case ast.Call(function, arguments, keywords):
                if isinstance(function, ast.Attribute) and isinstance(function.value, ast.Call):
                    yield from self.in_expression(function.value, place)
                whole = ast.unparse(function).rpartition(".")[2] in _WHOLE_ARGUMENTS
                for argument in [*arguments, *(keyword.value for keyword in keywords)]:
                    compound = isinstance(argument, ast.BinOp | ast.UnaryOp)
                    yield from self.in_expression(argument, place | Place.WHOLE if whole else place, compound)
            case ast.List(items) | ast.Tuple(items):
                for item in items:
                    yield from self.in_expression(item, place, isinstance(node, ast.List))
            case ast.IfExp(test, first, second):
                yield from self.in_condition(test, Place.VALUE)
                yield from self.in_expression(first, place, term=True)
                yield from self.in_expression(second, place, term=True)
            case ast.Lambda(body=body):
                yield from self.in_expression(body, place, term=True)
            case ast.GeneratorExp(item, loops) | ast.ListComp(item, loops):
                yield from self.in_expression(item, place, term=True)
                for loop in loops:
                    yield from self.in_expression(loop.iter, place | Place.WHOLE)
            case ast.Compare(left, _, others):
                for side in (left, *others):
                    yield from self.in_expression(side, place | Place.TEST)

    def of_node(self, node: ast.expr, place: Place, term: bool) -> Iterator[Mutant]:
        real, slipped = Place.WHOLE not in place and Place.HEAD not in place, f"{SLIP}(@)"
        kind = "term" if term else "constant"
        match node:
            case ast.Constant(bool(value)):
                yield self.mutant(node, str(not value), "constant", place)
            case ast.Constant(int(value)):
                yield self.mutant(node, str(value + 1), "constant", place)
                if real and Place.TEST not in place:
                    yield self.mutant(node, slipped if value else f"({SLIP}(1) - 1)", kind, place)
            case ast.Constant(float()):
                yield self.mutant(node, slipped, kind, place)
            case ast.Constant(str(value)):
                if (other := self.other_text(value)) != value:
                    yield self.mutant(node, repr(other), "constant", place)
            case ast.Attribute(attr="inf") | ast.Name("inf"):
                yield self.mutant(node, "(-@)", kind, place)
            case ast.Attribute(ast.Name("np" | "mp"), name) if name != "nan":
                yield self.mutant(node, slipped, kind, place)
            case ast.Compare(left, [operator], others):
                opposite = ast.Compare(left, [_OPPOSITES[type(operator)]()], others)
                yield self.mutant(node, ast.unparse(opposite), "test", place | Place.TEST)
            case ast.Call() if real:
                yield self.mutant(node, slipped, "call", place)
            case ast.BinOp() | ast.UnaryOp() | ast.Name() if term and Place.HEAD not in place:
                if "inf" not in ast.unparse(node).split(".")[-1:]:
                    found = self.mutant(node, slipped if real else "(@ + 1)", "term", place)
                    yield replace(found, repeats=_has_call_as_factor(node))

    def other_text(self, text: str) -> str:
        """The next kind, or the other way to end an interval. Messages stay as they are."""
        if text in self.kinds:
            return self.kinds[(self.kinds.index(text) + 1) % len(self.kinds)]
        return {"[]": "(]", "(]": "()", "()": "[)", "[)": "[]"}.get(text, text)


def _reads(statement: ast.stmt, name: str) -> bool:
    return any(isinstance(node, ast.Name) and node.id == name for node in ast.walk(statement))


def _has_call_as_factor(node: ast.expr) -> bool:
    match node:
        case ast.BinOp(left, ast.Mult() | ast.Div(), right):
            return _has_call_as_factor(left) or _has_call_as_factor(right)
        case ast.UnaryOp(operand=inner):
            return _has_call_as_factor(inner)
    return isinstance(node, ast.Call)
