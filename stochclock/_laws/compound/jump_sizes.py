"""The Levy density of a compound Poisson clock on (0, unit), as a smooth function of logit(size / unit)."""

import math

import numpy as np
from scipy.special import expit, log_expit, logit

from ..._arrays import Floats
from ..._seam.jumps import Jumps
from ..numerics.estimates import Estimate
from ..numerics.integrals import log_integrals


class JumpSizes:
    """log(t * unit * levy_density), continued as a power law where doubles cannot reach the ends."""

    def __init__(self, clock: Jumps, t: float) -> None:
        from scipy.interpolate import PPoly, make_interp_spline  # slow to import, and rarely needed

        self.count = t * clock.rate
        self.bounded = clock.poisson or bool(clock.function("largest_jump"))
        self.unit, self.heavy = clock.size, not clock.abscissa  # one unit then holds nearly all of the law
        grid = np.concatenate([-np.geomspace(690, 40, 300)[:-1], np.arange(-40, 36, 0.05)])
        fractions = np.unique(expit(grid))
        largest = clock.largest_multiplier
        fractions = fractions[fractions * largest > 1e-300]
        if clock.poisson:
            density = largest * clock.kernels.multiplier_density(fractions * largest, clock.n, clock.kind)
        else:
            if not self.bounded:
                self.unit *= 1e11 if self.heavy else 1 if math.isfinite(clock.abscissa) else 100
                fractions = fractions[fractions < 0.9]
            fractions = fractions[
                (fractions * self.unit > 1e-300 * max(1, clock.rate)) & (fractions < 1 - 1e-12)
            ]
            density = self.unit * clock.function("levy_density")(fractions * self.unit) / clock.rate
        valid = (density > 1e-290) & (density < 1e305)
        tau = logit(fractions[valid])
        self._ends = tau[[0, -1]]
        logs = np.log(density[valid]) + math.log(self.count)
        self._spline = PPoly.from_spline(make_interp_spline(tau, logs, k=7))
        self._slopes = (logs[[4, -1]] - logs[[0, -5]]) / (tau[[4, -1]] - tau[[0, -5]])
        outer, inner = np.diff(logs[:17:8]) / np.diff(tau[:17:8])
        self._bend = abs(outer - inner) / (tau[8] - tau[0])
        # Where the density underflows early, the continuation is a guess, felt only by values as small.
        self.trusted_above = -600.0 if not valid[np.abs(logit(fractions)) < 25].all() else -math.inf
        self.error = self._mass_defect() if self.bounded else 0.0
        if clock.package and not clock.poisson:  # a user's density may have steps and kinks
            neighbours = np.sort([density[:-1], density[1:]], axis=0)
            has_gap = ((neighbours[0] <= 1e-290) & (neighbours[1] > 1e-100)).any()
            misfit = np.abs(make_interp_spline(tau[::2], logs[::2], k=7)(tau) - logs)
            masses = logs + log_expit(tau) + log_expit(-tau)
            worst = misfit[masses > masses.max() - 25].max()
            self.error += math.inf if has_gap else worst * (worst > 1e-8)

    def __call__(self, tau: Floats) -> Floats:
        within = np.clip(tau, *self._ends)
        if self.bounded:
            # The upper end is met smoothly, since integrals near a whole number feel a kink there.
            within -= np.log1p(np.exp(-3 * np.minimum(np.abs(tau - self._ends[1]), 20))) / 3
        beyond = tau - within
        return self._spline(within) + beyond * np.where(beyond < 0, *self._slopes)

    def continuation_error(self, tau: Floats) -> Floats:
        """What the power law neglects below the smallest size that was sampled."""
        return self._bend * np.minimum(tau - self._ends[0], 0) ** 2

    def _mass_defect(self) -> float:
        def integrand(_: object, tau: Floats) -> Estimate:
            return Estimate.exact(self(tau) + log_expit(tau) + log_expit(-tau))

        return abs(log_integrals(integrand, np.zeros(1, np.intp), 1).log[0] - math.log(self.count))
