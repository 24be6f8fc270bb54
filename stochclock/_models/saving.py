"""How a model is written as JSON."""

import json
import os
from dataclasses import fields, is_dataclass
from typing import Any, Self, cast

import numpy as np

from .._writing import write_text

FORMAT = "stochclock"
VERSION = 1


class Storable:
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON, which `stochclock.load` reads."""
        document = {"format": FORMAT, "version": VERSION, "process": self._record()}
        write_text(path, json.dumps(document, indent=2) + "\n")

    def _fields(self) -> dict[str, Any]:
        if not is_dataclass(self):
            raise ValueError(f"{type(self).__name__} must be a dataclass to be saved")
        return {field.name: getattr(self, field.name) for field in fields(self) if field.init}

    @classmethod
    def _from_fields(cls, **values: Any) -> Self:
        return cls(**values)

    def _store(self, **fields: object) -> None:
        """Set fields while a frozen instance is being built."""
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def _record(self) -> dict[str, Any]:
        record = {name: _stored(value) for name, value in self._fields().items()}
        # Earlier releases can then open what they could have written.
        for field in fields(cast(Any, self)):
            if field.metadata.get("optional") and record[field.name] == field.default:
                del record[field.name]
        return {"type": type(self).__name__} | record


def _stored(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_stored, value))
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value._record() if isinstance(value, Storable) else value
