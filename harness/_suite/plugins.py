"""A suite's plug-ins: the names that they add, their parameters, and the searches that use them."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from harness._common.errors import did_you_mean
from harness._suite.description import shipped_name
from harness._suite.grid import Search, searches
from harness._suite.manifest import Grid, Manifest, PlannedGrid, Plugged, Settings
from solver import InputError, PluginError
from solver.options import OPTIONS, Config, PluginFile

_ROLES = [name for name, option in OPTIONS.items() if option.takes_plugins]
_KINDS = {bool: "true or false", int: "a whole number", float: "a number"}


def settle_names(manifest: Manifest, plugins: Sequence[PluginFile]) -> None:
    """Give each name that may be a plug-in's its one spelling."""
    for (place, settings), role in product(manifest.scopes(), _ROLES):
        key = "heuristics" if role == "heuristic" else role
        try:
            if given := getattr(settings, key):
                setattr(settings, key, list(dict.fromkeys(OPTIONS[role].parse(name, plugins) for name in given)))
        except PluginError:
            raise
        except InputError as error:
            raise ValueError(f"{place}{key}: {error}") from None


def _used(grid: Grid, plugins: Sequence[PluginFile]) -> Iterator[tuple[Search, list[int]]]:
    """The searches that name a plug-in's function, each with the places of those plug-ins."""
    for heuristic, restarts in product(grid.heuristics or (), grid.restarts) if plugins else ():
        for search in searches(grid, heuristic, restarts):
            files = [
                place
                for place, plugin in enumerate(plugins)
                if any(search.get(function.role) == function.name for function in plugin.functions)
            ]
            if files:
                yield search, files


def require_known_parameters(manifest: Manifest, plugins: Sequence[PluginFile]) -> None:
    known: dict[str, dict[str, Any]] = {}
    for function in (function for plugin in plugins for function in plugin.functions):
        known.setdefault(function.name, {}).update(function.defaults)
    for search, _ in (used for grid in manifest.all_grids() for used in _used(grid, plugins)):
        for key, default in Config(plugins=plugins, **search).all_parameters().items():  # hooks may be imported
            known.setdefault(key.partition(".")[0], {})[key.partition(".")[2]] = default
    for place, settings in manifest.scopes():
        for name, axes in (settings.parameters or {}).items():
            if name in manifest.own_solvers() or (name not in known and shipped_name(name)):
                if name in known and axes.keys() & known[name].keys():
                    raise ValueError(f"{place}parameters: {name!r} is a command and a plug-in's function; rename one")
                continue
            if name not in known:
                hint = did_you_mean(name, [*known, *manifest.own_solvers()]) or (
                    "; list its file under plugins, or describe a solver of that name under [solver.NAME]"
                )
                raise ValueError(f"{place}parameters: no plug-in has a function {name!r}{hint}")
            for parameter, values in axes.items():
                _require_fit(f"{place}parameters.{name}", parameter, values, known[name])


def _require_fit(place: str, name: str, values: list[Any], defaults: dict[str, Any]) -> None:
    if name not in defaults and name in Settings.model_fields:
        raise ValueError(f"{place}: {name!r} is not one of its parameters; as a setting it belongs above this table")
    if name not in defaults:
        raise ValueError(f"{place}: unknown parameter {name!r}{did_you_mean(name, defaults) or '; it has none'}")
    kind = type(defaults[name])
    for value in values:
        if type(value) is not kind and (type(value), kind) != (int, float):
            raise ValueError(
                f"{place}.{name}: should be {_KINDS[kind]}, not {list(value) if isinstance(value, tuple) else value!r}"
            )


def plugged(grid: Grid, plugins: Sequence[PluginFile]) -> list[Plugged] | None:
    given, uses = grid.parameter_axes(), []
    for search, files in _used(grid, plugins):
        config = Config(plugins=plugins, **search)
        axes = {
            key: list(dict.fromkeys(map(type(default), given.get(key, [default]))))
            for key, default in config.all_parameters().items()
        }
        uses.append(Plugged(search=search, identity=str(config.identity()), files=files, parameters=axes))
    return uses or None


def require_compilable(grids: Sequence[PlannedGrid], plugins: Sequence[PluginFile]) -> None:
    """So that a mistake is reported once, and before anything runs."""
    for use in (use for grid in grids for use in grid.plugged or ()):
        from solver import kernels

        kernels.check(Config(plugins=plugins, **use.search))
