"""The formulas of regulated stochastic clocks, derived with SymPy from the definitions of a clock and a kernel.

>>> from derivations import derive
>>> derive()["kernels.rho_ii"].expression
(m + 1)**(-n)
"""

from .catalogue import Catalogue as Catalogue
from .catalogue import derive
from .definitions import DefinitionError, Kernel, Subordinator
from .records import Formula
from .symbols import n, u, z

__all__ = ["DefinitionError", "Formula", "Kernel", "Subordinator", "derive", "n", "u", "z"]
