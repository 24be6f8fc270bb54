"""Put values into an expression without the one root on which SymPy never returns."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.evalf import prec_to_dps


def put_in(expression: Any, values: Mapping[Any, Any]) -> Any:
    """As `xreplace`, which loops for ever on a root such as (1.5 * 2**(1/2) * 3**(1/3))**(3/4)."""
    if expression in values:
        return values[expression]
    parts = [put_in(part, values) if isinstance(part, sp.Basic) else part for part in expression.args]
    if all(new is old for new, old in zip(parts, expression.args, strict=True)):
        return expression
    if expression.is_Pow and parts[1].is_Rational and not parts[1].is_Integer:
        parts[0] = _with_roots_multiplied_out(parts[0])
    return expression.func(*parts)


def _with_roots_multiplied_out(product: sp.Expr) -> sp.Expr:
    """Into its Float factor, if it has one."""
    number, *factors = sp.Mul.make_args(product)
    if not number.is_Float:
        return product
    digits = prec_to_dps(number._prec)
    roots = [e for e in factors if e.is_Pow and e.base.is_Number and e.exp.is_Rational]
    return sp.Mul(number, *(e.evalf(digits) if e in roots else e for e in factors))
