"""The families of models that can be calibrated. A new one is a subclass of `Family` and an entry here."""

from .base import Family
from .levy import Levy
from .ornstein_uhlenbeck import BarndorffNielsenShephard, TimeChangedMixture
from .sato import SatoFamily

FAMILIES: dict[str, type[Family]] = {
    "levy": Levy,
    "sato": SatoFamily,
    "bns": BarndorffNielsenShephard,
    "ou": TimeChangedMixture,
}
