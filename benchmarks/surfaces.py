"""Whole surfaces beside QuantLib's Heston calibration, and 40 calls under `bns` beside fourier-option-pricer.

The peers come with the `bench` extra. Every calibration starts from the file's quotes, with no starting values
but Heston's.
"""

import itertools
import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.integrate import quad_vec

import stochclock as sc
from stochclock._extras import require

from .calibration import CHAINS
from .market_data import available
from .pricing import MATURITIES, RATE, SPOT, STRIKES
from .timing import best_seconds, print_table

SURFACES = {
    "DAX 2002": ("dax_2002-07-05.csv", {"spot": 4468.17}),
    "S&P 500 2024": ("spx_2024-01-05_cleaned.csv", {"rate": 0.05}),
}
WHOLE_FILE = CHAINS / "cboe_spx_2024-01-05_whole.csv"
# Variance, speed, long-run variance, volatility of variance and correlation. From the start that QuantLib's
# own tests use, it ends 9 points off on the S&P 500.
HESTON_START = (0.04, 1.0, 0.04, 0.5, -0.7)
START, SPEED, LAM, RATE_OF_JUMPS, LEVERAGE = 0.04, 1.5, 1.2, 30.0, -2.0


def heston(quotes: dict[str, np.ndarray], nodes: int) -> float:
    """The RMSE of implied volatility. In units of the forward, no curve of rates is needed."""
    ql = require("QuantLib", "bench")
    today = ql.Settings.instance().evaluationDate = ql.Date(5, 1, 2024)
    flat = ql.YieldTermStructureHandle(ql.FlatForward(today, 0, ql.Actual365Fixed()))
    model = ql.HestonModel(ql.HestonProcess(flat, flat, ql.QuoteHandle(ql.SimpleQuote(100)), *HESTON_START))
    engine, helpers = ql.AnalyticHestonEngine(model, nodes), []
    strikes = 100 * quotes["strike"] / quotes["forward"]
    for t, strike, volatility in zip(quotes["maturity"], strikes, quotes["market_volatility"], strict=True):
        expiry, quote = ql.Period(round(365 * t), ql.Days), ql.QuoteHandle(ql.SimpleQuote(volatility))
        error = ql.BlackCalibrationHelper.ImpliedVolError
        helpers.append(ql.HestonModelHelper(expiry, ql.NullCalendar(), 100, strike, quote, flat, flat, error))
        helpers[-1].setPricingEngine(engine)
    model.calibrate(helpers, ql.LevenbergMarquardt(), ql.EndCriteria(400, 40, 1e-8, 1e-8, 1e-8))
    return float(np.sqrt(np.mean([helper.calibrationError() ** 2 for helper in helpers])))


def timed(action: Callable[[], float]) -> tuple[float, float, float]:
    """The result, and the least seconds and CPU seconds of two runs."""
    runs = []
    for _ in range(2):
        start, cpu = time.perf_counter(), time.process_time()
        runs.append((action(), time.perf_counter() - start, time.process_time() - cpu))
    return min(runs, key=lambda run: run[1])


def beside_heston(title: str) -> list[list[str]]:
    name, market = SURFACES[title]
    quotes = sc.read_quotes(CHAINS / name, spot=market.get("spot"))
    fit = partial(sc.calibrate, quotes, **market, c=0.5, kinds="I", degrees=0, objective="iv-rmse")
    table = fit().compare()
    contestants = [
        ("QuantLib's Heston, 144 nodes (its default)", lambda: heston(table, 144), ""),
        ("QuantLib's Heston, 64 nodes", lambda: heston(table, 64), ""),
        ("`sato`", lambda: fit(model="sato").best.iv_rmse, "1"),
        ("`bns`", lambda: fit(model="bns").best.iv_rmse, ""),
        ("`ou`", lambda: fit(model="ou").best.iv_rmse, "5"),
    ]
    runs = [timed(action) for _, action, _ in contestants]
    fastest = min(seconds for _, seconds, _ in runs[:2])
    return [
        [
            title,
            label,
            f"{100 * error:.2f}",
            f"{seconds:.2f}",
            f"{seconds / fastest:.2f}",
            target,
            f"{cpu:.2f}",
        ]
        for (label, _, target), (error, seconds, cpu) in zip(contestants, runs, strict=True)
    ]


