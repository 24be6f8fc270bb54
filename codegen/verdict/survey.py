"""Take a judge over the points of a domain, and reduce a counter-example to its simplest form."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from derivations.algebra.time_limit import timed

from .comparison import Comparison
from .domain import Domain, Visit
from .numbers import Point
from .obstacles import NoValue, Outside, SetAside
from .precise import PreciseJudge
from .rounded import RoundedJudge
from .target import patience
from .verdict import point_in_words

Judge = PreciseJudge | RoundedJudge
Progress = Callable[[int, int], None]

SECONDS_A_POINT = 30.0
_SHARE_FOR_AN_EXTREME = 0.1
_MOST_SIMPLER_POINTS = 50


class Gap(NamedTuple):
    """A point without a comparison."""

    visit: Visit
    reason: str

    @property
    def place(self) -> str:
        return point_in_words(self.visit.point)


@dataclass
class Survey:
    compared: list[tuple[Visit, Comparison]] = field(default_factory=list)
    set_aside: list[Gap] = field(default_factory=list)
    failed: list[Gap] = field(default_factory=list)
    outside: list[Gap] = field(default_factory=list)

    @property
    def differing(self) -> list[tuple[Visit, Comparison]]:
        return [(visit, comparison) for visit, comparison in self.compared if not comparison.holds]


def judged(judge: Judge, visit: Visit, thorough: bool) -> Comparison:
    """Raises Outside, SetAside, NoValue, Coarser and TimeoutError."""
    judge.target.require_value(visit.point)
    seconds = SECONDS_A_POINT * patience(judge.digits) * (_SHARE_FOR_AN_EXTREME if visit.extreme else 1)
    comparison = timed(lambda: judge(visit.point, thorough, visit.extreme), seconds)
    if not comparison.holds and thorough:
        judge.target.require_continuity(visit.point)
    return comparison


def survey(judge: Judge, visits: list[Visit], progress: Progress, stop_at_a_fault: bool = False) -> Survey:
    found = Survey()
    for done, visit in enumerate(visits, 1):
        try:
            found.compared.append((visit, judged(judge, visit, thorough=not found.differing)))
        except Outside as reason:
            found.outside.append(Gap(visit, str(reason)))
        except SetAside as reason:
            found.set_aside.append(Gap(visit, str(reason)))
        except NoValue as reason:
            is_excused = visit.extreme and (reason.numerical or not visit.point[visit.extreme])
            (found.set_aside if is_excused else found.failed).append(Gap(visit, str(reason)))
        except TimeoutError:
            (found.set_aside if visit.extreme else found.failed).append(Gap(visit, "it takes too long"))
            if not visit.extreme:
                break
        progress(done, len(visits))
        if stop_at_a_fault and (found.differing or found.failed):
            break
    return found


def simplest(judge: Judge, domain: Domain, found: Survey) -> Comparison:
    """One argument after another takes the simplest value at which the formula still differs."""
    visit, best = min(found.differing, key=lambda pair: (not pair[1].reference, bool(pair[0].extreme)))
    point, tried = dict(visit.point), [visit.point]

    def differs_at(candidate: Point) -> bool:
        nonlocal point, best
        if candidate in tried or len(tried) > _MOST_SIMPLER_POINTS:
            return False
        tried.append(dict(candidate))
        with suppress(Outside, SetAside, NoValue, TimeoutError):
            if tied := domain.tied(dict(candidate)):
                comparison = judged(judge, Visit(tied, visit.extreme), thorough=True)
                if not comparison.holds and (comparison.reference or not best.reference or comparison.of):
                    point, best = tied, comparison
                    return True
        return False

    differs_at({name: next(domain.simpler(name, value), value) for name, value in point.items()})
    for name in 2 * list(point):  # a change in one may allow a change in another
        any(differs_at(point | {name: value}) for value in domain.simpler(name, point[name]))
    return best
