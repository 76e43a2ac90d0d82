"""Warns of an axis that does nothing, since its author would believe that it was measured."""

from collections.abc import Sequence
from pathlib import Path

from harness._common.console import warn
from harness._common.needs import needed_by
from harness._suite.grid import keys_read
from harness._suite.manifest import AXES, Manifest, PlannedGrid
from solver.options import OPTIONS

_NEEDS = {
    **{name: needed_by(OPTIONS[name], "restarts = true, and a heuristic") for name in AXES},
    "trace": "a heuristic; presets and other solvers do not read it",
    "l": "a heuristic with H1, H2 or H3 in it whose own bound is not given",
    "seeds": "a command with {seed}; as it is, the same run is repeated",
}
_DEFAULTS = {name: OPTIONS[name].default for name in AXES} | {"seeds": 0, "trace": False}


def warn_of_idle_axes(suite: Path, manifest: Manifest, grids: Sequence[PlannedGrid]) -> None:
    read = [keys_read(grid) for grid in grids]
    for (place, settings), keys in zip(manifest.scopes(), [set().union(*read), *read], strict=False):
        for key in sorted(settings.model_fields_set & _NEEDS.keys() - keys):
            if getattr(settings, key) != [_DEFAULTS.get(key)]:
                warn(f"{suite}: {place}{key} does nothing here. It needs {_NEEDS[key]}.")
        for key in sorted(settings.parameter_axes().keys() - keys):
            function = key.rpartition(".")[0]
            warn(f"{suite}: {place}parameters.{key} does nothing here. It needs a configuration that uses {function}.")
    solvers = {peer.name for grid in grids for peer in grid.peers}
    for key, tables in (("statistics", manifest.statistics), ("checkers", manifest.checkers)):
        for name in sorted(tables.keys() - solvers):
            warn(f"{suite}: {key}.{name} does nothing here. It needs {name} among the solvers.")
    repeating = (peer.name for grid in grids if len(grid.seeds) > 1 for peer in grid.peers if not peer.names("seed"))
    for name in dict.fromkeys(repeating) if any("seeds" in keys for keys in read) else ():
        warn(f"{suite}: {name} takes no seed, so its runs under several seeds repeat one search.")
    if manifest.checker and not solvers:
        warn(f"{suite}: checker does nothing here. It needs another solver; the built-in one is always checked.")
    used = {place for grid in grids for use in grid.plugged or () for place in use.files}
    for name in (name for place, name in enumerate(manifest.plugins) if place not in used):
        warn(f"{suite}: plugins: {name} does nothing here. It needs a configuration that names one of its functions.")
