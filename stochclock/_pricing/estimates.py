"""The record in which every method returns its results, and the rounding errors that they start from."""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats

EPSILON = float(np.finfo(float).eps)
EXPONENT_NOISE = 4e-15  # the usual relative error of a generated log-Laplace transform

# The columns of an estimate, for the option that is out of the money: a put where k < 0, else a call.
VALUE = 0
DELTA = 1  # the derivative in the forward
GAMMA = 2  # the second derivative in the forward, times the forward
GROWTH = 3  # the derivative in the maturity, at a fixed k


class Estimate(NamedTuple):
    """Values and their absolute errors: a row for each option, and the first column or all four."""

    value: Floats
    error: Floats
