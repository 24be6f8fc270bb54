"""Seeded models and options across the domain."""

import math
from dataclasses import replace

import numpy as np

import stochclock as sc


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def regulation(rng):
    n = rng.choice([0, rng.integers(1, 11), log_uniform(rng, 0.05, 40), rng.uniform(0, 6)])
    return {"kind": str(rng.choice(["I", "II", "III"])), "n": float(n)}


def largest_multiplier(kind, n):
    return 1 / math.gamma(n + 1) if kind == "III" else 1


def branched_clock(rng, rate):
    """A clock whose transform is finite down to -rate."""
    kernel = regulation(rng)
    b = rate * largest_multiplier(**kernel)
    if rng.random() < 0.15:
        return sc.CompoundExponential(1, b, **kernel)
    return sc.TemperedStable(1, b, float(rng.choice([0, 0, 0.25, 0.5, 0.75, rng.uniform(0, 0.99)])), **kernel)


def faster(clock, factor):
    name = "lam" if hasattr(clock, "lam") else "a"
    return replace(clock, **{name: getattr(clock, name) * factor})


def with_volatility(model, volatility):
    """The model with its clocks sped up, to about this Black volatility at the money."""
    jumps = replace(model, sigma=0) if hasattr(model, "sigma") else model
    factor = volatility**2 / (4 * jumps.log_laplace(-1.0) - 8 * jumps.log_laplace(-0.5))
    clocks = {
        name: faster(clock, factor)
        for name in ("clock", "down_clock")
        if (clock := getattr(model, name, None))
    }
    return replace(model, **clocks)


def gaussian_mixture(rng):
    left, right = log_uniform(rng, 0.02, 300), 1 + log_uniform(rng, 0.02, 300)
    model = sc.GaussianMixture(branched_clock(rng, left * right / 2), theta=(left - right) / 2)
    return with_volatility(model, log_uniform(rng, 0.03, 1.5))


def linear_model(rng):
    up, down = (
        branched_clock(rng, 1 + log_uniform(rng, 0.1, 100)),
        branched_clock(rng, log_uniform(rng, 0.1, 100)),
    )
    up, down = (faster(clock, 1 / clock.cumulant(2)) for clock in (up, down))
    rise, fall = [(1, 1), (0.5, 2), (1, 0), (0, 1)][rng.integers(4)]
    sigma = rng.choice([0, log_uniform(rng, 1e-4, 0.5)])
    model = sc.ConstantMixture(up, down_clock=down, kappa1=rise, kappa2=fall, sigma=sigma)
    return with_volatility(model, log_uniform(rng, 0.03, 1))


def poisson_model(rng, *, regulated, most=100):
    def clock():
        kernel = {"kind": str(rng.choice(["I", "II", "III"])), "n": log_uniform(rng, 0.1, 10) * regulated}
        return sc.Poisson(
            log_uniform(rng, 0.1, most), log_uniform(rng, 3, 100) * largest_multiplier(**kernel), **kernel
        )

    sigma = rng.choice([0, log_uniform(rng, 1e-6, 0.01), rng.uniform(0.05, 0.6)])
    shape = rng.integers(3 if regulated else 4)
    if shape == 3:
        return sc.GaussianMixture(replace(clock(), b=log_uniform(rng, 30, 1e5)), theta=rng.uniform(-20, 3))
    if shape == 2:
        return sc.ConstantMixture(clock(), down_clock=rng.choice([None, clock()]), sigma=sigma)
    return sc.JumpDiffusion(clock(), sigma=sigma, direction=int(2 * shape - 1))


def maturity(rng, longest=30):
    return float(
        rng.choice([1 / 365, longest, log_uniform(rng, 1 / 365, longest), log_uniform(rng, 1 / 365, 1)])
    )


def moneyness(rng, model, t):
    """log(strike / forward): at the money, around it, far from it, and beside the density's cusp."""
    deviation = math.sqrt(t * (4 * model.log_laplace(-1.0) - 8 * model.log_laplace(-0.5)))
    cusp = -t * model.log_laplace(-1.0) + rng.choice([0, 1e-12, -1e-8, 1e-5])
    return np.clip([0, *(deviation * rng.normal(0, 2, 3)), *rng.uniform(-3, 3, 2), cusp], -8, 5)


def puts(model, t, ks):
    """The library's puts over the discounted forward."""
    return sc.price(model, spot=1, strike=np.exp(ks), maturity=t, option="put")
