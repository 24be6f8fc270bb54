"""The record in which every method returns its results."""

from typing import NamedTuple

from .._arrays import Floats

# The columns of an estimate, for the option that is out of the money: a put where k < 0, else a call.
VALUE = 0
DELTA = 1  # the derivative in the forward
GAMMA = 2  # the second derivative in the forward, times the forward
GROWTH = 3  # the derivative in the maturity, at a fixed k


class Estimate(NamedTuple):
    """Values and their absolute errors: a row for each option, and the first column or all four."""

    value: Floats
    error: Floats
