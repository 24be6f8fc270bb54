"""What `stochclock eval` prints beside a value."""

from collections.abc import Mapping
from typing import Any

from mpmath import mp

from derivations import Catalogue, Formula

from .check.case import error_of
from .check.put_back import PUT_BACK
from .check.references import References


def beside_quadrature(
    catalogue: Catalogue, formula: Formula, given: Mapping[str, Any], result: Any, digits: int
) -> tuple[str, bool]:
    """The reference as text, and whether `result` agrees with it to `digits`."""
    if formula.quantity == "opening":
        raise ValueError(
            f"{formula.id} is where the evaluators stop, and no integral gives it; `verify` checks it"
        )
    references = References(catalogue)
    with mp.workdps(digits + 10):
        if formula.quantity in PUT_BACK:
            pairs = references.put_back(formula, given, result, digits + 2)
            lines = [
                f"{result._fields[order - 1]} = {mp.nstr(wanted.value, digits)}  by quadrature"
                if formula.name.endswith("_gradient")
                else f"cumulant {order} by quadrature: {mp.nstr(got, digits)}, wanted {mp.nstr(wanted.value, digits)}"
                for order, (got, wanted) in enumerate(pairs, 1)
            ]
        else:
            pairs = [(mp.mpmathify(result), references.value(formula, given, digits + 2))]
            lines = [f"{mp.nstr(pairs[0][1].value, digits)}  by quadrature"]
        error = max(error_of(*pair) for pair in pairs)
        return "\n".join([*lines, f"relative difference {mp.nstr(error, 2)}"]), error <= mp.mpf(10) ** -digits


def beside_enclosure(
    formula: Formula, exact: Mapping[str, Any], result: Any, digits: int
) -> tuple[str, bool]:
    """An enclosure as text, and whether it proves `result` right to `digits`."""
    from . import certify

    try:
        enclosure = certify.enclose(formula, exact, digits + 3)
    except certify.NoEnclosure as reason:
        return f"no enclosure: {reason}", False
    error = enclosure.relative_error(result)
    return f"{enclosure}  certified\nrelative error at most {mp.nstr(error, 2)}", error <= mp.mpf(
        10
    ) ** -digits
