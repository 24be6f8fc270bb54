# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Evaluators for the regulated stochastic clocks of Fei and Xia (arXiv:2205.00383).

`exact` needs the standard library only, `numpy` needs NumPy and SciPy, and `mpmath` needs mpmath.
The folder works anywhere, under any name.
"""

CLOCKS = ("poisson", "tempered_stable", "compound_exponential")
