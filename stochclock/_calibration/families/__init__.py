"""The families of models that can be calibrated. A new one is a subclass of `Family` and an entry here."""

from .base import Family
from .levy import Levy

FAMILIES: dict[str, type[Family]] = {
    "levy": Levy,
}
