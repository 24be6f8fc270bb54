"""What every method for a law of atoms offers."""

from typing import Protocol

from ..._arrays import Floats
from ..numerics.estimates import Estimate, Quantity

MOST_ATOMS = 10_000_000


class Lattice(Protocol):
    """A point within rounding of an atom counts as that atom."""

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        """For a tail, its probability; for `DENSITY`, the mass of the atom at each point."""

    @property
    def sizes(self) -> list[float]:
        """Every atom is a sum of whole multiples of these."""

    @property
    def spacing(self) -> float:
        """The distance between neighbouring atoms; 0 for jumps of two sizes."""

    @property
    def noise(self) -> float:
        """The error of a logarithm that comes of the summing."""

    def snap(self, y: Floats) -> Floats:
        """The atoms that the points `y` stand for: within half the `spacing`, or else within rounding."""

    def atoms(self, depth: float, low: float, high: float) -> tuple[Floats, Floats] | None:
        """Those from `low` to `high`, but for some rarer than exp(-`depth`), and their log-masses.

        None if they are over `MOST_ATOMS`.
        """
