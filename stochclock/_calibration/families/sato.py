"""The Sato process of the tempered stable Gaussian mixture X: its law at t is that of t**H X.

The volatility and the left tail are those at the middle maturity, so that H moves alone. The right tail is
that at the longest maturity, where the exponential moment ends first.
"""

import math

from ..._models.process import Process
from ..._models.sato import Sato
from .base import Axis, Place, Survey
from .levy import Levy
from .rates import Rates, within

_UNIT = 0.2  # of H, for a step of 1
_LEAST, _MOST = 0.01, 2.0


class SatoFamily(Levy):
    TITLE = "Sato"
    PARAMETERS = (*Levy.PARAMETERS, "H")
    HAS_TERM_STRUCTURE = True
    OBJECTIVE = "iv-rmse"
    STARTS = 3

    def coordinates(self) -> dict[str, Axis]:
        axis = Axis("H", _LEAST / _UNIT, _MOST / _UNIT, "H tends to 0", f"H is at its limit of {_MOST:g}")
        if self.scales.expiries == 1:
            axis = axis._replace(low=0.5 / _UNIT, high=0.5 / _UNIT)
        return super().coordinates() | {"H": axis}

    def surveys(self) -> list[Survey]:
        (tails,) = super().surveys()
        return [{"left": tails["left"][1::2], "right": tails["right"][1::2], "H": [0.5 / _UNIT]}]

    def build(self, at: Place) -> tuple[Process, tuple[float, ...]]:
        hurst, middle = at["H"] * _UNIT, self.scales.middle
        mixture, parameters = self._mixture(
            at, time=middle, scale=math.pow(middle, hurst), largest_scale=math.pow(self.scales.longest, hurst)
        )
        return Sato(mixture, hurst), (*parameters, hurst)

    def _rates(self, at: Place) -> Rates:
        hurst, of_hurst = at["H"] * _UNIT, self.unit("H") * _UNIT
        middle, longest = self.scales.middle, self.scales.longest
        log_rates = math.log(middle) * of_hurst, math.log(longest) * of_hurst
        rates = self._mixture_rates(at, (math.pow(middle, hurst), math.pow(longest, hurst)), log_rates)
        return within("process", rates) | {"H": of_hurst}
