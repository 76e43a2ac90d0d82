"""A suite as a caller gives it: a path, a built-in name, or a dict whose plug-ins may be functions."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from harness._common.errors import HarnessError
from harness._store.latest import default_folder
from harness._suite.plan import Plan, make_plan, suite_file
from harness._suite.sources import Sources
from solver._plugins.declarations import Function
from solver._plugins.unfiled import filed, naming_origins

Place = str | os.PathLike[str]
Suite = Place | Mapping[str, Any]
_OF_A_DICT = Path("<dict>")  # its paths start at the current folder


def planned(suite: Suite, instances: Place | None, *, fetching: bool = False, mirror: str | None = None) -> Plan:
    sources = Sources(path_of(instances, "instances"), fetching, mirror)
    if isinstance(suite, str | os.PathLike):
        return make_plan(suite_file(Path(suite)), sources)
    if not isinstance(suite, Mapping):
        raise HarnessError(f"a suite is a path or a dict, not {repr(suite)[:60]}")
    given = suite.get("plugins")
    given = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    functions = [one for one in given if isinstance(one, Function)]
    files = [one for one in given if one is not None and one not in functions]
    table = _plain({**suite, "plugins": files or None}, "", functions)
    plugins = filed(functions)
    with naming_origins(plugins):
        return make_plan(_OF_A_DICT, sources, source=tomli_w.dumps(table), given=[one.file for one in plugins])


def folder_of(suite: Suite, out: Place | None) -> Path:
    return path_of(out, "out") or default_folder(Path("python" if isinstance(suite, Mapping) else suite))


def path_of(given: Place | None, argument: str) -> Path | None:
    if not isinstance(given, str | os.PathLike | None):
        raise HarnessError(f"{argument} should be a path, not {repr(given)[:60]}")
    return None if given is None else Path(given)


def _plain(value: Any, key: str, functions: list[Function]) -> Any:
    """As TOML would hold it. A plug-in's function becomes its name, and joins `functions`."""
    value = value.tolist() if hasattr(value, "tolist") else value  # numpy's arrays and numbers
    if isinstance(value, Function):
        functions.append(value)
        return value.name
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        named = ((name.name if isinstance(name, Function) else str(name), one) for name, one in value.items())
        return {name: _plain(one, f"{key}.{name}", functions) for name, one in named if one is not None}
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        ordered = sorted(value, key=repr) if isinstance(value, set | frozenset) else value
        return [_plain(one, key, functions) for one in ordered]
    hint = "; a function must be marked, as with @plugin.heuristic" * callable(value)
    raise HarnessError(f"{_OF_A_DICT}: {key[1:]}: a suite cannot hold {repr(value)[:60]}{hint}")
