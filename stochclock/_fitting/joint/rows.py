"""One fitted model of several assets."""

from dataclasses import dataclass, field

from ..._models.multivariate import MultivariateMixture
from ..rows import Row


@dataclass(frozen=True)
class JointRow(Row):
    """One model of a joint fit.

    `params` has the clock's a and b, which give it the mean t; mu, theta and the covariance are on `model`.
    `status` is "ok", "doubtful" or "failed", and `note` gives the reason. A row that failed has no `loglik`.
    """

    model: MultivariateMixture | None = field(default=None, repr=False)
