"""Each kind of work beside its yardstick or peer, in one run. `python -m benchmarks.everywhere [PART ...]`.

The yardstick is `(1 + u/b)**c - 1` on 100,000 complex points. Where a row has several cases, it gives the
worst.
"""

import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from statistics import median
from typing import NamedTuple

import mpmath
import numpy as np
from scipy import stats

import stochclock as sc
from generated.mpmath import tempered_stable as precise
from generated.numpy import compound_exponential, estimators, kernels, poisson, tempered_stable

from . import fitting, laws, pricing
from .timing import best_seconds, print_table
from .transforms import POINTS, A, B, C, sample

Work = Callable[[], object]
KERNELS = [{"kind": kind, "n": n} for kind in kernels.KINDS for n in (0.5, 2.5, 7)]
CLOCKS = {
    tempered_stable: {"a": A, "b": B, "c": C},
    poisson: {"lam": A, "b": B},
    compound_exponential: {"lam": A, "b": B},
}
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class Row(NamedTuple):
    work: str
    measured: str
    target: str
    case: str = ""


def _name(module: object, *parts: object) -> str:
    return ", ".join([getattr(module, "__name__", "").rpartition(".")[2], *map(str, parts)])


def _worst(work: str, target: str, cases: Mapping[str, tuple[Work, Work]], repeats: int = 5) -> Row:
    """The largest ratio of our time to the peer's. The two take turns, and share any disturbance."""
    ratios = {}
    for name, pair in cases.items():
        ours, peer = np.min([[best_seconds(each, 1) for each in pair] for _ in range(repeats)], axis=0)
        ratios[name] = ours / peer
    case = max(ratios, key=ratios.__getitem__)
    return Row(work, f"{ratios[case]:.2g}" if ratios[case] < 10 else f"{ratios[case]:.0f}", target, case)


def _in_yardsticks(work: str, target: int, cases: Mapping[str, Work]) -> Row:
    u = sample(POINTS, 3, np.pi / 2)
    pairs = {name: (ours, lambda: (1 + u / B) ** C - 1) for name, ours in cases.items()}
    return _worst(f"{work}, in yardsticks", str(target), pairs)


def poisson_transform() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    sizes = {"log-uniform": 10 ** rng.uniform(-3, 2, POINTS), "uniform": rng.uniform(0, 100, POINTS)}
    turns = {"right half-plane": np.exp(1j * rng.uniform(-np.pi / 2, np.pi / 2, POINTS)), "imaginary": 1j}
    cases = {
        _name(poisson, *kernel.values(), spread, where): partial(
            poisson.log_laplace, B * size * turn, lam=A, b=B, **kernel
        )
        for kernel in KERNELS
        for spread, size in sizes.items()
        for where, turn in turns.items()
    }
    yield _in_yardsticks("Poisson `log_laplace`, \\|u\\|/b to 100", 5, cases)


def levy_densities() -> Iterator[Row]:
    z = 10 ** np.random.default_rng(1).uniform(-3, 1, POINTS) / B
    cases = {
        _name(clock, *kernel.values()): partial(clock.levy_density, z, **values, **kernel)
        for clock, values in CLOCKS.items()
        for kernel in KERNELS
    }
    yield _in_yardsticks("`levy_density`", 3, cases)


def parameters() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    spread = rng.uniform(0.5, 2, POINTS)
    cases = {
        _name(clock, name): partial(
            clock.log_laplace, 2 + 1j, **values | {name: values[name] * spread}, kind="II", n=2.5
        )
        for clock, values in CLOCKS.items()
        for name in values.keys() - {"c"}
    }
    yield _in_yardsticks("100,000 values of `a`, `b` or `lam`", 3, cases)
    moments = (1e-3 * spread, 4e-4 * spread[::-1], -rng.uniform(0.2, 0.9, POINTS), rng.uniform(6, 12, POINTS))
    common = {"dt": 1 / 252, "kind": "II", "n": 2.5}
    cases = {
        "jump_diffusion": partial(estimators.jump_diffusion, *moments, **common),
        "tempered_stable": partial(estimators.tempered_stable, *moments, c=C, **common),
    }
    yield _in_yardsticks("100,000 sets of moments through an estimator", 30, cases)
    yield _in_yardsticks("100,000 values of n through `rho_ii`", 3, {"": partial(kernels.rho_ii, 3, spread)})


