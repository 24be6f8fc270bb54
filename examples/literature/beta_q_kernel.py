"""A multiplier with the law Beta(q, n), where q is the kernel's own parameter."""

import sympy as sp

from derivations import Kernel, n

s, q = sp.symbols("s q")

kernel = Kernel(
    "BetaQ",
    s,
    sp.Interval(0, 1),
    density=s ** (q - 1) * (1 - s) ** (n - 1) / sp.beta(q, n),
    parameters={q: sp.Interval.open(0, sp.oo)},
)
