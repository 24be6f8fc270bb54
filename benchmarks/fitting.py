"""The paper's 332 fits, the growth of time and memory with the sample, and maximum likelihood.

Run as `python -m benchmarks.fitting [SP500_FILE BTC_FILE]`; the files default to those of docs/data.md.
"""

import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import stochclock as sc

from .market_data import FOLDER, available
from .timing import best_seconds, peak_bytes, print_table

DT = 1 / 252
NIG = stats.norminvgauss(0.6, -0.15, 0.003, 0.012)
MODELS = {
    "tempered stable": {"c": 0.25, "kinds": "II", "degrees": 3},
    "jump diffusion": {"model": "jump-diffusion", "kinds": "II", "degrees": 3},
}


def study(files: list[str]) -> None:
    """In a new process each time, so that start-up and every cache count."""
    rows = []
    for workers in (1, 2):
        command = [sys.executable, "-m", "stochclock", "study", *files, "--workers", str(workers)]
        seconds = best_seconds(partial(subprocess.run, command, check=True, capture_output=True), repeats=2)
        rows.append([workers, "about 10 s" if workers == 2 else "", f"{seconds:.1f} s"])
    print_table(["332 fits with likelihoods: workers", "target", "ours"], rows)


def growth() -> None:
    returns = NIG.rvs(10**6, random_state=1)
    rows = []
    for name, options in MODELS.items():
        for size in (10**4, 10**5, 10**6):
            fit = partial(sc.fit, returns[:size], dt=DT, **options)
            seconds, memory = best_seconds(fit, repeats=2), peak_bytes(fit)
            rows.append([name, f"{size:,}", f"{seconds:.3f} s", f"{memory / 1e6:.0f} MB"])
    print_table(["one fit (target: linear time, bounded memory)", "returns", "time", "peak memory"], rows)


def maximum_likelihood() -> None:
    rows = []
    for size in (250, 2500, 10_000):
        returns = NIG.rvs(size, random_state=np.random.default_rng(2))
        ours = partial(sc.fit, returns, dt=DT, c=0.5, kinds="I", degrees=0, method="mle")
        theirs = partial(stats.norminvgauss.fit, returns)
        gain = ours().best.loglik - stats.norminvgauss.logpdf(returns, *theirs()).sum()
        rows.append(
            [f"{size:,}", *(f"{best_seconds(fit, 2):.3f} s" for fit in (ours, theirs)), f"{gain:+.4f}"]
        )
    header = [
        "NIG by maximum likelihood: returns",
        "ours",
        "SciPy (closed form)",
        "our log-likelihood less SciPy's",
    ]
    print_table(header, rows)


def default_grid() -> None:
    """In a new process each time, as the tables of the transforms are most of a first fit by moments."""
    script = (
        "import time, stochclock as sc; from benchmarks.fitting import DT, NIG; x = NIG.rvs(2500, random_state=2);"
        "fit = sc.fit; start = time.process_time(); fit(x, dt=DT, method={!r}){}; print(time.process_time() - start)"
    )
    rows = []
    for name, method, more in (
        ("by moments", "moments", ""),
        ("by moments, with the comparison", "moments", ".compare()"),
        ("by maximum likelihood", "mle", ""),
    ):
        done = subprocess.run(
            [sys.executable, "-c", script.format(method, more)], check=True, capture_output=True
        )
        rows.append([name, f"{float(done.stdout):.1f} s"])
    print_table(["the default grid on 2,500 returns", "time of one core"], rows)


def main() -> None:
    files = sys.argv[1:] or [str(FOLDER / f"{name}_2020.csv") for name in ("sp500", "btc")]
    if available("the paper's 332 fits", *map(Path, files)):
        study(files)
    growth()
    maximum_likelihood()
    default_grid()


if __name__ == "__main__":
    main()
