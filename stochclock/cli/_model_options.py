"""The options that name a model: a saved file, or a clock and parameters."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple


class _Model(NamedTuple):
    """`build` takes the package `stochclock`, the clock if there is a `usual` one, and the parameters."""

    build: Callable[..., Any]
    usual: str | None
    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


def _jump_diffusion(sc: Any, clock: Any, direction: str = "down", **own: float) -> Any:
    return sc.JumpDiffusion(clock, direction=1 if direction == "up" else -1, **own)


def _decaying(sc: Any, own: dict[str, Any]) -> Any:
    """The Ornstein-Uhlenbeck clock, whose options it takes out of `own`."""
    regulation = {"kind": own.pop("driver_kind", "I"), "n": own.pop("driver_n", 0.0)}
    driver = sc.CompoundExponential(own.pop("driver_lam"), own.pop("driver_b"), **regulation)
    return sc.OrnsteinUhlenbeck(driver, own.pop("speed"), own.pop("start", 1.0))


def _bns(sc: Any, theta: float = -0.5, **own: Any) -> Any:
    clock = _decaying(sc, own)
    return sc.GaussianMixture(clock, theta=theta, **own)


def _ou(sc: Any, clock: Any, leverage: float = 0.0, **own: Any) -> Any:
    outer = _decaying(sc, own)
    return sc.TimeChanged(sc.GaussianMixture(clock, **own), outer, leverage)


_DRIVEN = ("driver_lam", "driver_b", "speed")
_DRIVEN_OPTIONAL = ("driver_kind", "driver_n", "leverage", "mu", "theta")

# For each clock, its class and the parameters that it needs and that it may have.
_CLOCKS = {
    "tempered-stable": ("TemperedStable", ("a", "b", "c"), ()),
    "gamma": ("Gamma", ("a", "b"), ()),
    "inverse-gaussian": ("InverseGaussian", ("a", "b"), ()),
    "poisson": ("Poisson", ("lam",), ("b",)),
    "compound-exponential": ("CompoundExponential", ("lam",), ("b",)),
}
_MIXTURE = _Model(
    lambda sc, clock, **own: sc.GaussianMixture(clock, **own), "tempered-stable", (), ("mu", "theta")
)
_MODELS = {
    "gaussian-mixture": _MIXTURE,
    "tempered-stable": _MIXTURE,
    "constant-mixture": _Model(
        lambda sc, clock, **own: sc.ConstantMixture(clock, **own),
        "tempered-stable",
        optional=("mu", "kappa1", "kappa2", "sigma"),
    ),
    "jump-diffusion": _Model(_jump_diffusion, "poisson", optional=("mu", "sigma", "direction")),
    "clock": _Model(lambda sc, clock: clock, "tempered-stable"),
    "variance-gamma": _Model(
        lambda sc, **own: sc.GaussianMixture.variance_gamma(**own), None, ("sigma", "nu", "theta"), ("mu",)
    ),
    "nig": _Model(lambda sc, **own: sc.GaussianMixture.nig(**own), None, ("alpha", "beta", "delta"), ("mu",)),
    "sato": _Model(
        lambda sc, clock, H, **own: sc.Sato(sc.GaussianMixture(clock, **own), H),
        "tempered-stable",
        ("H",),
        ("mu", "theta"),
    ),
    "sato-clock": _Model(
        lambda sc, clock, H, **own: sc.GaussianMixture(sc.Sato(clock, H), **own),
        "tempered-stable",
        ("H",),
        ("mu", "theta"),
    ),
    "bns": _Model(_bns, None, (*_DRIVEN, "start"), _DRIVEN_OPTIONAL),
    "ou": _Model(_ou, "tempered-stable", _DRIVEN, ("start", *_DRIVEN_OPTIONAL)),
}
_NUMBERS = {
    "n": "degree of regulation, from 0 (the default: none) to 100",
    "a": "shape of a tempered stable, gamma or inverse Gaussian clock",
    "b": "rate of the clock; a Poisson clock has jumps of size 1/b",
    "c": "index of a tempered stable clock, in [0, 1)",
    "lam": "intensity of a Poisson or compound exponential clock",
    "mu": "drift a year (default 0)",
    "theta": "drift of the time-changed Brownian motion",
    "sigma": "volatility of a jump diffusion, a constant mixture or variance gamma",
    "kappa1": "weight of a constant mixture's upward clock (default 1)",
    "kappa2": "weight of a constant mixture's downward clock (default 1)",
    "nu": "variance rate of variance gamma",
    "alpha": "tail parameter of NIG",
    "beta": "asymmetry of NIG",
    "delta": "scale of NIG",
    "H": "exponent of a Sato process, which grows like t**H",
    "speed": "rate of decay of the Ornstein-Uhlenbeck clock of bns and ou",
    "start": "its rate at time 0: for bns the variance, and for ou 1 by default",
    "leverage": "multiple of its driver that is added to the log-return (default 0)",
    "driver_lam": "intensity of that driver's exponential jumps",
    "driver_b": "rate of those jumps",
    "driver_n": "degree of the driver's regulation (default 0)",
}
_DESCRIBING = ("model", "clock", "kind", "driver_kind", "direction", "parameter", *_NUMBERS)


def add_model_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "model", "Give --load, or describe the model. Time is in years. Write -1e-3 as in --theta=-1e-3."
    )
    group.add_argument("--load", metavar="FILE", help="a saved model")
    group.add_argument(
        "--model",
        choices=list(_MODELS),
        help="default: gaussian-mixture, which tempered-stable also names; clock is the clock alone",
    )
    group.add_argument(
        "--clock",
        metavar="NAME",
        help=f"{', '.join(_CLOCKS)}, or a clock of --package (default: poisson for a jump diffusion, else "
        "tempered-stable)",
    )
    group.add_argument("--kind", help="type of regulation: I (the default), II, III, or a kind of --package")
    for name, meaning in _NUMBERS.items():
        group.add_argument(_flag(name), type=float, metavar="X", help=meaning)
    group.add_argument("--driver-kind", metavar="KIND", help="type of the driver's regulation (default I)")
    group.add_argument(
        "--direction", choices=["down", "up"], help="of a jump diffusion's jumps (default: down)"
    )
    group.add_argument(
        "--package", metavar="DIR", help="a package that `generate --spec` wrote; it is imported"
    )
    group.add_argument(
        "--parameter",
        action="append",
        metavar="NAME=X",
        help="a parameter of a clock of --package; repeatable",
    )


def model_from(arguments: argparse.Namespace) -> Any:
    sc = import_module("..", __package__)  # whose names load on first use
    given = {name: value for name in _DESCRIBING if (value := getattr(arguments, name)) is not None}
    if arguments.load:
        if given:
            raise ValueError(f"--load gives the whole model, so {_flag(next(iter(given)))} cannot go with it")
        if not isinstance(model := sc.load(arguments.load, package=arguments.package), sc.Process):
            raise ValueError(
                f"{arguments.load} holds several assets; save one portfolio of them, as with "
                "load(FILE).portfolio(weights).save(OTHER) in Python"
            )
        return model
    if not given:
        raise ValueError("name a model: --load FILE, or for instance --a 30 --b 21 --c 0.25 --theta=-5")
    return _described(sc, given, arguments.package)


def _described(sc: Any, given: dict[str, Any], package: str | None) -> Any:
    name = given.pop("model", "gaussian-mixture")
    build, usual, needed, optional = _MODELS[name]

    def regulated(process: Any) -> Any:
        return process.regulate(given.pop("kind", "I"), given.pop("n", 0.0), package=package)

    clock = [regulated(_clock(sc, given.pop("clock", usual), given, package))] if usual else []
    model = build(sc, *clock, **_take(given, name, needed, optional))
    if not usual and model.is_levy:
        model = regulated(model)
    if given:
        raise ValueError(f"{_flag(next(iter(given)))} is no parameter of {model!r}; see --model and --clock")
    return model


def _clock(sc: Any, name: str, given: dict[str, Any], package: str | None) -> Any:
    if name in _CLOCKS:
        title, needed, optional = _CLOCKS[name]
        return getattr(sc, title)(**_take(given, f"the {name} clock", needed, optional))
    if package is None:
        raise ValueError(f"--clock must be one of {', '.join(_CLOCKS)}, or go with --package, not {name!r}")
    parameters: dict[str, Any] = {}
    for text in given.pop("parameter", []):
        key, _, value = text.partition("=")
        if key in (*parameters, "kind", "n"):
            raise ValueError(f"--parameter {key} is given twice, or has an option of its own")
        try:
            parameters[key] = float(value)
        except ValueError:
            raise ValueError(f"--parameter must look like NAME=1.5, not {text!r}") from None
    return sc.CustomClock(package, name, **parameters)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _take(
    given: dict[str, Any], owner: str, needed: tuple[str, ...], optional: tuple[str, ...]
) -> dict[str, Any]:
    if missing := [_flag(name) for name in needed if name not in given]:
        raise ValueError(f"{owner} needs {', '.join(missing)}")
    return {name: given.pop(name) for name in (*needed, *optional) if name in given}
