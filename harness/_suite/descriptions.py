"""What a solver's name stands for in a suite: its own tables, over whatever they extend."""

from typing import Any

from harness._common.errors import did_you_mean
from harness._suite.description import Description, shipped_description, shipped_name, shipped_names
from harness._suite.manifest import Manifest


def settle_names(manifest: Manifest) -> None:
    """Give each solver its one spelling. The suite's own name goes before a shipped one."""
    for name in manifest.commands.keys() & manifest.solver.keys():
        if manifest.solver[name].command:
            raise ValueError(f"solver.{name}.command: [commands] has a command of that name too")
    own = [name for name, one in manifest.solver.items() if one.command or one.extends] + list(manifest.commands)

    def settled(key: str, name: str) -> str:
        if name in own or (name := shipped_name(name) or name) in shipped_names():
            return name
        hint = did_you_mean(name, [*shipped_names(), *own])
        if key == "solver":
            raise ValueError(f"solver.{name}: it needs a command or `extends`, since no shipped solver has that name")
        raise ValueError(f"{key}: {name!r} is not shipped, and is in neither [solver.NAME] nor [commands]{hint}")

    for key in ("solver", "statistics", "checkers"):
        tables = {settled(key, name): table for name, table in getattr(manifest, key).items()}
        if len(tables) < len(getattr(manifest, key)):
            raise ValueError(f"{key}: a solver is there twice")
        setattr(manifest, key, tables)
    for place, settings in manifest.scopes():
        if settings.solvers:
            settings.solvers = list(dict.fromkeys(settled(f"{place}solvers", name) for name in settings.solvers))
    named = {name for grid in manifest.all_grids() for name in grid.solvers or ()} - set(own)
    for _, settings in manifest.scopes():
        if tables := settings.parameters or {}:
            spellings = {name: known for name in tables if name not in own and (known := shipped_name(name)) in named}
            settings.parameters = {spellings.get(name) or name: axes for name, axes in tables.items()}


def own_part(name: str, manifest: Manifest) -> Description:
    """What the suite says under this name, in either spelling."""
    parts: dict[str, dict[str, Any]] = {
        "command": manifest.commands,
        "statistics": manifest.statistics,
        "checker": manifest.checkers,
    }
    spelled_apart = Description.model_validate({key: table[name] for key, table in parts.items() if name in table})
    return manifest.solver.get(name, Description()).over(spelled_apart)


def described(name: str, manifest: Manifest, extending: tuple[str, ...] = ()) -> Description:
    own = own_part(name, manifest)
    if not own.extends:
        return own if own.command else own.over(shipped_description(name))
    if own.extends != name and own.extends in manifest.own_solvers():
        if own.extends in extending:
            raise ValueError(f"solver.{name}.extends: {own.extends} extends {name} in turn")
        return own.over(described(own.extends, manifest, (*extending, name)))
    if not (base := shipped_name(own.extends)):
        hint = did_you_mean(own.extends, {*shipped_names(), *manifest.own_solvers()} - {name})
        raise ValueError(f"solver.{name}.extends: there is no solver {own.extends!r}{hint}")
    return own.over(shipped_description(base))
