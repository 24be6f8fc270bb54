"""What all the rows of a fit share, and the fit of one row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from .._grid import Point
from .estimates import estimate
from .families import CONTRAST, Candidate, Params
from .likelihood import Likelihood, Score
from .maximum import maximise
from .rows import FitRow, blank_row
from .sample import Moments
from .starts import starts


@dataclass(frozen=True, eq=False)
class Problem:
    """`likelihood` is None where only the moments are known."""

    moments: Moments
    dt: float
    likelihood: Likelihood | None
    maximising: bool = False

    def fit(self, candidate: Candidate, origins: Sequence[Params] = ()) -> FitRow:
        """A model that cannot be fitted gives a row with the reason. `origins` are starts of a maximisation."""
        row = blank_row(candidate, self.dt, self.likelihood.returns.size if self.likelihood else 0)
        try:
            if self.maximising and self.likelihood:
                origins = origins or starts(self.likelihood, candidate, self.moments)
                params, stderr, score = maximise(self.likelihood, candidate, origins)
            else:
                params, stderr = estimate(candidate, self.moments, self.dt, self.likelihood), {}
                score = self.likelihood(candidate, params) if self.likelihood else Score(None)
            model = candidate.model(params)
        except (ValueError, ArithmeticError) as error:
            return replace(row, status="failed", note=str(error))
        status = "ok" if not score.doubts else "failed" if score.loglik is None else "doubtful"
        note = "; ".join(score.doubts)
        return replace(
            row, params=params, stderr=stderr, model=model, loglik=score.loglik, status=status, note=note
        )


def representative(candidate: Candidate) -> Candidate:
    """The one candidate that is fitted for all those that are the same model."""
    if candidate.family == CONTRAST:
        return candidate
    return replace(candidate, kind=Point(candidate.kind, candidate.n, candidate.c).canonical.kind)


def rows_for(candidates: Iterable[Candidate], fitted: Mapping[Candidate, FitRow]) -> tuple[FitRow, ...]:
    """A row for each candidate, from those that were `fitted` for the representatives."""
    return tuple(_renamed(fitted[representative(candidate)], candidate) for candidate in candidates)


def _renamed(row: FitRow, candidate: Candidate) -> FitRow:
    model = row.model and candidate.model(row.params)
    return replace(row, kind=candidate.kind, model=model, params=dict(row.params), stderr=dict(row.stderr))
