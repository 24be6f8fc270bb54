# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Evaluators in double precision. Numeric arguments broadcast.

On the cut, a real u gives +inf, as the expectation diverges; a complex u gives the limit from the side that
the sign of its zero imaginary part picks.
"""

from . import compound_exponential, estimators, kernels, mixtures, poisson, tempered_stable

__all__ = ["compound_exponential", "estimators", "kernels", "mixtures", "poisson", "tempered_stable"]
