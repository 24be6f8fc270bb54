"""The library's one door to `generated`, so that a user's folder of that name cannot stand in for it."""

from typing import TYPE_CHECKING

from ._packages import BUILT_IN, import_from

if TYPE_CHECKING:
    from generated import errors
    from generated.numpy import compound_exponential, estimators, kernels, mixtures, poisson, tempered_stable
else:
    errors = import_from(BUILT_IN, "errors")
    compound_exponential = import_from(BUILT_IN, "numpy.compound_exponential")
    estimators = import_from(BUILT_IN, "numpy.estimators")
    kernels = import_from(BUILT_IN, "numpy.kernels")
    mixtures = import_from(BUILT_IN, "numpy.mixtures")
    poisson = import_from(BUILT_IN, "numpy.poisson")
    tempered_stable = import_from(BUILT_IN, "numpy.tempered_stable")

AccuracyError = errors.AccuracyError
AccuracyWarning = errors.AccuracyWarning
NoSolutionError = errors.NoSolutionError

__all__ = [
    "compound_exponential",
    "errors",
    "estimators",
    "kernels",
    "mixtures",
    "poisson",
    "tempered_stable",
]

EXPONENT_NOISE = 4e-15  # the usual relative error of their log-Laplace transforms
