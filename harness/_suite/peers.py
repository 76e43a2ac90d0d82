"""The other solvers that a grid names, checked before anything runs."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from harness._common.errors import did_you_mean
from harness._peers.definitions import BUILT_IN, PLACEHOLDERS, built_in_name, installed_version
from harness._suite.instance import digest
from harness._suite.manifest import Grid, Peer, PlannedGrid
from solver import InputError
from solver.options import OPTIONS


def resolved(grid: Grid, commands: dict[str, list[str]], folder: Path) -> list[Peer]:
    return [
        _own(name, commands[name], folder) if name in commands else _built_in(name, commands)
        for name in grid.solvers or ()
    ]


def require_own_names(grids: Sequence[PlannedGrid]) -> None:
    heuristics = {name for grid in grids for name in grid.heuristics or ()}
    for name in (peer.name for grid in grids for peer in grid.peers if peer.name in heuristics):
        raise ValueError(f"solvers: {name!r} is also a plug-in's heuristic; rename one")


def _built_in(name: str, commands: dict[str, list[str]]) -> Peer:
    known = built_in_name(name)
    if not known:
        raise ValueError(
            f"solvers: {name!r} is neither built in nor in [commands]{did_you_mean(name, [*BUILT_IN, *commands])}"
        )
    return Peer(
        name=known,
        command=BUILT_IN[known].command,
        identity=digest(BUILT_IN[known].command, installed_version(known))[:8],
    )


def _own(name: str, command: list[str], folder: Path) -> Peer:
    if not re.fullmatch(r"\w[\w.+-]{0,40}", name) or _is_heuristic(name):
        raise ValueError(
            f"commands: {name!r} should be a short name of letters, digits and ._+-, and not a heuristic's"
        )
    for word in re.findall(r"\{(\w+)\}", " ".join(command)):
        if word not in PLACEHOLDERS:
            raise ValueError(f"commands.{name}: unknown placeholder {{{word}}}{did_you_mean(word, PLACEHOLDERS)}")
    if not any("{instance}" in word for word in command):
        raise ValueError(f"commands.{name}: no argument has the placeholder {{instance}}")
    # A command runs in an empty folder, so files beside the suite get their full paths.
    placed = [
        str((folder / word).absolute())
        if (place or "/" in word) and len(word) < 200 and (folder / word).is_file()
        else word
        for place, word in enumerate(command)
    ]
    if placed[0] != "{python}" and not shutil.which(placed[0]):
        raise ValueError(f"commands.{name}: {command[0]!r} is not a program that can be run")
    return Peer(name=name, command=placed, identity=digest(command)[:8])


def _is_heuristic(name: str) -> bool:
    try:
        return bool(OPTIONS["heuristic"].parse(name))
    except InputError:
        return False
