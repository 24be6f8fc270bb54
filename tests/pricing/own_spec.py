"""Clocks and a kernel of a user's own, for the prices that need an emitted package."""

import sympy as sp

from derivations import Kernel, Subordinator, n, u

lam, b, age = sp.symbols("lam b age")
_DOMAINS = {lam: sp.Interval.open(0, sp.oo), b: sp.Interval.open(0, sp.oo)}

erlang = Subordinator("erlang", _DOMAINS, log_laplace=lam * ((1 + u / b) ** -2 - 1))
ticks = Subordinator("ticks", _DOMAINS, atoms={2 / b: lam})
two_sizes = Subordinator("two_sizes", _DOMAINS, atoms={1 / b: lam, 3 / b: lam / 2})
kernel = Kernel("OU", age, sp.Interval(0, 1), density=1, multiplier=sp.exp(-n * age))
