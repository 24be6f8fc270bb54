"""Read the JSON that `save` wrote."""

import json
import os
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from .base_clock import Clock
from .built_in import DEEPEST, Folder
from .clocks import CompoundExponential, CustomClock, Gamma, InverseGaussian, Poisson, TemperedStable
from .mixtures import ConstantMixture, GaussianMixture, JumpDiffusion
from .multivariate import MultivariateMixture
from .neutral import MeanCorrected
from .ornstein_uhlenbeck import OrnsteinUhlenbeck
from .process import Process
from .sato import Sato
from .saving import FORMAT, VERSION, Storable
from .scaled import Scaled
from .sums import Sum
from .time_changed import TimeChanged

LARGEST_FILE = 1 << 24

STORED: tuple[type[Storable], ...] = (
    Poisson,
    CompoundExponential,
    TemperedStable,
    Gamma,
    InverseGaussian,
    CustomClock,
    GaussianMixture,
    ConstantMixture,
    JumpDiffusion,
    Sum,
    TimeChanged,
    MeanCorrected,
    Sato,
    OrnsteinUhlenbeck,
    Scaled,
    MultivariateMixture,
)


def load(
    path: str | os.PathLike[str], *, package: Folder | None = None, classes: Iterable[type[Process]] = ()
) -> Any:
    """Read a clock or a model that its `save` method wrote.

    Loading never runs code that the file names. If the process uses a clock or a kernel of your own,
    give the folder of the emitted package as `package`; if it uses subclasses of your own, give them as
    `classes`.

    >>> import pathlib, tempfile, stochclock as sc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sc.Gamma(a=2, b=4).save(path := pathlib.Path(folder, "clock.json"))
    ...     sc.load(path)
    Gamma(a=2.0, b=4.0)
    """
    with Path(path).open("rb") as file:
        content = file.read(LARGEST_FILE + 1)
    try:
        known = {kind.__name__: kind for kind in (*STORED, *classes)}
        return _process(_document(content).get("process"), known, package, 0)
    except ValueError as error:
        raise ValueError(f"cannot load {path}: {error}") from None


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


def _expect(record: Any, what: str, required: set[str], optional: tuple[str, ...] = ()) -> None:
    if not isinstance(record, dict):
        raise ValueError(f"{what} must be an object")
    if unknown := record.keys() - required - set(optional):
        raise ValueError(f"{what} has the unknown field {min(unknown)!r:.40}")
    if missing := required - record.keys():
        raise ValueError(f"{what} lacks the field {min(missing)!r}")


def _process(record: Any, known: dict[str, Any], package: Folder | None, depth: int) -> Storable:
    name = record.get("type") if isinstance(record, dict) else None
    if not isinstance(name, str) or name not in known:
        raise ValueError(
            f'"type" must be one of {", ".join(known)}, or a name among `classes`, not {name!r:.40}'
        )
    if depth > DEEPEST:
        raise ValueError("it is nested too deeply")
    if issubclass(kind := known[name], Clock):
        return _clock(kind, record, package)
    optional = tuple(field.name for field in fields(kind) if field.metadata.get("optional"))
    _expect(
        record,
        name,
        {"type", *(field.name for field in fields(kind) if field.init)} - set(optional),
        optional,
    )

    def read(value: Any) -> Any:
        return _process(value, known, package, depth + 1) if isinstance(value, dict) else value

    values = {
        key: tuple(map(read, value)) if isinstance(value, list) else read(value)
        for key, value in record.items()
    }
    del values["type"]
    return kind._from_fields(**values)


def _clock(clock: Any, record: Any, package: Folder | None) -> Clock:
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
