"""Joint fits of 20 assets, and how their time and memory grow with the days."""

from functools import partial

import stochclock as sc

from .market_data import FOLDER, available
from .timing import best_seconds, peak_bytes, print_table

DT, DAYS = 1 / 252, 2520
STOCKS = FOLDER / "stocks_2013_2022.csv"
MODELS = {
    "NIG": ({"c": 0.5, "kinds": "I", "degrees": 0}, "2 s"),
    "c = 0.25, type II, n = 3": ({"c": 0.25, "kinds": "II", "degrees": 3}, "10 s"),
    "c = 0.75, type I, n = 10": ({"c": 0.75, "kinds": "I", "degrees": 10}, "10 s"),
}


def stocks() -> None:
    read = partial(sc.read_returns, STOCKS, columns=range(2, 22))
    rows, series = [["reading the file", f"{best_seconds(read, 1):.2f} s", "", ""]], read()
    for name, (grid, target) in MODELS.items():
        found = []
        seconds = best_seconds(lambda: found.append(sc.fit_joint(series, **grid).best), 1)  # noqa: B023
        rows.append([name, f"{seconds:.2f} s", target, f"{found[0].loglik:.3f}"])
    shares = partial(found[0].model.shortfall_contributions, [0.05] * 20, t=DT)
    rows.append(["the contributions to the last one's shortfall", f"{best_seconds(shares, 1):.2f} s", "", ""])
    print_table(["20 stocks over ten years", "first call", "target", "log-likelihood"], rows)


def growth() -> None:
    covariance = [[0.03 + 0.05 * (i == j) for i in range(20)] for j in range(20)]
    clock = sc.InverseGaussian.from_mean(mean=1, shape=252)
    returns = sc.MultivariateMixture(clock, theta=-0.1, covariance=covariance).rvs(10 * DAYS, DT, 1)
    rows = []
    for name, (grid, _) in MODELS.items():
        fits = [partial(sc.fit_joint, returns[:days], dt=DT, **grid) for days in (DAYS, 10 * DAYS)]
        times = [f"{best_seconds(fit, 1):.2f} s" for fit in fits]
        rows.append([name, *times, *(f"{peak_bytes(fit) / 1e6:.0f} MB" for fit in fits)])
    header = [
        "20 simulated assets",
        "10 years",
        "100 years",
        "peak memory at 10",
        "at 100 (the returns take 4 MB)",
    ]
    print_table(header, rows)


if __name__ == "__main__":
    if available("the 20 stocks", STOCKS):
        stocks()
    growth()
