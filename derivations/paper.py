"""The paper's clocks and kernels: the only inputs of the built-in formulas."""

import sympy as sp

from .definitions import Kernel, Subordinator
from .functions import GammaP
from .symbols import POSITIVE, n, z

a, b, c, lam, y = sp.symbols("a b c lam y", positive=True)

POISSON = Subordinator(
    "poisson",
    {lam: POSITIVE, b: POSITIVE},
    atoms={1 / b: lam},
    defaults={b: 1},
    equations={"transform": "(4.1.1)", "levy_density": "(4.1.2)"},
)

TEMPERED_STABLE = Subordinator(
    "tempered_stable",
    {a: POSITIVE, b: POSITIVE, c: sp.Interval.Ropen(0, 1)},
    levy_density=a * sp.exp(-b * z) / z ** (c + 1),
    special_cases={"gamma": {c: 0}, "inverse_gaussian": {c: sp.S.Half}},
    equations={"transform": "(4.2.1)", "levy_density": "(4.2.2)"},
)

# The jumps of the contrast model in section 6.
COMPOUND_EXPONENTIAL = Subordinator(
    "compound_exponential", {lam: POSITIVE, b: POSITIVE}, levy_density=lam * b * sp.exp(-b * z)
)

CLOCKS = (POISSON, TEMPERED_STABLE, COMPOUND_EXPONENTIAL)

KERNELS = (
    Kernel("I", y, POSITIVE, density=sp.exp(-y), multiplier=GammaP(n, y)),
    Kernel("II", y, POSITIVE, density=y ** (n - 1) * sp.exp(-y) / sp.gamma(n), multiplier=sp.exp(-y)),
    Kernel("III", y, sp.Interval(0, 1), density=1, multiplier=y**n / sp.gamma(n + 1)),
)
