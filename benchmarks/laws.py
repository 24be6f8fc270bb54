"""Densities, tails, quantiles and draws beside SciPy's. Run `python -m benchmarks.laws`.

Every timing of ours builds its model and law anew, and drops the samplers' tables. The tiles of the
transform, which depend on (kind, n, c) alone, stay cached; the first call of `cdf` builds most.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import stochclock as sc
from stochclock._sampling.inversion import inverse_of
from stochclock._sampling.multipliers import tabulated_quantile

from .timing import best_seconds, peak_bytes, print_table

ALPHA, BETA, DELTA, DAY = 10.0, -4.4, 4.3, 1 / 252
MILLION = 1_000_000


def mixture(a: float, b: float, c: float, kind: str = "I", n: float = 0) -> sc.Law:
    return sc.GaussianMixture(sc.TemperedStable(a, b, c, kind=kind, n=n), mu=3.8, theta=-5.1).at(DAY)


LAWS: dict[str, Callable[[], sc.Law]] = {
    "NIG": lambda: sc.GaussianMixture.nig(ALPHA, BETA, DELTA).at(DAY),
    "c = 0.25, type II, n = 3": partial(mixture, 30, 21, 0.25, "II", 3),
    "c = 0, type III, n = 5": partial(mixture, 107, 0.306, 0, "III", 5),
    "c = 0.75, type I, n = 0.5": partial(mixture, 0.4, 50, 0.75, "I", 0.5),
}
MORE_LAWS: dict[str, Callable[[], sc.Law]] = {
    "variance gamma": lambda: sc.GaussianMixture.variance_gamma(0.2, 0.02, -0.15).at(DAY),
    "c = 0.25, unregulated": partial(mixture, 7.2, 47, 0.25),
    "c = 0.75, unregulated, a = 30": partial(mixture, 30, 47, 0.75),
    "jump diffusion, type II, n = 10": lambda: sc.JumpDiffusion(
        sc.Poisson(296, 0.5, kind="II", n=10), mu=0.72, sigma=0.32
    ).at(DAY),
}


def call(build: Callable[[], sc.Law], method: str, argument: object) -> object:
    inverse_of.cache_clear()
    tabulated_quantile.cache_clear()
    return getattr(build(), method)(argument)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:,.1f} ms"


def against_scipy() -> None:
    q = np.linspace(0.0005, 0.9995, 1000)
    a, b, scale = ALPHA * DELTA * DAY, BETA * DELTA * DAY, DELTA * DAY
    x = LAWS["NIG"]().ppf(q)
    peers = {"norminvgauss": lambda: stats.norminvgauss(a, b, scale=scale)}
    if hasattr(stats, "make_distribution"):
        peers["make_distribution"] = lambda: stats.make_distribution(stats.norminvgauss)(a=a, b=b) * scale

    rows = []
    for method, target, given, exact in (("cdf", 20, x, q), ("ppf", 100, q, x)):
        seconds = []
        for name, peer in peers.items():
            found: list[np.ndarray] = []
            spelling = "icdf" if (name, method) == ("make_distribution", "ppf") else method
            seconds.append(best_seconds(lambda: found.append(getattr(peer(), spelling)(given)), 1))  # noqa: B023
            gap = np.abs(found[0] / exact - 1).max()
            rows.append([method, f"SciPy's {name} (off by {gap:.0e})", "", milliseconds(seconds[-1]), "", ""])
        for name, build in LAWS.items():
            # Any points do for the first call, and finding the quantiles would warm the tiles.
            first = best_seconds(partial(call, build, method, given), 1)
            ours = best_seconds(partial(call, build, method, build().ppf(q) if method == "cdf" else q))
            rows.append(
                [method, name, milliseconds(first), milliseconds(ours), f"{seconds[0] / ours:,.0f}", target]
            )
    print_table(
        ["1,000 points", "law", "first call", "time", "times faster than norminvgauss", "target"], rows
    )


def draws() -> None:
    normal = best_seconds(partial(np.random.default_rng(1).standard_normal, MILLION))
    rows = [["standard_normal", milliseconds(normal), "1", ""]]
    for name, build in (LAWS | MORE_LAWS).items():
        seconds = best_seconds(partial(call, build, "rvs", MILLION), 4)
        rows.append([name, milliseconds(seconds), f"{seconds / normal:.1f}", "20"])
    print_table(["a million draws", "time", "times standard_normal", "target: at most"], rows)


def growth() -> None:
    build, rng, rows = LAWS["c = 0.25, type II, n = 3"], np.random.default_rng(1), []
    for method in ("logpdf", "cdf", "ppf"):
        points = rng.random(MILLION) if method == "ppf" else build().rvs(MILLION, rng)
        sizes = [MILLION // 100, MILLION // 10, MILLION]
        times = [best_seconds(partial(call, build, method, points[:size]), 3) for size in sizes]
        peak = peak_bytes(partial(call, build, method, points))
        rows.append([method, *map(milliseconds, times), f"{math.ceil(peak / 1e6)} MB"])
    print_table(
        ["method", "10,000 points", "100,000", "a million", "peak memory (the points take 8 MB)"], rows
    )


if __name__ == "__main__":
    against_scipy()
    draws()
    growth()
