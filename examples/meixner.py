"""The Meixner process, as a process of one's own."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

import stochclock as sc


@dataclass(frozen=True)
class Meixner(sc.Process):
    """E[exp(z X_t)] = (cos(b / 2) / cos((a z + b) / 2))**(2 d t), for a, d > 0 and |b| < pi."""

    a: float
    b: float
    d: float

    analytic_off_axis = True

    def log_laplace(self, u, t=1):
        w = (self.b - self.a * np.asarray(u)) / 2
        # log cos(w), written so that it neither overflows nor changes its branch off the real axis
        turn = 1j * np.where(w.imag < 0, -w, w)
        log_cosine = np.log((1 + np.exp(2 * turn)) / 2) - turn
        value = 2 * self.d * t * (math.log(math.cos(self.b / 2)) - log_cosine)
        return value if np.iscomplexobj(w) else np.where(np.abs(w) < math.pi / 2, value.real, np.inf)

    def strip(self, t=1):
        return (self.b - math.pi) / self.a, (self.b + math.pi) / self.a

    def cumulant(self, m, t=1):
        derivative = Polynomial([0, 1])  # of tan, as a polynomial in tan
        for _ in range(m - 1):
            derivative = derivative.deriv() * Polynomial([1, 0, 1])
        return 2 * self.d * t * (self.a / 2) ** m * float(derivative(math.tan(self.b / 2)))