def whole_file(*words: str) -> list[str]:
    command = [sys.executable, "-m", "stochclock", "calibrate", str(WHOLE_FILE)]
    command += ["--date=2024-01-05", "--c=0.5", "--degrees=0", "--json", *words]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        document = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    found = [document["quotes"], f"{100 * document['best']['iv_rmse']:.2f}"]
    return [f"`{' '.join(words)}`", *found, f"{time.perf_counter() - start:.1f}", f"{megabytes:.0f}"]


def bns_by_quadrature() -> np.ndarray:
    """Lewis's integral, with the driver's part of the exponent as an integral over time."""
    t, k = MATURITIES[:, None], np.log(STRIKES / SPOT) - RATE * MATURITIES[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(200)
    share, weights = ((nodes + 1) / 2) ** 3, 1.5 * weights * ((nodes + 1) / 2) ** 2  # graded towards 0

    def exponent(z: complex) -> np.ndarray:
        inner = (z * z - z) / 2 / SPEED
        w = LEVERAGE * z - np.expm1(-SPEED * t * share) * inner
        jumps = SPEED * t * LAM * (w / (RATE_OF_JUMPS - w) * weights).sum(axis=1, keepdims=True)
        return jumps - START * np.expm1(-SPEED * t) * inner

    def integrand(u: float) -> np.ndarray:
        z = 0.5 + 1j * u
        return np.exp(exponent(z) - z * exponent(1) + k * (1 - z)).real / (u * u + 0.25)

    return SPOT * (1 - quad_vec(integrand, 0, 600, epsabs=1e-15, epsrel=1e-14)[0] / np.pi)


def bns_calls() -> list[list[str]]:
    peer = require("foureng", "bench")
    # The peer keeps the cumulants of each model that it has seen, so every call has a new one.
    starts = (START * (1 + 2.0**-52 * count) for count in itertools.count())

    def ours() -> np.ndarray:
        clock = sc.OrnsteinUhlenbeck(sc.CompoundExponential(LAM, RATE_OF_JUMPS), SPEED, next(starts))
        model = sc.GaussianMixture(clock, theta=-0.5, leverage=LEVERAGE)
        return sc.price(model, spot=SPOT, strike=STRIKES, maturity=MATURITIES[:, None], rate=RATE)

    def theirs(method: str) -> np.ndarray:
        model = peer.BNSParams(next(starts), SPEED, LAM, RATE_OF_JUMPS, LEVERAGE)
        forwards = (peer.ForwardSpec(SPOT, RATE, 0.0, t) for t in MATURITIES)
        return np.array([peer.price_strip("bns", method, STRIKES, forward, model) for forward in forwards])

    cases = {
        f"fourier-option-pricer, `{method}`": partial(theirs, method) for method in ("cos_improved", "cos")
    }
    cases["stochclock (target: 1)"] = ours
    expected = bns_by_quadrature()
    errors = [np.abs(prices() - expected).max() / SPOT for prices in cases.values()]
    # Taking turns gives every contestant the same share of any disturbance.
    seconds = np.min([[best_seconds(prices, 2) for prices in cases.values()] for _ in range(50)], axis=0)
    return [
        [name, f"{1e3 * taken:.2f}", f"{taken / seconds[0]:.2f}", f"{error:.0e}"]
        for name, taken, error in zip(cases, seconds, errors, strict=True)
    ]


if __name__ == "__main__":
    print_table(["40 calls under `bns`", "ms", "over `cos_improved`", "worst error / spot"], bns_calls())
    warnings.filterwarnings("ignore", "the best model")
    header = [
        "surface",
        "model",
        "RMSE, points",
        "seconds",
        "over the faster Heston",
        "target",
        "CPU seconds",
    ]
    if titles := [title for title, (name, _) in SURFACES.items() if available(title, CHAINS / name)]:
        print_table(header, [row for title in titles for row in beside_heston(title)])
    runs = [("--clean", "--model=sato"), ("--clean", "--model=ou"), ("--rate=0.05", "--model=sato")]
    header = ["the whole Cboe file", "quotes", "RMSE, points", "seconds", "peak MB of the process"]
    if available(header[0], WHOLE_FILE):
        print_table(header, [whole_file(*words) for words in runs])
