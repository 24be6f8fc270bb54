"""The options that name a model: a saved file, or a clock and parameters."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .._models.clocks import Clock
    from .._models.process import Process

# For each clock, its class and the parameters that it needs and that it may have.
_CLOCKS = {
    "tempered-stable": ("TemperedStable", ("a", "b", "c"), ()),
    "gamma": ("Gamma", ("a", "b"), ()),
    "inverse-gaussian": ("InverseGaussian", ("a", "b"), ()),
    "poisson": ("Poisson", ("lam",), ("b",)),
    "compound-exponential": ("CompoundExponential", ("lam",), ("b",)),
}
# For each model, its usual clock and its own parameters.
_MODELS = {
    "gaussian-mixture": ("tempered-stable", ("mu", "theta")),
    "tempered-stable": ("tempered-stable", ("mu", "theta")),
    "constant-mixture": ("tempered-stable", ("mu", "kappa1", "kappa2", "sigma")),
    "jump-diffusion": ("poisson", ("mu", "sigma", "direction")),
    "clock": ("tempered-stable", ()),
}
# The models that come with their clock: the constructor and the parameters that it needs.
_NAMED = {
    "variance-gamma": ("variance_gamma", ("sigma", "nu", "theta")),
    "nig": ("nig", ("alpha", "beta", "delta")),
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
}
_DESCRIBING = ("model", "clock", "kind", "direction", "parameter", *_NUMBERS)


def add_model_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "model", "Give --load, or describe the model. Time is in years. Write -1e-3 as in --theta=-1e-3."
    )
    group.add_argument("--load", metavar="FILE", help="a saved model")
    group.add_argument(
        "--model",
        choices=[*_MODELS, *_NAMED],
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
        group.add_argument(f"--{name}", type=float, metavar="X", help=meaning)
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


def model_from(arguments: argparse.Namespace) -> Process:
    from .._models.storage import load

    given = {name: value for name in _DESCRIBING if (value := getattr(arguments, name)) is not None}
    if arguments.load:
        if given:
            raise ValueError(f"--load gives the whole model, so --{next(iter(given))} cannot go with it")
        return load(arguments.load, package=arguments.package)
    if not given:
        raise ValueError("name a model: --load FILE, or for instance --a 30 --b 21 --c 0.25 --theta=-5")
    return _described(given, arguments.package)


def _described(given: dict[str, Any], package: str | None) -> Process:
    from .._models import mixtures

    name, kind, n = given.pop("model", "gaussian-mixture"), given.pop("kind", "I"), given.pop("n", 0.0)
    model: mixtures.Model | Clock
    if name in _NAMED:
        constructor, needed = _NAMED[name]
        model = getattr(mixtures.GaussianMixture, constructor)(**_take(given, name, needed, ("mu",)))
    else:
        usual_clock, own = _MODELS[name]
        model = _clock(given.pop("clock", usual_clock), given, package)
        values = _take(given, name, (), own)
        if name == "jump-diffusion":
            direction = 1 if values.pop("direction", "down") == "up" else -1
            model = mixtures.JumpDiffusion(model, direction=direction, **values)
        elif name == "constant-mixture":
            model = mixtures.ConstantMixture(model, **values)
        elif name != "clock":
            model = mixtures.GaussianMixture(model, **values)
    if given:
        raise ValueError(f"--{next(iter(given))} is no parameter of {model!r}; see --model and --clock")
    return model.regulate(kind, n, package=package)


def _clock(name: str, given: dict[str, Any], package: str | None) -> Clock:
    from .._models import clocks

    if name in _CLOCKS:
        title, needed, optional = _CLOCKS[name]
        return getattr(clocks, title)(**_take(given, f"the {name} clock", needed, optional))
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
    return clocks.CustomClock(package, name, **parameters)


def _take(
    given: dict[str, Any], owner: str, needed: tuple[str, ...], optional: tuple[str, ...]
) -> dict[str, Any]:
    if missing := [f"--{name}" for name in needed if name not in given]:
        raise ValueError(f"{owner} needs {', '.join(missing)}")
    return {name: given.pop(name) for name in (*needed, *optional) if name in given}
