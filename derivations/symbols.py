"""The symbols that all derivations share."""

import sympy as sp

# u is taken positive while deriving; every result is analytic in it, and is checked at complex points.
u = sp.Symbol("u", positive=True)  # argument of a Laplace transform
z = sp.Symbol("z", positive=True)  # size of a jump
n = sp.Symbol("n", positive=True)  # degree of regulation
m = sp.Symbol("m", positive=True)  # order of a cumulant
t = sp.Symbol("t", positive=True)  # time
V = sp.Symbol("V", positive=True)  # the multiplier
v = sp.Symbol("v", positive=True)  # one of its values
p = sp.Symbol("p", positive=True)  # a probability
x = sp.Symbol("x", positive=True)  # u or z without its unit
w = sp.Symbol("w", real=True)  # log(1 + x)
r = sp.Symbol("r", real=True)  # a kernel's variable, stretched over the real line
k = sp.Symbol("k", positive=True, integer=True)
j = sp.Symbol("j", positive=True, integer=True)
whole_m, whole_n = sp.symbols("m n", positive=True, integer=True)  # where a step needs them whole

rho = sp.Function("rho", positive=True)  # rho(m, n) = E[V**m]

POSITIVE = sp.Interval.open(0, sp.oo)
NONNEGATIVE = sp.Interval(0, sp.oo)
