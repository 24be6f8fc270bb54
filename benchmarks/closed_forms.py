"""The NumPy closed forms by name, on whole arrays and with their fall-back off."""

import inspect
from collections.abc import Iterator
from functools import partial

import numpy as np

from generated.numpy import compound_exponential, poisson, tempered_stable

from .timing import best_seconds, print_table
from .transforms import A, B, C, sample

POINTS = 20_000
VALUES = {"a": A, "lam": A, "b": B, "c": C, "n": 3}


def rows() -> Iterator[list[str]]:
    u = sample(POINTS, 3, np.pi)
    yardstick = best_seconds(lambda: (1 + u / B) ** C - 1)
    for module in (poisson, tempered_stable, compound_exponential):
        for name, form in inspect.getmembers(module, inspect.isfunction):
            parameters = inspect.signature(form).parameters
            if name in module.__all__ and "fallback" in parameters:
                points = u if "u" in parameters else np.abs(u) / B**2
                values = {key: value for key, value in VALUES.items() if key in parameters}
                call = partial(form, points, **values, fallback=False)
                seconds, share = best_seconds(call, 3), np.mean(~np.isnan(call()))
                id = f"{module.__name__.rpartition('.')[2]}.{name}"
                yield [id, f"{share:.1%}", f"{seconds / POINTS * 1e6:.2f}", f"{seconds / yardstick:.0f}"]


def main() -> None:
    print(f"{POINTS:,} points of the cut plane, with |u| / b from 1e-3 to 1e3, at n = 3.\n")
    print_table(["form", "answered", "microseconds a point", "times (1 + u/b)**c - 1"], rows())


if __name__ == "__main__":
    main()
