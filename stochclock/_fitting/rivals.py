"""The normal law and Student's t by maximum likelihood: what any model of returns has to beat."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._arrays import Floats
from .ascent import Slope, climb
from .bernoulli import log_normal_density
from .likelihood import Likelihood

# Of the location and the logarithm of the scale, in units of the quartile range, and of the degrees of freedom.
_LIMITS = np.array([[-math.inf, math.inf], [-10, 10], np.log([0.1, 1e5])])


@dataclass(frozen=True)
class Normal:
    loc: float
    scale: float

    def logpdf(self, x: Floats) -> Floats:
        return log_normal_density((x - self.loc) / self.scale) - math.log(self.scale)

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(special.ndtr((x - self.loc) / self.scale))

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(self.loc + self.scale * special.ndtri(q))


@dataclass(frozen=True)
class StudentT:
    df: float
    loc: float
    scale: float

    def logpdf(self, x: Floats) -> Floats:
        peak = -special.betaln(self.df / 2, 0.5) - math.log(math.sqrt(self.df) * self.scale)
        return np.asarray(peak - (self.df + 1) / 2 * np.log1p(((x - self.loc) / self.scale) ** 2 / self.df))

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(special.stdtr(self.df, (x - self.loc) / self.scale))

    def ppf(self, q: Floats) -> Floats:
        return np.asarray(self.loc + self.scale * special.stdtrit(self.df, q))


def fitted_normal(returns: Floats) -> Normal:
    return Normal(float(returns.mean()), float(returns.std()))


def fitted_t(likelihood: Likelihood) -> tuple[StudentT, str]:
    """With a doubt, if there is one. Importing `scipy.stats` would take longer than this search."""
    returns, unit = likelihood.returns, likelihood.quartile_range

    def law_at(point: Floats) -> StudentT:
        return StudentT(math.exp(point[2]), unit * float(point[0]), unit * math.exp(point[1]))

    def slope_at(point: Floats, above: float) -> Slope | None:
        law = law_at(point)
        if not (height := float(law.logpdf(returns).sum())) > above:
            return None
        df, z = law.df, (returns - law.loc) / law.scale
        pull = (df + 1) * z / (df + z * z)
        gammas = special.digamma((df + 1) / 2) - special.digamma(df / 2)
        in_df = (df * (gammas - np.log1p(z * z / df)) + pull * z - 1) / 2
        scores = np.array([pull * (unit / law.scale), pull * z - 1, in_df])
        return Slope(point, height, scores.sum(axis=1), scores @ scores.T)

    start = slope_at(np.array([np.median(returns) / unit, -0.5, 1.5]), -math.inf)
    assert start
    top = climb(slope_at, start, _LIMITS, 1e-7).point
    unbounded = (top[1:] <= _LIMITS[1:, 0]).any()
    return law_at(top), "so many returns are equal that the likelihood is unbounded" if unbounded else ""
