"""From the comparisons at all points to a verdict."""

import math
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp
from mpmath import mp

from .comparison import constant_excess, ratio_in_words
from .domain import Domain
from .patterns import where_it_agrees
from .survey import Gap, Judge, Survey, simplest
from .verdict import Verdict, count_of_points, point_in_words

_LEAST_SHARE = 0.25  # of the ordinary points, which have to be compared before a formula agrees
_MOST_LISTED = 6


def conclude(judge: Judge, domain: Domain, found: Survey, remarks: list[str]) -> Verdict:
    """`remarks` are on the accuracy."""
    comparisons = [comparison for _, comparison in found.compared]
    if not (comparisons or found.set_aside or found.failed):
        why = next((f"{gap.reason} at {gap.place}" for gap in found.outside), "they lie outside the domain")
        raise ValueError(f"with these values there is nothing to check: {why}")
    worst = max((each.error for each in comparisons), default=mp.nan)
    worst_error = max(float(worst), math.ulp(0)) if worst else 0.0
    verdict = Verdict(domain.formula.id, "undecided", judge.digits, len(comparisons), worst_error)
    remarks = [*remarks, *domain.restrictions.values()]
    if found.differing:
        return _difference(verdict, judge, domain, found, remarks)
    ordinary = sum(not visit.extreme for visit, _ in found.compared)
    missed = [gap for gap in found.set_aside if not gap.visit.extreme]
    if found.failed or ordinary < max(1, _LEAST_SHARE * (ordinary + len(missed))):
        gaps = found.failed or missed or found.set_aside or found.outside
        notes = [f"No comparison at {gaps[0].place}: {gaps[0].reason}."]
        if comparisons:
            notes.append(
                f"There is none at {count_of_points(len(gaps))}, and no difference at {len(comparisons)}. "
                "To check a part of the domain, give an argument a value or a list of them."
            )
        return replace(verdict, notes=(*notes, *remarks))
    if judge.limits_taken:
        remarks.append(
            f"It has no value at {count_of_points(judge.limits_taken)}, where its limit was taken."
        )
    digits = min(judge.digits, int(-mp.log10(worst))) if worst else judge.digits
    return replace(verdict, outcome="agrees", digits=digits, notes=(*remarks, *_left_out(found.set_aside)))


def _difference(verdict: Verdict, judge: Judge, domain: Domain, found: Survey, remarks: list[str]) -> Verdict:
    comparisons = [comparison for _, comparison in found.compared]
    example, notes = simplest(judge, domain, found), []
    excess = None if judge.target.results else constant_excess(comparisons)
    if excess is not None:
        notes.append(f"At every point it is {ratio_in_words(excess)}.")
        with mp.workdps(2 * judge.digits + 400):
            ratio = complex(1 + excess)
        verdict = replace(verdict, ratio=ratio if abs(ratio.imag) > 1e-10 * abs(ratio) else ratio.real)
    else:
        notes.append(f"It differs at {len(found.differing)} of {count_of_points(len(comparisons))}.")
        differing = [comparison for _, comparison in found.differing]
        if not judge.target.results and (partial := constant_excess(differing)) is not None:
            notes.append(f"At those it is {ratio_in_words(partial)}.")
        if region := where_it_agrees(comparisons):
            notes.append(f"There is no difference where {region}.")
        varied = (name for name in domain.free if len({each.at[name] for each in comparisons}) > 1)
        unused = [name for name in varied if name not in judge.stated.names]
        if unused := [
            name for name in unused if (region.startswith(f"{name} = ") if region else name != "kind")
        ]:
            notes.append(
                f"It does not use {', '.join(unused)}. If it is meant for one value, give that value."
            )
    for name in (name for name in domain.free if domain.arguments[name].domain is None):
        points = sp.symbols("x y")[: domain.arguments[name].arity]
        notes.append(f"The check took {sp.Function(name)(*points)} = {example.at[name](*points)}.")
    worst_error = max(verdict.worst_error, float(example.error))
    return replace(
        verdict, outcome="differs", worst_error=worst_error, counter_example=example, notes=(*notes, *remarks)
    )


def _left_out(gaps: list[Gap]) -> Iterator[str]:
    for reason in dict.fromkeys(gap.reason for gap in gaps):
        visits = [gap.visit for gap in gaps if gap.reason == reason]
        extremes = [point_in_words({name: point[name]}) for point, name in visits if name]
        others = len(visits) - len(extremes[:_MOST_LISTED])
        places = ", ".join(
            extremes[:_MOST_LISTED] + [f"{count_of_points(others)} of the grid"] * bool(others)
        )
        yield f"Not compared at {places}: {reason}."
