"""Run the trials of every claim."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from mpmath import mp

from ..loading import imported
from ..verdict.comparison import first_failure
from .claims import Claim, Trial
from .derived import Derived
from .printed import CLAIMS


@dataclass(frozen=True)
class Finding:
    claim: Claim
    trials: tuple[Trial, ...]

    @property
    def counter_example(self) -> Trial | None:
        return first_failure(self.trials)

    @property
    def verdict(self) -> str:
        return "differs" if self.counter_example else "agrees"

    @property
    def correction_agrees(self) -> bool:
        return all(trial.holds_once_corrected for trial in self.trials)


def examine(claim: Claim, derived: Derived) -> Finding:
    """Raises ArithmeticError where a side cannot be evaluated, as that is neither verdict."""
    try:
        with mp.workdps(20), np.errstate(under="ignore"):
            finding = Finding(claim, tuple(claim.trials(derived)))
        if not finding.trials:
            raise ArithmeticError("it has no trials")
    except ArithmeticError as error:
        raise ArithmeticError(f"{claim.place}, {claim.statement}: {error}") from error
    return finding


def audit(folder: Path, progress: Callable[[int, int], None] | None = None) -> list[Finding]:
    """A finding for each claim, in the paper's order, against the package emitted to `folder`."""
    findings = []
    with imported(folder) as package:
        derived = Derived(package)
        for claim in CLAIMS:
            findings.append(examine(claim, derived))
            if progress:
                progress(len(findings), len(CLAIMS))
    return findings
