"""Check a formula of one's own. SymPy and the gate load on the first call."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from codegen.verdict.verdict import Verdict


def check_formula(
    formula: Any, mine: Any, /, *, digits: int = 20, spec: Any = None, **values: Any
) -> Verdict:
    """Hold your own formula against quadrature of the definitions, on a grid over the domain.

    Args:
        formula: what yours computes: an id as `stochclock show` lists them, or a `derivations.Formula`.
        mine: a SymPy expression, text, or a Python function. Symbols and parameters are matched by name.
            For an estimator, a dict of expressions or a function that returns one.
        digits: from 5 to 500. A function in doubles, or an expression with Floats, is judged at 12 at most.
        spec: your own clocks and kernels: the path of a spec file, or `Subordinator` and `Kernel` objects.
        values: arguments to fix, each at a value, a list of values, or a symbol or expression of yours.
            All others vary, `t` and `kind` included.

    The verdict prints as a report, and has `agrees`, `worst_error`, `counter_example`, `ratio`, `digits` and
    `notes`. Its `outcome` is "agrees", "differs", or "undecided" where your formula could not be evaluated.
    Raises ValueError for bad input.

    >>> check_formula("kernels.rho", "(m + 1)**-n", kind="II", n=2).agrees
    True
    >>> check_formula("kernels.rho", lambda m: -1 / (m + 1), n=1, kind="I").ratio
    -1.0
    """
    from codegen.verdict.checking import check

    return check(formula, mine, values, digits, spec)
