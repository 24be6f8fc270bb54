"""The steps of a check: find the formula, lay out the points, choose the accuracy, judge and conclude."""

import os
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from numbers import Integral
from pathlib import Path
from typing import Any

import sympy as sp
from mpmath import mp

from derivations import Formula, Kernel, Subordinator, paper
from derivations.algebra.time_limit import timed
from derivations.catalogue import library_of
from derivations.library import Library, built_in

from ..spec import read_spec
from .conclusion import conclude
from .domain import COUNTS, Domain, Visit
from .given import read_given, works_in_doubles
from .numbers import ExactComplex, Point, is_whole
from .obstacles import Coarser
from .precise import PreciseJudge
from .rounded import RoundedJudge
from .stated import Function, Stated, stated_from
from .survey import SECONDS_A_POINT, Progress, survey
from .target import Target
from .verdict import Verdict

FEWEST_DIGITS, MOST_DIGITS = 5, 500
_MOST_DIGITS_FOR_A_GRID, _DIGITS_OF_THE_FIRST_STAGE, _POINTS_BEYOND = 100, 50, 4
_DIGITS_LOST_TO_ROUNDING = 3
_SPARE_DIGITS = 2  # of the reference
_DIGITS_WITH_A_ROUGH_FUNCTION = 11


def check(
    which: Any,
    mine: Any,
    values: Mapping[str, Any],
    digits: int,
    spec: Any,
    progress: Progress = lambda *_: None,
) -> Verdict:
    """Raises ValueError for bad input."""
    if (
        isinstance(digits, bool)
        or not isinstance(digits, Integral)
        or not FEWEST_DIGITS <= digits <= MOST_DIGITS
    ):
        raise ValueError(
            f"digits must be a whole number from {FEWEST_DIGITS} to {MOST_DIGITS}, not {digits!r:.40}"
        )
    with mp.workdps(30):
        formula = _formula(which, spec)
        given = read_given(formula, values)
        domain = Domain(formula, given, int(digits))
        stated = stated_from(mine, domain)
        for symbol in sorted({*stated.symbols, *given.symbols}, key=sp.default_sort_key):
            domain.assume(given.aliases.get(symbol.name, symbol.name), symbol)
        visits = domain.visits()
        try:
            timed(lambda: _restrict_to_what_it_takes(stated, domain, visits), SECONDS_A_POINT)
            return _in_stages(stated, domain, int(digits), progress)
        except TimeoutError:
            note = f"It takes more than {SECONDS_A_POINT:g} s to evaluate."
            return Verdict(formula.id, "undecided", int(digits), 0, float("nan"), notes=(note,))


def _formula(which: Any, spec: Any) -> Formula:
    if isinstance(which, Formula) and which.library:
        if spec is not None:
            raise ValueError("a Formula has its own definitions, so give its id with a spec")
        return which
    if not isinstance(which, str):
        raise ValueError(f"first give the id of a formula, such as 'kernels.rho', not {type(which).__name__}")
    return _library(spec).find(which)


def _library(spec: Any) -> Library:
    if spec is None:
        return built_in()
    if isinstance(spec, str | os.PathLike):
        return library_of(*read_spec(Path(spec)))
    definitions = list(spec) if isinstance(spec, list | tuple) else [spec]
    if not all(isinstance(each, Subordinator | Kernel) for each in definitions):
        raise ValueError("spec must be the path of a spec file, or Subordinator and Kernel objects")
    clocks = [each for each in definitions if isinstance(each, Subordinator) and each not in paper.CLOCKS]
    kernels = [each for each in definitions if isinstance(each, Kernel) and each not in paper.KERNELS]
    return library_of([*paper.CLOCKS, *clocks], [*paper.KERNELS, *kernels])


def _restrict_to_what_it_takes(stated: Stated, domain: Domain, visits: list[Visit]) -> None:
    """A sum up to n is for whole n, and `math.log` is for real u. Either shows by a TypeError."""
    if not visits:
        return
    counts = [name for name in domain.free if name in COUNTS and domain.admits(name, Fraction(5, 2))]
    planar = [name for name in domain.free if domain.arguments[name].domain == sp.S.Complexes]
    plain = _off_zero(visits[0].point) | dict.fromkeys(counts, Fraction(3))
    plain |= {name: Fraction(abs(complex(plain[name]))) for name in planar}
    if _failure(stated, plain):
        return
    for name in counts:
        if isinstance(_failure(stated, plain | {name: Fraction(5, 2)}), TypeError):
            domain.restrict(name, is_whole, f"Only whole {name} was tried, as the formula takes no other.")
    for name in planar:
        if isinstance(_failure(stated, plain | {name: ExactComplex(plain[name], plain[name])}), TypeError):
            words = f"Only real {name} was tried, as the formula takes no complex number."
            domain.restrict(name, lambda x: not x.imag, words)
            if _failure(stated, plain | {name: -plain[name]}):
                words = (
                    f"Only real {name} >= 0 was tried, as the formula takes no complex or negative number."
                )
                domain.restrict(name, lambda x: x >= 0, words)


