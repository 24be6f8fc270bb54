"""E[psi(u V)] for a base exponent psi, given as a shape function of u / scale (Theorem 1).

V runs on an arc in the complex plane, bent so as to turn u V towards the positive axis. That keeps the
integrand away from the cut and damps its oscillation, so one rule serves the whole cut plane.
"""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace

from ._evaluator import Numeric
from ._kernel import Kernel
from ._smooth_averages import Function, Shortcut

STEEPEST_TILT = math.pi / 3  # a right angle would undamp the weights of small degrees


@dataclass(frozen=True)
class Shape:
    """A base exponent with its amplitude and scale taken out, under one kernel.

    For a derivative of order m, the kernel's law is weighted by V to that `power`.
    """

    function: Callable[..., Numeric]
    parameters: tuple[Numeric, ...]
    kernel: Kernel
    n: Numeric
    power: int = 0

    def __call__(self, x: Numeric) -> Numeric:
        return self.function(x, *self.parameters)

    def integral(
        self, function: Function, tilt: float, shortcut: Shortcut, z: Numeric, fades: bool = False
    ) -> Numeric:
        """E[function(fraction, gap)] under that law; by the `shortcut`, if that serves at z."""
        kernel, n, power = self.kernel, self.n, self.power
        weighted: Function = (lambda v, gap: function(v, gap) * v**power) if power else function
        mean = shortcut(kernel, n, weighted, z, power) if n else None
        mean = kernel.integral(weighted, n, tilt, fades=fades) if mean is None else mean
        return mean / kernel.moment(power, n) if power else mean


class Exponent:
    shape: Shape

    def at(self, u: Numeric) -> Numeric:
        raise NotImplementedError

    def derivative(
        self, u: Numeric, m: int, at_zero: Numeric, shape: Callable[[Numeric], Numeric]
    ) -> Numeric:
        """Of order m, given the base exponent's as a `shape` that is 1 at 0."""
        weighted = copy(self)
        weighted.shape = replace(self.shape, function=shape, parameters=(), power=m)
        return at_zero * weighted.at(u)
