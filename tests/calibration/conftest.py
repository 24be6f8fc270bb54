import math

import numpy as np
import pytest

from stochclock._calibration import search


@pytest.fixture
def one_start(monkeypatch):
    """One descent in place of the survey and its five, for tests that are not about finding the minimum."""

    def starts(ground):
        return [np.array([math.log(ground.market.scales.volatility), 1.5, 1.5])]

    monkeypatch.setattr(search, "_starts", starts)
