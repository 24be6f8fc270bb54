"""Clocks and models as JSON."""

import json
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._writing import write_text
from .base_clock import Clock, Folder
from .clocks import CompoundExponential, CustomClock, Gamma, InverseGaussian, Poisson, TemperedStable
from .mixtures import ConstantMixture, GaussianMixture, JumpDiffusion, Model
from .process import Process

FORMAT = "stochclock"
VERSION = 1
LARGEST_FILE = 1 << 20

_CLOCKS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (Poisson, CompoundExponential, TemperedStable, Gamma, InverseGaussian, CustomClock)
}
_MODELS = {kind.__name__: kind for kind in (GaussianMixture, ConstantMixture, JumpDiffusion)}


def save(process: Process, path: str | os.PathLike[str]) -> None:
    document = {"format": FORMAT, "version": VERSION, "process": to_record(process)}
    write_text(path, json.dumps(document, indent=2) + "\n")


def load(path: str | os.PathLike[str], *, package: Folder | None = None) -> Clock | Model:
    """Read a clock or a model that its `save` method wrote.

    Loading never runs code that the file names. If the process uses a clock or a kernel of your own,
    give the folder of the emitted package as `package`.

    >>> import pathlib, tempfile, stochclock as sc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sc.Gamma(a=2, b=4).save(path := pathlib.Path(folder, "clock.json"))
    ...     sc.load(path)
    Gamma(a=2.0, b=4.0)
    """
    with Path(path).open("rb") as file:
        content = file.read(LARGEST_FILE + 1)
    try:
        record: Any = _document(content).get("process")
        return (
            _clock(record, package)
            if _type(record, _CLOCKS | _MODELS) in _CLOCKS
            else _model(record, package)
        )
    except ValueError as error:
        raise ValueError(f"cannot load {path}: {error}") from None


def to_record(process: Process) -> dict[str, Any]:
    record: dict[str, Any] = {"type": type(process).__name__}
    if isinstance(process, Model):
        for field in fields(process):
            value = getattr(process, field.name)
            record[field.name] = to_record(value) if isinstance(value, Clock) else value
    elif isinstance(process, Clock):
        if isinstance(process, CustomClock):
            record["name"] = process.name
        record |= {"parameters": process.parameters, "kind": process.kind, "n": process.n}
        if process.package:
            record["package"] = process.package.name
    return record


def _document(content: bytes) -> dict[str, Any]:
    if len(content) > LARGEST_FILE:
        raise ValueError(f"a saved model has at most {LARGEST_FILE:,} bytes")
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats)
    except (json.JSONDecodeError, UnicodeDecodeError) as error:
        raise ValueError(f"it is not JSON ({error})") from None
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'it is not a saved clock or model, which has "format": "{FORMAT}"')
    if document.get("version") != VERSION:
        raise ValueError(
            f"its format version is {document.get('version')!r:.20}, and this release reads {VERSION}"
        )
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise ValueError(f"the field {key!r:.40} appears twice")
        record[key] = value
    return record


def _type(record: Any, known: dict[str, Any]) -> str:
    name = record.get("type") if isinstance(record, dict) else None
    if not isinstance(name, str) or name not in known:
        raise ValueError(f'"type" must be one of {", ".join(known)}, not {name!r:.40}')
    return name


def _expect(record: Any, what: str, required: set[str], optional: tuple[str, ...] = ()) -> None:
    if not isinstance(record, dict):
        raise ValueError(f"{what} must be an object")
    if unknown := record.keys() - required - set(optional):
        raise ValueError(f"{what} has the unknown field {min(unknown)!r:.40}")
    if missing := required - record.keys():
        raise ValueError(f"{what} lacks the field {min(missing)!r}")


def _model(record: dict[str, Any], package: Folder | None) -> Model:
    model = _MODELS[record["type"]]
    _expect(record, record["type"], {"type", *(field.name for field in fields(model))})
    values = {name: value for name, value in record.items() if name != "type"}
    for name in ("clock", "down_clock"):
        if values.get(name) is not None:
            values[name] = _clock(values[name], package)
    return model(**values)


def _clock(record: Any, package: Folder | None) -> Clock:
    clock = _CLOCKS[_type(record, _CLOCKS)]
    own = {"name", "package"} if clock is CustomClock else set()
    _expect(record, record["type"], {"type", "parameters", "kind", "n", *own}, ("package",))
    parameters, regulation = record["parameters"], {"kind": record["kind"], "n": record["n"]}
    if "package" not in record:
        package = None
    elif package is None:
        raise ValueError(
            f"it needs the emitted package {record['package']!r:.60}; name that folder with package= or --package"
        )
    if clock is not CustomClock:
        _expect(parameters, '"parameters"', set(clock._NAMES))
        return clock(**parameters, **regulation, package=package)
    if not isinstance(parameters, dict) or parameters.keys() & regulation.keys():
        raise ValueError('"parameters" must be an object that holds the parameters of the clock alone')
    assert package is not None
    return CustomClock(package, record["name"], **regulation, **parameters)
