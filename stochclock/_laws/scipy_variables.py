"""A law as a random variable of SciPy's newer interface, which `scipy.stats.make_distribution` builds."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import stats

from .._extras import InstallationError
from .summaries.moments import moment_from, standardised_cumulant

Law = Any  # which imports this module

_PROTOCOL = "1.16.0"  # the first release that takes a class of one's own, or a discrete law


def random_variable(law: Law) -> Any:
    if np.lib.NumpyVersion(scipy.__version__) < _PROTOCOL:
        raise InstallationError(f"to_scipy needs SciPy {_PROTOCOL} or later, and this is {scipy.__version__}")
    if lattice := law._distribution.lattice:
        if any(length % 1 for length in (law._shift, *lattice.sizes)):
            raise ValueError("SciPy's discrete variables take whole numbers, and this law's atoms are others")
        family = _discrete_family(law)
    else:
        law._refuse_atom_beside_density("no variable of SciPy's can stand for it")
        family = stats.make_distribution(_Continuous(law))
    family.__repr__ = family.__str__ = lambda _: f"{law!r}.to_scipy()"
    return family()


class _Continuous:
    """The law under the names that SciPy asks for."""

    __make_distribution_version__ = _PROTOCOL
    parameters = ()

    def __init__(self, law: Law) -> None:
        self._law = law
        self.support = {"endpoints": law.support(), "inclusive": (True, True)}
        self.pdf, self.logpdf, self.entropy, self.median = law.pdf, law.logpdf, law.entropy, law.median
        self.cdf, self.logcdf, self.icdf = law.cdf, law.logcdf, law.ppf
        self.ccdf, self.logccdf, self.iccdf = law.sf, law.logsf, law.isf

    def ilogcdf(self, log: ArrayLike) -> Any:
        return self._law._log_quantiles(log, 1)

    def ilogccdf(self, log: ArrayLike) -> Any:
        return self._law._log_quantiles(log, -1)

    def sample(self, shape: tuple[int, ...], *, rng: np.random.Generator) -> Any:
        return self._law.rvs(shape, rng)

    def moment(self, order: float, kind: str) -> Any:
        return _moment(self._law, int(order), kind)


def _discrete_family(law: Law) -> Any:
    """SciPy makes one only from a class of its older interface."""

    class Older(stats.rv_discrete):
        _pmf, _logpmf, _entropy = law.pmf, law.logpmf, law.entropy
        _cdf, _logcdf, _ppf = law.cdf, law.logcdf, law.ppf
        _sf, _logsf, _isf = law.sf, law.logsf, law.isf

        def _rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Any:
            return law.rvs(size, random_state)

        def _shape_info(self) -> list[Any]:
            return []

    family = stats.make_distribution(Older(*law.support()))
    for kind in ("raw", "central", "standardized"):
        setattr(family, f"_moment_{kind}_formula", lambda _, order, kind=kind: _moment(law, int(order), kind))
    return family


def _moment(law: Law, order: int, kind: str) -> np.float64:
    """Central moments come from the cumulants too, since those from the raw moments would cancel."""
    if kind == "raw":
        return np.float64(law.moment(order))
    cumulants = [0.0, 1.0, *(standardised_cumulant(law.process, m, law.t) for m in range(3, order + 1))]
    return moment_from(*cumulants[:order]) * np.float64(law.std() if kind == "central" else 1) ** order
