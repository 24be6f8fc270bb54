"""The density and the quantiles of a multiplier for which SymPy found no closed form."""

from ._evaluator import Numeric, wanted_bits
from ._kernel import Kernel
from ._precision import mp
from ._quadrature import integrate_function
from ._roots import root_between


def numerical_density(kernel: Kernel, v: Numeric, n: Numeric) -> Numeric:
    return kernel.density_at(max((kernel.scale(n) - v) / v, mp.eps), n) / v


def numerical_quantile(kernel: Kernel, p: Numeric, n: Numeric) -> Numeric:
    # Counted from the nearer end, the mass keeps its relative accuracy.
    level, sense = min(p, 1 - p), 1 if kernel.falls(n) == (p > 0.5) else -1
    edges = sorted(sense * edge for edge in kernel.edges(n))

    def mass(start: Numeric, stop: Numeric) -> Numeric:
        return integrate_function(lambda r: kernel.weight(sense * r, n), [start, stop], wanted_bits() + 32)

    cell = 0
    while cell + 2 < len(edges) and (whole := mass(edges[cell], edges[cell + 1])) < level:
        level, cell = level - whole, cell + 1
    r = (
        root_between(lambda r: mass(edges[cell], r) - level, edges[cell], edges[cell + 1])
        if level
        else edges[0]
    )
    return kernel.scale(n) * kernel.fraction(sense * r, n)
