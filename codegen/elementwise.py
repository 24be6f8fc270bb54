"""Which parameters of a NumPy evaluator merely enter its arithmetic, so that an array of them can go through whole.

Each parameter is followed through the function's source. It is taken one value at a time if it reaches a branch,
or any call that is not known to work entry by entry: a cached shape or kernel, say, or a new helper.
"""

import ast
from collections.abc import Iterable, Sequence

Sources = frozenset[str]  # the parameters on which a value depends
Scope = dict[str, Sources]

# The helpers that work entry by entry, by how many of their leading arguments must still be single numbers.
# A function handed to one of them is called on all points at once, so it may hold arrays too.
_ELEMENTWISE = {
    0: """
        abs sum expm1 exprel log1p log_ratio sign product representable power_series closed_form
        gamma_p gamma_q inverse_gamma_p inverse_gamma_q require_above first_crossing
        mean_of mean_slope mean_slope_in_degree unless_divergent partials_at
        complex_root root_sum quotient log_along log_remainder remainder_along exp_remainder
        unless_cancelling where_small within_strip
        .at .by_quadrature .shifted .across_cut .across_pole
        """,
    1: """
        BranchedExponent EntireExponent expm1_over expint polylog log_besselk log_power_besselk
        ExponentialExponent density_from_cut
        """,
    2: "hyper hyperm1 meijer_g large_argument base_cumulant",
    3: "regulated_density",
}
_SINGLE = {name: count for count, names in _ELEMENTWISE.items() for name in names.split()}


def elementwise_parameters(source: str) -> dict[str, set[str]]:
    """For each evaluator in the source of a module."""
    body = ast.parse(source).body
    functions = [node for node in body if isinstance(node, ast.FunctionDef)]
    evaluators = [each for each in functions if not each.name.startswith("_")]
    private = [each for each in functions if each not in evaluators and not each.decorator_list]
    # Another evaluator takes any arrays, if need be by its own loop.
    broadcasting = [each.name for each in evaluators]
    for node in body:
        if isinstance(node, ast.ImportFrom) and node.module == "kernels":
            broadcasting += [alias.name for alias in node.names]
        elif isinstance(node, ast.ClassDef):  # of named results
            broadcasting.append(node.name)
    found = {}
    for function in evaluators:
        names = _parameters(function)
        flow = _Flow([*broadcasting, *names], private)  # a caller's functions take arrays as well
        flow.returned(function.body, {name: frozenset([name]) for name in names})
        found[function.name] = set(names) - flow.single
    return found


def _parameters(function: ast.FunctionDef) -> list[str]:
    return [each.arg for each in (*function.args.args, *function.args.kwonlyargs)]


class _Flow:
    def __init__(self, broadcasting: Iterable[str], private: Iterable[ast.FunctionDef]) -> None:
        self.broadcasting = set(broadcasting)
        self.private = {each.name: each for each in private}
        self.single: set[str] = set()

    def returned(self, body: Sequence[ast.stmt], scope: Scope) -> Sources:
        result: Sources = frozenset()
        for statement in body:
            match statement:
                case ast.FunctionDef(name):
                    scope[name] = self.returned(statement.body, dict(scope))
                case ast.Assign([ast.Name(name)], value):
                    scope[name] = self.of(value, scope) | scope.get(name, frozenset())
                case ast.If(test, first, second):
                    self.single |= self.of(test, scope)
                    result |= self.returned([*first, *second], scope)
                case ast.Return(ast.expr() as value) | ast.Expr(value):
                    result |= self.of(value, scope)
                case _:
                    raise NotImplementedError(
                        f"cannot follow the parameters through `{ast.unparse(statement)}`"
                    )
        return result

    def of_all(self, nodes: Iterable[ast.AST], scope: Scope) -> Sources:
        return frozenset().union(*(self.of(node, scope) for node in nodes))

    def of(self, node: ast.AST, scope: Scope) -> Sources:
        match node:
            case ast.Name(name):
                return scope.get(name, frozenset())
            case ast.Call():
                return self.of_call(node, scope)
            case ast.Attribute(exponent, "shape"):  # it has nothing of the scale
                self.of(exponent, scope)
                return frozenset()
            case ast.IfExp(test):
                self.single |= self.of(test, scope)
            case ast.BoolOp() | ast.UnaryOp(ast.Not()) | ast.Subscript():
                self.single |= self.of_all(ast.iter_child_nodes(node), scope)
        return self.of_all(ast.iter_child_nodes(node), scope)

    def of_call(self, call: ast.Call, scope: Scope) -> Sources:
        name, count = ast.unparse(call.func), None
        arguments = [self.of(each, scope) for each in (*call.args, *call.keywords)]
        if name == "uniformly":  # the evaluator parts the entries that differ in it
            return frozenset()
        if name in self.private and not call.keywords:
            function = self.private[name]
            return self.returned(function.body, dict(zip(_parameters(function), arguments, strict=True)))
        if name == "partial":
            name = ast.unparse(call.args[0])
        if name in self.broadcasting or name.startswith(("np.", "special.")):
            count = 0
        elif name.endswith(".derivative"):  # only its value at 0 may be an array
            self.single.update(*arguments[3:])
            count = 0
        else:
            count = _SINGLE.get(f".{call.func.attr}" if isinstance(call.func, ast.Attribute) else name)
        owner = self.of(call.func, scope)
        self.single.update(*([owner, *arguments] if count is None else arguments[:count]))
        return owner.union(*arguments)
