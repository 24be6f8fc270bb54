"""The regulated tempered stable transform, beside the unregulated closed form and two general tools."""

import math
from collections.abc import Iterator
from functools import partial

import mpmath
import numpy as np
from scipy.integrate import quad

from generated import exact
from generated.numpy import kernels, tempered_stable

from .timing import best_seconds, peak_bytes, print_table

A, B, C = 30.0, 21.0, 0.25
POINTS = 100_000
DEGREES = (0.5, 1, 3, 7.5, 20)


def sample(count: int, decades: float, angle: float) -> np.ndarray:
    """|u| / b log-uniform within `decades` of 1, and arguments uniform up to `angle`."""
    rng = np.random.default_rng(1)
    return B * 10 ** rng.uniform(-decades, decades, count) * np.exp(1j * rng.uniform(-angle, angle, count))


def warm_rows() -> Iterator[list[str]]:
    for name, u in (
        ("Re u > 0, 1e-3 to 1e3", sample(POINTS, 3, np.pi / 2)),
        ("cut plane, 1e-12 to 1e12", sample(POINTS, 12, np.pi)),
    ):
        for kind in kernels.KINDS:
            set_ups, ratios, times = [], [], []
            for n in DEGREES:
                # A value of c that no earlier row used, so that the first call builds its tiles.
                c = C + len(name) * 1e-6
                b = B * kernels.largest_multiplier(n, kind)
                ours = partial(tempered_stable.log_laplace, u, a=A, b=b, c=c, n=n, kind=kind)
                first = best_seconds(ours, 1)
                times.append(best_seconds(ours))
                ratios.append(times[-1] / best_seconds(lambda u=u, c=c: (1 + u / B) ** c - 1))
                set_ups.append(first - times[-1])
            yield [
                name,
                kind,
                f"{max(times) * 1e3:.1f} ms",
                f"{max(ratios):.2f}",
                f"{min(set_ups) * 1e3:.0f} to {max(set_ups) * 1e3:.0f} ms",
            ]


def peer_rows(n: int = 5) -> Iterator[list[str]]:
    u = sample(POINTS, 3, np.pi / 2)
    few = u[:20]
    amplitude = A * B**C * math.gamma(-C)

    def by_hyper() -> list[complex]:
        return [complex(amplitude * (mpmath.hyper([1] * n + [-C], [2] * n, -x / B) - 1)) for x in few]

    def by_quad() -> list[complex]:
        def integrand(v: float, x: complex) -> complex:
            return (-math.log(v)) ** (n - 1) / math.gamma(n) * ((1 + x * v / B) ** C - 1)

        return [amplitude * quad(integrand, 0, 1, (x,), complex_func=True)[0] for x in few]

    ours = partial(tempered_stable.log_laplace, a=A, b=B, c=C, n=n, kind="II")
    with mpmath.workdps(40):
        truth = np.array(
            [
                complex(amplitude * (mpmath.hyper([1] * n + [-C], [2] * n, -mpmath.mpc(x) / B) - 1))
                for x in few
            ]
        )
    for name, action, count in (
        ("stochclock", lambda: ours(u), POINTS),
        ("scipy.integrate.quad", by_quad, len(few)),
        ("mpmath.hyper", by_hyper, len(few)),
    ):
        error = np.abs(np.asarray(action())[: len(few)] / truth - 1).max()
        yield [name, f"{best_seconds(action, 3) / count * 1e6:,.3f}", f"{error:.0e}"]


def main() -> None:
    print(f"log_laplace on {POINTS:,} complex points; the worst of the degrees {DEGREES}.\n")
    header = ["u / b", "kind", "warm", "times (1 + u/b)**c - 1 (target 3)", "set-up (target about 50 ms)"]
    print_table(header, warm_rows())
    print_table(["type II, n = 5", "microseconds a point", "relative error"], peer_rows())
    u = sample(10_000_000, 12, np.pi)
    peak = peak_bytes(lambda: tempered_stable.log_laplace(u, a=A, b=B, c=C, n=2.5, kind="II"))
    print_table(
        ["measure", "target", "measured"],
        [
            ["peak memory at 10 million points, over the input", "5", f"{peak / u.nbytes:.2f}"],
            ["exact.C(20, 100)", "1 s", f"{best_seconds(lambda: exact.C(20, 100), 1):.2f} s"],
        ],
    )


if __name__ == "__main__":
    main()