def _off_zero(point: Point) -> dict[str, Any]:
    """So that a removable singularity does not hide how a formula behaves."""
    return {name: value or (value if name in COUNTS else Fraction(1, 64)) for name, value in point.items()}


def _failure(stated: Stated, point: Point) -> Exception | None:
    try:
        with mp.workdps(20):
            stated.values(point)
    except Coarser:
        return None
    except Exception as error:  # a user's formula can raise anything
        return error
    return None


def _digits_of(bits: int) -> int:
    return int(bits * 0.30103) - _DIGITS_LOST_TO_ROUNDING


def _accuracy(bits: int) -> str:
    if bits == 53:
        return "in double precision, so it was judged at the accuracy of doubles"
    return f"in about {_digits_of(bits) + _DIGITS_LOST_TO_ROUNDING} digits, so it was judged at that accuracy"


def _in_stages(stated: Stated, domain: Domain, digits: int, progress: Progress) -> Verdict:
    """At hundreds of digits the whole grid would take an hour."""
    visits = domain.visits()
    if digits <= _MOST_DIGITS_FOR_A_GRID or len(visits) <= _POINTS_BEYOND:
        return _verdict(stated, domain, visits, digits, progress)
    broad = _verdict(stated, domain, visits, _DIGITS_OF_THE_FIRST_STAGE, progress)
    if not broad.agrees or broad.digits < _DIGITS_OF_THE_FIRST_STAGE:
        return broad
    deep = _verdict(stated, domain, visits[:_POINTS_BEYOND], digits, progress)
    note = f"On the whole grid of {broad.points} points it agrees to {broad.digits} digits."
    return replace(deep, notes=tuple(dict.fromkeys([note, *deep.notes, *broad.notes])))


def _verdict(stated: Stated, domain: Domain, visits: list[Visit], digits: int, progress: Progress) -> Verdict:
    """A function is offered any precision first, and judged at its own once it shows that it has one."""
    remarks = []
    functions = {name: found[0] for name, found in domain.given.values.items() if callable(found[0])}
    rough = [
        name
        for name, f in functions.items()
        if "cumulant" not in domain.formula.name and works_in_doubles(name, f, domain.arguments[name].arity)
    ]
    if rough:
        digits = min(digits, _DIGITS_WITH_A_ROUGH_FUNCTION)
        remarks.append(
            f"The given {rough[0]} works in doubles, so the check has no more than their accuracy."
        )

    def target(digits: int) -> Target:
        return Target(domain.formula, domain.references, digits + _SPARE_DIGITS, can_confirm=not rough)

    if not isinstance(stated, Function):
        if stated.bits and _digits_of(stated.bits) < digits:
            digits = _digits_of(stated.bits)
            remarks.append(f"It holds Floats, which are {_accuracy(stated.bits)}. A Rational is exact.")
        exact = PreciseJudge(stated, target(digits), domain, digits)
        return conclude(exact, domain, survey(exact, visits, progress), remarks)

    try:
        # Arithmetic alone serves any kind of number, and only agreement to every digit tells it from `math`.
        is_plain = bool(visits) and timed(
            lambda: stated.answers_in_doubles(_off_zero(visits[0].point)), SECONDS_A_POINT
        )
        precise = PreciseJudge(stated, target(digits if rough else max(digits, 20)), domain, digits)
        found = survey(precise, visits, progress, stop_at_a_fault=is_plain)
        if not (is_plain and (found.differing or found.failed or not found.compared)):
            return conclude(precise, domain, found, remarks)
        stated.bits = 53
    except Coarser as coarser:
        stated.bits = coarser.bits
    digits = min(digits, _digits_of(stated.bits))
    remarks.append(f"The function works {_accuracy(stated.bits)}.")
    rounded = RoundedJudge(stated, target(digits if rough else digits + 2), domain, digits)
    return conclude(rounded, domain, survey(rounded, visits, progress), remarks)
