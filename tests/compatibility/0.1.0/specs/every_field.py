"""What format 1 allows and the examples do not use."""

import sympy as sp

from derivations import Kernel, Subordinator, n, u, z

FORMAT_VERSION = 1

lam, a, b, v = sp.symbols("lam a b v")
positive = sp.Interval.open(0, sp.oo)

counts = Subordinator(
    "counts", {lam: positive, b: positive}, atoms={1 / b: lam, 2 / b: lam / 2}, defaults={b: 1}
)
both = Subordinator(
    "both",
    {a: positive, b: positive},
    log_laplace=-a * sp.log(1 + u / b),
    levy_density=a * sp.exp(-b * z) / z,
    special_cases={"unit": {b: sp.Integer(1)}},
    equations={"transform": "(1)", "levy_density": "(2)"},
)
power = Kernel("Power", v, sp.Interval(0, 1), density=v ** (1 / n - 1) / n)
