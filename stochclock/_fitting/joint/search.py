"""The likeliest model on a clock of one kind, degree and c."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..._arrays import product
from ..._evaluators import errors
from ..._grid import Point
from ..._models.multivariate import MultivariateMixture
from ..doubts import collected
from ..families import TEMPERED_STABLE, Candidate
from .mixing import Collapse, Mixture
from .profile import Profile
from .rows import JointRow
from .sample import JointSample

_AGREEMENT = 0.01  # of the search's log-likelihood with the exact one


@dataclass(frozen=True)
class Search:
    sample: JointSample
    package: Path | None

    def __call__(self, place: Point) -> JointRow:
        sample = self.sample
        row = JointRow(
            TEMPERED_STABLE,
            *place,
            dt=sample.dt,
            _observations=len(sample.returns),
            _estimated=sample.estimated,
        )
        with collected(errors.AccuracyWarning) as messages, np.errstate(all="ignore"):
            try:
                profile = self._profile(place)
                model = self._model(profile)
                loglik = float(model.logpdf(sample.returns, sample.dt).sum())
            except (errors.AccuracyError, ValueError) as error:
                return replace(row, status="failed", note=f"the search broke down: {error}")
        if not math.isfinite(loglik):
            return replace(row, status="failed", note="the likelihood is not finite where the search ended")
        is_blurred = profile.mixture.blurred
        searched = profile.summit.height - len(sample.returns) * np.log(np.diag(sample.root)).sum()
        doubts = {
            "the density has a pole or a sharp point at mu dt, so a smoothed likelihood was maximised": is_blurred,
            "the likelihood rises towards the normal law": profile.is_open(-1),
            "the likelihood rises towards an untempered clock": profile.is_open(1),
            profile.summit.doubt: bool(profile.summit.doubt),
            "the search was on an inexact likelihood": not is_blurred and abs(searched - loglik) > _AGREEMENT,
            "the log-likelihood is inaccurate": bool(messages),
        }
        note = "; ".join(text for text, holds in doubts.items() if holds)
        params = {"a": model.clock.a, "b": model.clock.b}
        return replace(
            row, params=params, loglik=loglik, status="doubtful" if note else "ok", note=note, model=model
        )

    def _profile(self, place: Point) -> Profile:
        sample = self.sample
        returns = product(sample.returns - sample.mean, np.linalg.inv(sample.root).T)
        unit = (
            Candidate(TEMPERED_STABLE, *place, self.package)
            .model({"a": 1, "b": 1, "mu": 0, "theta": 0})
            .clock
        )
        with suppress(Collapse):
            return Profile(Mixture(returns), unit)
        smoothed = Profile(Mixture(returns, blurred=True), unit)
        with suppress(Collapse):  # the peak may have been sharp only at a shape that the search passed
            return Profile(Mixture(returns), unit, near=smoothed.shape)
        return smoothed

    def _model(self, profile: Profile) -> MultivariateMixture:
        root, dt, point = self.sample.root, self.sample.dt, profile.summit.point
        return MultivariateMixture(
            profile.clock(profile.shape, dt),
            mu=(self.sample.mean + root @ point[0]) / dt,
            theta=root @ point[1] / dt,
            covariance=root @ point[2:] @ root.T / dt,
            names=self.sample.names,
        )
