"""Prices from a day to 30 years, against Lewis's integral of transforms that are written out here."""

import math

import numpy as np
import pytest

import stochclock as sc

pytestmark = pytest.mark.slow

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def panels(edges):
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + NODES)).ravel(), (half * WEIGHTS).ravel()


def calls(cgf, strikes):
    """Over the spot, without interest."""
    top = next(
        height for height in 2.0 ** np.arange(3, 20) if cgf(np.array([0.5 + 1j * height]))[0].real < -32
    )
    u, weights = panels(np.concatenate([[0, 0.5, 1, 2, 4], np.arange(8, top + 1, 8)]))
    z, k = 0.5 + 1j * u, np.log(strikes)[:, None]
    exponent = cgf(z) - z * cgf(np.array([1.0 + 0j]))
    return 1 - (np.exp(exponent + (1 - z) * k).real / (u * u + 0.25)) @ weights / math.pi


def on_a_decaying_clock(inner, lam, b, speed, start, leverage, t):
    ages, weights = panels(np.append(0, t * np.geomspace(1e-8, 1, 28)))

    def cgf(z):
        own = inner(z)
        w = leverage * z[:, None] - own[:, None] * np.expm1(-speed * ages) / speed
        return -start * math.expm1(-speed * t) / speed * own + speed * (lam * w / (b - w)) @ weights

    return cgf


def draw(family, rng, t):
    alpha, beta, delta = rng.uniform(12, 30), rng.uniform(-8, 0), rng.uniform(1, 3)
    nig = sc.GaussianMixture.nig(alpha, beta, delta)

    def inner(z):
        return delta * (math.sqrt(alpha**2 - beta**2) - np.sqrt(alpha**2 - (beta + z) ** 2))

    if family == "sato":
        H = rng.uniform(0.3, 0.7)
        return sc.Sato(nig, H), lambda z: inner(t**H * z)
    lam, speed = 10 ** rng.uniform(-1, 1, 2)
    if family == "bns":
        terms = lam, rng.uniform(5, 50), speed, rng.uniform(0.01, 0.2), rng.uniform(-6, 1)
        clock = sc.OrnsteinUhlenbeck(sc.CompoundExponential(*terms[:2]), *terms[2:4])
        model = sc.GaussianMixture(clock, theta=-0.5, leverage=terms[4])
        return model, on_a_decaying_clock(lambda z: z * (z - 1) / 2, *terms, t)
    terms = lam, lam, speed, 1.0, -rng.uniform(0, 0.1) * lam
    clock = sc.OrnsteinUhlenbeck(sc.CompoundExponential(lam, lam), speed)
    return sc.TimeChanged(nig, clock, terms[4]), on_a_decaying_clock(inner, *terms, t)


@pytest.mark.parametrize("family", ["sato", "bns", "ou"])
def test_from_a_day_to_thirty_years(family):
    rng, strikes, worst = np.random.default_rng(16), np.array([0.5, 0.9, 1, 1.05, 2]), 0.0
    for t in np.tile(np.geomspace(1 / 365, 30, 8), 3):
        model, cgf = draw(family, rng, t)
        if model.strip(t)[0] < -1:
            worst = max(worst, np.abs(sc.price(model, 1, strikes, t) - calls(cgf, strikes)).max())
    print(f"{family}: worst error {worst:.1e} of the spot")
    assert 0 < worst < 1e-10
