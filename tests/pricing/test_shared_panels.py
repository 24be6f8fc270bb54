"""The maturities of a process that is no Levy process share their panels, which must change no price."""

import numpy as np
import pytest

import stochclock as sc

MATURITIES = np.geomspace(1 / 365, 30, 26)  # more than one batch
STRIKES = np.array([50, 95, 100, 104, 160])


def clock(start):
    return sc.OrnsteinUhlenbeck(sc.CompoundExponential(1.2, 30), 1.5, start)


@pytest.mark.parametrize("start", [0.04, 0.0])  # at 0 the law has an atom
def test_a_chain_has_the_prices_of_each_maturity_alone(start):
    model = sc.risk_neutral(sc.GaussianMixture(clock(start), theta=-0.5, leverage=-2), rate=0.05)
    sides = np.where(STRIKES < 100, "put", "call")
    together = sc.price(model, 100, STRIKES, MATURITIES[:, None], option=sides)
    alone = np.array([sc.price(model, 100, STRIKES, t, option=sides) for t in MATURITIES[::5]])
    assert together[::5] == pytest.approx(alone, abs=1e-10)
    assert together[0] == pytest.approx(alone[0], rel=0.1, abs=0)  # a tiny price keeps a digit of its own
