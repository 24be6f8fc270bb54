"""The Ornstein-Uhlenbeck transform beside its plain closed form, and gradients beside their transforms."""

from functools import partial

import numpy as np

from generated.numpy import compound_exponential, mixtures, poisson, tempered_stable

from .timing import best_seconds, print_table

_SIZES = (200, 2000)
_LAM, _B, _SPEED, _START, _T = 1.0, 20.0, 1.7, 0.04, 0.5


def by_hand(u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """The exponential driver's, with no care for cancellation, branches or bad input."""
    added, limit = u * (-np.expm1(-_SPEED * _T) / _SPEED), v + u / _SPEED
    return (
        _LAM * (_B * np.log((_B + v + added) / (_B + v)) - _SPEED * _T * limit) / (_B + limit)
        - _START * added
    )


def ornstein_uhlenbeck() -> None:
    setting = {"speed": _SPEED, "start": _START, "t": _T}
    regulated = partial(compound_exponential.log_laplace, lam=_LAM, b=_B, n=2.5)
    routes = {
        "the closed form by hand": by_hand,
        "exponential driver": partial(compound_exponential.ou_log_laplace_n0, lam=_LAM, b=_B, **setting),
        "inverse Gaussian driver": partial(
            tempered_stable.inverse_gaussian_ou_log_laplace_n0, a=_LAM, b=_B, **setting
        ),
        "a regulated driver, by quadrature": partial(mixtures.ou_log_laplace, driver=regulated, **setting),
    }
    lines = [0.5 + 1j * np.linspace(0, 60, size) for size in _SIZES]
    print_table(
        ["Ornstein-Uhlenbeck transform, microseconds", *(f"{size:,} points" for size in _SIZES)],
        (
            [name, *(f"{1e6 * best_seconds(partial(route, (z - z * z) / 2, 2 * z), 15):,.0f}" for z in lines)]
            for name, route in routes.items()
        ),
    )


def gradients() -> None:
    u, rows = 1 + 1j * np.linspace(0, 100, 2000), []
    for module, parameters in (
        (tempered_stable, {"a": 1, "b": 1, "c": 0.5}),
        (compound_exponential, {"lam": 1, "b": 1}),
        (poisson, {"lam": 1, "b": 1}),
    ):
        row = [module.__name__.rpartition(".")[2]]
        for n in (0, 2.5):
            plain, gradient = (
                best_seconds(partial(function, u, **parameters, n=n, kind="II"), 4)
                for function in (module.log_laplace, module.log_laplace_gradient)
            )
            row.append(f"{gradient / plain:.1f}")
        rows.append(row)
    print_table(["gradient over transform, 2,000 points", "n = 0", "n = 2.5"], rows)


def main() -> None:
    ornstein_uhlenbeck()
    gradients()


if __name__ == "__main__":
    main()
