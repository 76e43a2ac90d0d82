"""Warns of an axis that does nothing, since its author would believe that it was measured."""

from collections.abc import Sequence
from pathlib import Path

from harness._console import warn
from harness._suite.grid import keys_read
from harness._suite.manifest import Manifest, PlannedGrid, Settings
from solver import Config
from solver._options import OPTIONS

_NEEDS = {
    **dict.fromkeys((*OPTIONS, "trace"), "a heuristic; presets and other solvers do not read it"),
    **{name: "restarts = true, and a heuristic" for name, option in OPTIONS.items() if option.needs_restarts},
    **{key: f"a heuristic with H{number} in it" for number, key in enumerate(("l1", "l2", "l3", "p"), 1)},
    "l": "a heuristic with H1, H2 or H3 in it whose own bound is not given",
    "strong": "a heuristic other than AC",
    "seeds": "a command with {seed}; as it is, the same run is repeated",
}


def warn_of_idle_axes(suite: Path, manifest: Manifest, grids: Sequence[PlannedGrid]) -> None:
    read = [keys_read(grid) for grid in grids]
    scopes: list[tuple[str, Settings, set[str]]] = [("", manifest, set().union(*read))]
    scopes += [(f"grids[{i + 1}].", grid, read[i]) for i, grid in enumerate(manifest.grids)]
    defaults = vars(Config()) | {"seeds": 0, "trace": False}
    for place, settings, keys in scopes:
        for key in sorted(settings.model_fields_set & _NEEDS.keys() - keys):
            if getattr(settings, key) != [defaults.get(key)]:
                warn(f"{suite}: {place}{key} does nothing here. It needs {_NEEDS[key]}.")
