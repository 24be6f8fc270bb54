"""Whether two sources say the same, whichever version of a formatter has laid them out."""

import ast
import doctest


def same_syntax(first: str, second: str) -> bool:
    try:
        return _meaning(first) == _meaning(second)
    except (SyntaxError, ValueError):
        return False


def _meaning(source: str) -> tuple[list[str], list[str]]:
    """The imports in any order and grouping, and the other statements."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        match node:
            case ast.Expr(ast.Constant(str(text)) as docstring):
                docstring.value = _words(text)
            case ast.Assign([ast.Name("__all__")], ast.List(names)):
                names.sort(key=ast.dump)
    imports, others = [], []
    for statement in tree.body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            origin = getattr(statement, "level", ""), getattr(statement, "module", "")
            imports += [f"{origin} {ast.dump(name)}" for name in statement.names]
        else:
            others.append(ast.dump(statement))
    return sorted(imports), others


def _words(docstring: str) -> str:
    parts = doctest.DocTestParser().parse(docstring)
    text = " ".join(p if isinstance(p, str) else f"{ast.dump(ast.parse(p.source))} {p.want}" for p in parts)
    return " ".join(text.split())
