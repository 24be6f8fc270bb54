# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Evaluators at the current mp.dps. Integers, strings and Fractions are read exactly.

On the cut, a real u gives +inf, as the expectation diverges; a complex u gives the limit from above.
"""

from . import compound_exponential, estimators, kernels, mixtures, poisson, tempered_stable

__all__ = ["compound_exponential", "estimators", "kernels", "mixtures", "poisson", "tempered_stable"]
