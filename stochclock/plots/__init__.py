"""Pictures, with the `plot` extra. Each function returns a matplotlib figure; `figure.savefig(FILE)` writes it."""

from ._densities import densities
from ._fits import fit
from ._kernels import enlargement, jump_sizes, multipliers
from ._options import calibration
from ._paths import paths
from ._portfolio import portfolio

__all__ = [
    "calibration",
    "densities",
    "enlargement",
    "fit",
    "jump_sizes",
    "multipliers",
    "paths",
    "portfolio",
]
