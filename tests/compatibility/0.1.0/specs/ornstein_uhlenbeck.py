"""Exponential Ornstein-Uhlenbeck averaging: by time t, a jump at time s has decayed by exp(-n (t - s) / t)."""

import sympy as sp

from derivations import Kernel, n

age = sp.Symbol("age")  # (t - s) / t, which is uniform

kernel = Kernel("OU", age, sp.Interval(0, 1), density=1, multiplier=sp.exp(-n * age))
