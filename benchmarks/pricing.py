"""40 calls, model construction included, beside PyFENG's COS and QuantLib.

The peers come with the `bench` extra. Errors are against a normal mixture integrated by mpmath.
"""

import math
import time
from collections.abc import Callable

import mpmath as mp
import numpy as np

import stochclock as sc
from stochclock._extras import require

from .timing import best_seconds, print_table

SPOT, RATE = 100.0, 0.05
SIGMA, NU, THETA = 0.12, 0.2, -0.14
STRIKES = np.linspace(80, 125, 10)
DAYS = (9, 91, 182, 365)
MATURITIES = np.array(DAYS) / 365
ROUNDS = 200


def ours(build: Callable[[], sc.Model], strikes: np.ndarray = STRIKES) -> Callable[[], np.ndarray]:
    return lambda: sc.price(build(), spot=SPOT, strike=strikes, maturity=MATURITIES[:, None], rate=RATE)


def variance_gamma() -> sc.Model:
    return sc.GaussianMixture.variance_gamma(SIGMA, NU, THETA)


def nig() -> sc.Model:
    return sc.GaussianMixture(sc.InverseGaussian.from_mean(SIGMA**2, SIGMA**2 / NU), theta=THETA / SIGMA**2)


def regulated(kind: str, n: float, c: float) -> Callable[[], sc.Model]:
    """With the mean and variance of the variance gamma clock."""
    b = (1 - c) / (NU * SIGMA**2)
    base = sc.TemperedStable(SIGMA**2 * b ** (1 - c) / math.gamma(1 - c), b, c)
    parameters = base.regulate(kind, n, preserve_moments=True).parameters
    return lambda: sc.GaussianMixture(sc.TemperedStable(**parameters, kind=kind, n=n), theta=THETA / SIGMA**2)


def pyfeng(name: str) -> Callable[[], np.ndarray]:
    peer = getattr(require("pyfeng", "bench"), name)

    def prices() -> np.ndarray:
        model = peer(SIGMA, nu=NU, theta=THETA, intr=RATE)
        return np.array([model.price(STRIKES, SPOT, t) for t in MATURITIES])

    return prices


def quantlib() -> np.ndarray:
    ql = require("QuantLib", "bench")
    today = ql.Settings.instance().evaluationDate = ql.Date(2, 1, 2024)
    rate, dividend = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, r, ql.Actual365Fixed())) for r in (RATE, 0)
    )
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    engine = ql.VarianceGammaEngine(ql.VarianceGammaProcess(spot, dividend, rate, SIGMA, NU, THETA))

    def call(strike: float, days: int) -> float:
        option = ql.VanillaOption(
            ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(today + days)
        )
        option.setPricingEngine(engine)
        try:
            return option.NPV()
        except RuntimeError:
            return math.nan

    return np.array([[call(strike, days) for strike in STRIKES] for days in DAYS])


def exact(is_gamma: bool) -> np.ndarray:
    """Black's formula averaged over a gamma or inverse Gaussian time of mean t and variance nu t."""
    growth = THETA + mp.mpf(SIGMA) ** 2 / 2
    correction = -mp.log(1 - NU * growth) / NU if is_gamma else (1 - mp.sqrt(1 - 2 * NU * growth)) / NU

    def call(strike: float, t: float) -> float:
        shape = mp.mpf(t) / NU

        def weighted(log_time: mp.mpf) -> mp.mpf:
            g = mp.exp(log_time)
            if is_gamma:
                weight = (g / NU) ** shape * mp.exp(-g / NU) / mp.gamma(shape)
            else:
                weight = t / mp.sqrt(2 * mp.pi * NU * g) * mp.exp(-((g - t) ** 2) / (2 * NU * g))
            s, forward = SIGMA * mp.sqrt(g), SPOT * mp.exp((RATE - correction) * t + growth * g)
            d = min(max(mp.log(forward / strike) / s, -100), 100) + s / 2
            return weight * (forward * mp.ncdf(d) - strike * mp.ncdf(d - s))

        edges = [-1000, -300, -100, -40, -20, -12, -8, -5, -3, -1, 1, 3] if is_gamma else range(-13, 4, 2)
        return float(mp.exp(-RATE * t) * mp.quad(weighted, list(edges), method="gauss-legendre"))

    with mp.workdps(20):
        return np.array([[call(strike, t) for strike in STRIKES] for t in MATURITIES])


def main() -> None:
    gamma, inverse_gaussian = exact(True), exact(False)
    cases = [
        ("PyFENG `VarGammaCos`", pyfeng("VarGammaCos"), gamma, 0, ""),
        ("stochclock, variance gamma", ours(variance_gamma), gamma, 0, "1"),
        ("PyFENG `NigCos`", pyfeng("NigCos"), inverse_gaussian, 2, ""),
        ("stochclock, NIG", ours(nig), inverse_gaussian, 2, "1"),
        ("stochclock, type I, n = 2.5, c = 0", ours(regulated("I", 2.5, 0)), None, 0, "1.5"),
        ("stochclock, type II, n = 5, c = 0.25", ours(regulated("II", 5, 0.25)), None, 0, "1.5"),
        ("stochclock, type III, n = 2, c = 0.75", ours(regulated("III", 2, 0.75)), None, 0, "1.5"),
        (
            "stochclock, variance gamma, strikes 50 to 200",
            ours(variance_gamma, np.linspace(50, 200, 10)),
            None,
            0,
            "1",
        ),
        ("QuantLib `VarianceGammaEngine`", quantlib, gamma, 0, ""),
    ]
    ours(variance_gamma)()  # loads the library
    first, errors = [], []
    for _, prices, expected, _, _ in cases:
        start = time.perf_counter()
        found = prices()
        first.append(time.perf_counter() - start)
        failures = f" ({np.isnan(found).sum()} fail)" if np.isnan(found).any() else ""
        errors.append(
            "" if expected is None else f"{np.nanmax(np.abs(found - expected)) / SPOT:.0e}{failures}"
        )
    # Taking turns gives every contestant the same share of any disturbance.
    seconds = np.min([[best_seconds(case[1], 2) for case in cases] for _ in range(ROUNDS)], axis=0)
    header = ["40 calls", "ms", "over PyFENG", "target", "worst error / spot", "first call, ms"]
    rows = [
        [name, f"{1e3 * taken:.2f}", f"{taken / seconds[peer]:.2f}", target, error, f"{1e3 * cold:.1f}"]
        for (name, _, _, peer, target), taken, error, cold in zip(cases, seconds, errors, first, strict=True)
    ]
    print_table(header, rows)


if __name__ == "__main__":
    main()
