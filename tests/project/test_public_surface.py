"""Programs are written against these names, arguments and flags. The record may gain lines and optional arguments.

To record additions: python tests/project/test_public_surface.py
"""

import dataclasses
import difflib
import importlib
import inspect
import typing
from pathlib import Path

import stochclock
from stochclock import cli

RECORD = Path(__file__).with_name("public_surface.txt")


def public_names():
    modules = ["stochclock", "stochclock.plots", "derivations", "generated.errors", "generated.exact"]
    modules += [f"generated.numpy.{name}" for name in importlib.import_module("generated.numpy").__all__]
    for name in modules:
        module = importlib.import_module(name)
        yield from ((f"{name}.{member}", getattr(module, member)) for member in module.__all__)


def plain_signature(function):
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()
    ]
    parameters = [
        p.replace(default=...) if inspect.isfunction(p.default) or len(repr(p.default)) > 40 else p
        for p in parameters
    ]
    return str(inspect.Signature(parameters))


def members(name, cls):
    ours = [
        base
        for base in cls.__mro__
        if base.__module__.partition(".")[0] in ("stochclock", "derivations", "generated")
    ]
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    for member in sorted({*fields, *(key for base in ours for key in vars(base))}):
        if not member.startswith("_"):
            value = getattr(cls, member, None)
            yield f"{name}.{member}" + (plain_signature(value) if inspect.isroutine(value) else "")


def records_within(hint, seen):
    """The classes without a public name that a result is made of."""
    for argument in typing.get_args(hint):
        yield from records_within(argument, seen)
    if dataclasses.is_dataclass(hint) and hint not in seen and hint.__module__.startswith("stochclock"):
        seen.add(hint)
        yield hint
        methods = [value for key, value in vars(hint).items() if inspect.isfunction(value) and key[0] != "_"]
        inner = [value for key, value in typing.get_type_hints(hint).items() if key[0] != "_"]
        for part in inner + [typing.get_type_hints(method)["return"] for method in methods]:
            yield from records_within(part, seen)


def surface():
    seen = {value for _, value in public_names() if inspect.isclass(value)}
    for name in ("fit", "fit_joint", "calibrate", "read_returns", "read_quotes"):
        for record in records_within(typing.get_type_hints(getattr(stochclock, name))["return"], seen):
            yield from members(f"from stochclock.{name}: {record.__name__}", record)
    for name, value in public_names():
        if inspect.isclass(value):
            yield name + ("" if issubclass(value, BaseException) else plain_signature(value))
            yield from members(name, value)
        elif inspect.isfunction(value):
            result = value.__annotations__.get("return")
            yield (
                name
                + plain_signature(value)
                + (f" -> {', '.join(result._fields)}" if hasattr(result, "_fields") else "")
            )
        else:
            yield name
    for command in cli._COMMANDS:
        for action in cli._command_parser(command)._actions[1:]:
            choices = f" {{{','.join(map(str, action.choices))}}}" if action.choices else ""
            yield f"stochclock {command} {' '.join(action.option_strings) or action.dest.upper()}{choices}"


def test_the_surface_is_as_recorded():
    changes = difflib.unified_diff(
        RECORD.read_text().splitlines(), list(surface()), "recorded", "now", n=0, lineterm=""
    )
    assert "\n".join(changes) == ""


def test_the_back_ends_have_the_same_functions():
    for name, value in public_names():
        if name.startswith("generated.numpy") and inspect.isfunction(value):
            module, _, function = name.replace("numpy", "mpmath").rpartition(".")
            assert plain_signature(getattr(importlib.import_module(module), function)) == plain_signature(
                value
            )


def test_every_public_function_and_class_has_an_example():
    documented = [
        (name, value) for name, value in public_names() if inspect.isfunction(value) or inspect.isclass(value)
    ]
    assert [name for name, value in documented if ">>>" not in (value.__doc__ or "")] == []


if __name__ == "__main__":
    RECORD.write_text("\n".join(surface()) + "\n")
