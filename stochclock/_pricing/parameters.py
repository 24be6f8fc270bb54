"""The sensitivities of prices to a model's parameters: the price's integral, with the derivatives of K as weights."""

from typing import Any

import numpy as np

from .._arrays import Complexes
from .._seam.marginal import Described
from .contracts import Contracts
from .estimates import GROWTH
from .horizon import Horizon
from .lines import at_horizon
from .measure import Measure
from .valuation import GREEKS_PROMISED, warn_of


def parameter_sensitivities(model: Described, terms: Contracts) -> dict[str, Any]:
    t, k = terms.maturity, terms.moneyness
    live = np.flatnonzero((t > 0) & np.isfinite(k))
    measure = Measure(model)
    with np.errstate(all="ignore"):
        names = [name for name in model._gradient(np.zeros(1, complex), 1.0) if name not in ("value", "u")]
    value, error = np.zeros((2, t.size, len(names)))
    for plain, chosen, times in measure.horizons(t[live]):

        def derivatives(z: Complexes, time: float = plain.law.t) -> Complexes:
            found = model._gradient(-z, time)
            return np.array([np.broadcast_to(found[name], z.shape) for name in names])

        if (at := live[chosen]).size:
            estimate = at_horizon(Horizon(plain.law, derivatives), times, k[at], True, 0.0)
            value[at], error[at] = (part[:, GROWTH:] for part in estimate)
    value[np.isnan(k)] = np.nan
    for column, name in enumerate(names):
        relative = error[:, column] / np.fmax(np.abs(np.nan_to_num(value[:, column], posinf=0, neginf=0)), 1)
        warn_of(f"the sensitivity to {name}", relative, GREEKS_PROMISED, level=4)
        value[relative >= 1, column] = np.nan
    return {name: terms.shaped(terms.asset * value[:, column]) for column, name in enumerate(names)}
