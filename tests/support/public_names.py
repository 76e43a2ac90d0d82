"""Lists what a user's code or scripts can name. Run as a script, it records that for the installed release."""

import importlib
import inspect
import json

import typer

from harness._cli.app import app

MODULES = (
    *("solver", "solver.plugin", "solver.instances", "solver.kernels", "solver.options"),
    *("analysis", "analysis.schema", "analysis.storage", "analysis.tables"),
)


def public_names():
    """Each function with its parameters, each class with those and its members, and each command with its flags."""
    names = {}
    for module in map(importlib.import_module, MODULES):
        for name in _exported(module):
            value = getattr(module, name)
            names[f"{module.__name__}.{name}"] = _parameters(value)
            for member in _members(value):
                names[f"{module.__name__}.{name}.{member}"] = _parameters(getattr(value, member, None))
    for name, command in typer.main.get_command(app).commands.items():
        spellings = (word for parameter in command.params for word in (*parameter.opts, *parameter.secondary_opts))
        names[f"harness {name}"] = sorted(word for word in spellings if word.startswith("-"))
    return names


def _exported(module):
    """Without `__all__`, all that is not imported from another project."""
    return getattr(module, "__all__", None) or [
        name for name, value in vars(module).items() if name[0] != "_" and (name.isupper() or _is_ours(value))
    ]


def _is_ours(value):
    is_code = inspect.isfunction(value) or inspect.isclass(value)
    return is_code and value.__module__.partition(".")[0] in ("solver", "analysis")


def _members(value):
    owners = filter(_is_ours, getattr(value, "__mro__", ()))
    return {name for owner in owners for name in (*vars(owner), *inspect.get_annotations(owner)) if name[0] != "_"}


def _parameters(value):
    value = getattr(value, "__func__", value)
    if not _is_ours(value) or (inspect.isclass(value) and issubclass(value, BaseException)):
        return []
    return [name for name in inspect.signature(value).parameters if name[0] != "_" and name not in ("self", "cls")]


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(parameters)}" for name, parameters in sorted(public_names().items()))
    print("{", ",\n".join(lines), "}", sep="\n")
