"""`make mutate`: put each small fault into each emitted function, and see that the gate fails."""

import argparse
import random
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import NamedTuple

from derivations import Catalogue
from derivations.algebra.time_limit import timed

from .check.demands import unchecked_parts
from .check.mutants import SLIP_DOWN, Mutant
from .check.probes import NotANumber, Prober, Subject, subjects
from .check.runner import judge_values
from .check.trials import Bench, Trial
from .check.workers import running
from .equivalence import equivalence
from .loading import backends_of, imported
from .pipeline import GATE_DIGITS, catalogue_for

KILLED, SURVIVED = "killed", "SURVIVED"


class Fate(NamedTuple):
    subject: str
    mutant: str
    kind: str
    verdict: str


def mutate(
    folder: Path,
    catalogue: Catalogue,
    *,
    only: Sequence[str] | None = None,
    share: float = 1,
    seed: int = 0,
    workers: int | None = None,
    say: Callable[[str], None] = lambda _: None,
) -> list[Fate]:
    """The fate of every mutant, or of a seeded `share` of them. The references are computed once."""
    formulas = [catalogue[id] for id in (catalogue if only is None else only)]
    with imported(folder) as package:
        chosen = [s for f in formulas for backend in backends_of(f) for s in subjects(package, f, backend)]
    with running(folder, catalogue, GATE_DIGITS, workers) as run:
        say("computing the references")
        judged = judge_values(run, catalogue, formulas, 1, 0, lambda done, total: None)
        tasks = [partial(_fates, s, [trial for trial, _ in judged[s.id]], share, seed) for s in chosen]
        fates: list[Fate] = []
        for done, found in enumerate(run(tasks, 1), 1):
            fates += found
            if done % 20 == 0:
                say(f"{done} of {len(tasks)} functions, {len(fates)} mutants")
    return fates


def _fates(subject: Subject, trials: list[Trial], share: float, seed: int, bench: Bench) -> list[Fate]:
    prober, generator, fates = (
        Prober(bench, bench.references.catalogue[subject.id], subject, trials),
        random.Random(f"{seed} {subject}"),
        [],
    )
    with prober.installed(subject.source):
        if failed := next(filter(prober.fails, prober.trials), None):
            raise ValueError(f"{subject} fails {failed} without any mutation")
    for mutant in prober.mutants(subject.source):
        for each in (mutant, mutant.by(SLIP_DOWN)) if mutant.slips else (mutant,):
            try:
                if generator.random() < share:
                    fates.append(Fate(str(subject), str(each), each.kind, _verdict(prober, each)))
            except NotANumber:
                continue
    return fates


def _verdict(prober: Prober, mutant: Mutant) -> str:
    try:
        if timed(partial(prober.notices, mutant), 20 + 50 * sum(trial.seconds for trial in prober.trials)):
            return KILLED
    except TimeoutError:
        return f"{KILLED}: it does not end"
    if prober.is_degenerate and mutant.kind != "test" and "_slip" in mutant.replacement:
        return "equivalent: every value is 0 or infinite, which no factor changes"
    if reason := equivalence(mutant):
        return f"equivalent: {reason}"
    # Its values are right, but the gate also fails a function with a branch or a term that decides none.
    subject = replace(prober.subject, source=mutant.mutated)
    with prober.installed(mutant.mutated):
        undecided, further = unchecked_parts(prober.bench, prober.formula, subject, prober.trials)
    return KILLED if undecided or not all(prober.bench.passes(*each) for each in further) else SURVIVED


def summary(fates: Sequence[Fate]) -> str:
    lines = [f"{fate.subject}: {fate.mutant}: {fate.verdict}" for fate in fates if fate.verdict != KILLED]
    kinds = ", ".join(
        f"{count} of {kind}s" for kind, count in Counter(fate.kind for fate in fates).most_common()
    )
    verdicts = Counter(fate.verdict.partition(":")[0] for fate in fates)
    lines.append(f"{len(fates)} mutants in {len({fate.subject for fate in fates})} functions: {kinds}.")
    lines.append(
        f"{verdicts[KILLED]} killed, {verdicts['equivalent']} equivalent, {verdicts[SURVIVED]} survived."
    )
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m codegen.mutation", description=__doc__)
    parser.add_argument("--only", default="*", metavar="PATTERN", help="only the formulas that match")
    parser.add_argument(
        "--package", type=Path, default=Path(__file__).parent.parent / "generated", metavar="DIR"
    )
    parser.add_argument("--spec", type=Path, metavar="FILE", help="the definitions of that package")
    parser.add_argument("--workers", type=int, metavar="N")
    arguments = parser.parse_args()
    try:
        catalogue = catalogue_for(arguments.spec)
        only = [id for id in catalogue if fnmatchcase(id, arguments.only)]
        if not only:
            raise ValueError(f"no formula matches {arguments.only!r}")
        fates = mutate(
            arguments.package,
            catalogue,
            only=only,
            workers=arguments.workers,
            say=partial(print, file=sys.stderr),
        )
    except (ValueError, OSError) as error:
        parser.error(str(error))
    print(summary(fates))
    return any(fate.verdict == SURVIVED for fate in fates)


if __name__ == "__main__":
    sys.exit(main())
