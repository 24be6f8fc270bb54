"""The formulas of regulated stochastic clocks, derived with SymPy from the definitions of a clock and a kernel.

>>> from derivations import formula, n
>>> formula("kernels.rho").at(kind="II", m=2, n=n)
3**(-n)
"""

from .catalogue import Catalogue as Catalogue
from .catalogue import derive
from .definitions import DefinitionError, Kernel, Subordinator
from .records import Formula
from .symbols import n, u, z
from .workbench import C, formula, moment_equations, rho

__all__ = [
    "C",
    "DefinitionError",
    "Formula",
    "Kernel",
    "Subordinator",
    "derive",
    "formula",
    "moment_equations",
    "n",
    "rho",
    "u",
    "z",
]
