"""The formula book, docs/formulas.md."""

from itertools import groupby

import sympy as sp

from derivations import Catalogue
from derivations.records import latex_of
from derivations.specialise import specialise

from .check.trials import DIGITS_ALLOWED_TO_LOSE, NUMPY_TOLERANCE
from .emit import ENVIRONMENT

_ORDERS, _DEGREES = range(1, 5), range(1, 6)


def book(catalogue: Catalogue) -> str:
    def fraction(order: int, degree: int) -> sp.Expr:
        return specialise(
            catalogue, catalogue["exact.C"], {"m": sp.Integer(order), "n": sp.Integer(degree)}
        ).expression

    return ENVIRONMENT.get_template("formulas.md.jinja").render(
        modules=[
            (name, list(formulas)) for name, formulas in groupby(catalogue.values(), lambda f: f.module)
        ],
        multipliers=catalogue.multipliers,
        clocks=catalogue.clocks,
        orders=_ORDERS,
        table={degree: [fraction(order, degree) for order in _ORDERS] for degree in _DEGREES},
        latex=latex_of,
        numpy_tolerance=NUMPY_TOLERANCE,
        digits_lost=DIGITS_ALLOWED_TO_LOSE,
    )