def densities() -> Iterator[Row]:
    scale = laws.DELTA * laws.DAY
    peer = stats.norminvgauss(laws.ALPHA * scale, laws.BETA * scale, scale=scale)
    nig, *_ = laws.LAWS.values()
    regulated = dict(list(laws.LAWS.items())[1:])
    for count, target in ((1000, "3"), (POINTS, "1")):
        x = nig().rvs(count, 1)
        cases = {"": (lambda x=x: nig().pdf(x), partial(peer.pdf, x))}
        yield _worst(f"NIG `pdf` of {count:,} points, over SciPy's", target, cases, 9)

    def one_by_one(build: Callable[[], sc.Law], x: list[float]) -> list[float]:
        return list(map(build().pdf, x))

    cases = {}
    for name, build in regulated.items():
        x = build().rvs(2000, 1).tolist()
        cases[name] = partial(one_by_one, build, x), partial(one_by_one, lambda: peer, x)
    yield _worst("a regulated `pdf`, 2,000 calls of one point, over SciPy's NIG", "3", cases, 2)

    q = np.linspace(0.0005, 0.9995, 1000)
    theirs = best_seconds(partial(peer.cdf, nig().ppf(q)), 3)
    ours = {
        name: best_seconds(partial(laws.call, build, "cdf", build().ppf(q)), 15)
        for name, build in regulated.items()
    }
    case = max(ours, key=ours.__getitem__)
    work = "a regulated `cdf` of 1,000 points, times faster than SciPy's NIG"
    yield Row(work, f"{theirs / ours[case]:.0f}", "at least 50", case)


def _median_of_calls(threads: str | None) -> float:
    """In a new process, as BLAS reads its number of threads when it loads."""
    script = (
        "from statistics import median; from benchmarks.pricing import best_seconds, ours, regulated;"
        "calls = ours(regulated('II', 5, 0.25)); print(median(best_seconds(calls, 1) for _ in range(400)))"
    )
    environment = {name: value for name, value in os.environ.items() if name not in THREADS}
    environment |= dict.fromkeys(THREADS, threads) if threads else {}
    return float(subprocess.check_output([sys.executable, "-c", script], env=environment))


def calls() -> Iterator[Row]:
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            ratio = median(_median_of_calls(None) / _median_of_calls("1") for _ in range(3))
        finally:
            busy.kill()
    yield Row("40 calls beside one busy process, over the same with one BLAS thread", f"{ratio:.2f}", "1.3")

    peer, ratios = pricing.pyfeng("VarGammaCos"), {}
    pricing.ours(pricing.regulated("II", 1.5, 0.4))()  # loads the library
    for kind, n, c in (("I", 2.5, 0), ("II", 5, 0.25), ("III", 2, 0.75)):
        new = [pricing.ours(pricing.regulated(kind, n + 1e-3 * turn, c)) for turn in range(1, 8)]
        first = min(best_seconds(each, 1) for each in new)
        ratios[f"type {kind}, n = {n}, c = {c}"] = first / best_seconds(peer, 30)
    case = max(ratios, key=ratios.__getitem__)
    yield Row("the first 40 calls of a new (kind, n, c), over PyFENG", f"{ratios[case]:.1f}", "3", case)


def likelihoods() -> Iterator[Row]:
    returns = fitting.NIG.rvs(2500, random_state=2)
    fit = partial(sc.fit, returns, dt=fitting.DT, method="mle")
    cases = {"": (partial(fit, c=0.5, kinds="I", degrees=0), partial(stats.norminvgauss.fit, returns))}
    yield _worst("NIG by maximum likelihood on 2,500 returns, over SciPy's `fit`", "1", cases)
    start = time.process_time()
    with warnings.catch_warnings(action="ignore"):  # the gamma clock's cusps
        fit()
    work = "the default grid by maximum likelihood on 2,500 returns"
    yield Row(work, f"{time.process_time() - start:.1f} s", "25 s of one core")


def arbitrary_precision() -> Iterator[Row]:
    seconds = {}
    with mpmath.workdps(30):
        for kind in kernels.KINDS:
            transform = partial(precise.log_laplace, a=A, b=B, c=C, n=mpmath.mpf(5) / 2, kind=kind)
            transform(1)
            seconds[f"type {kind}"] = median(
                best_seconds(partial(transform, complex(u)), 1) for u in sample(21, 3, np.pi / 2)
            )
    case = max(seconds, key=seconds.__getitem__)
    work = "mpmath `log_laplace` at 30 digits and n = 5/2, after the first call"
    yield Row(work, f"{1e3 * seconds[case]:.1f} ms", "10 to 20 ms", case)


PARTS = (poisson_transform, levy_densities, parameters, densities, calls, likelihoods, arbitrary_precision)

if __name__ == "__main__":
    chosen = [part for part in PARTS if part.__name__ in sys.argv[1:] or len(sys.argv) == 1]
    print_table(["work", "measured", "target", "worst case"], (row for part in chosen for row in part()))
