"""The other solvers that a grid names, checked before anything runs."""

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness._common.errors import did_you_mean
from harness._peers.definitions import KNOWN, installed_version, known_name
from harness._suite import placeholders
from harness._suite.instance import digest
from harness._suite.manifest import Grid, Manifest, Peer, PlannedGrid
from solver import InputError
from solver.options import OPTIONS


def resolved(grid: Grid, manifest: Manifest, folder: Path) -> list[Peer]:
    commands, found = manifest.commands, []
    for name in grid.solvers or ():
        axes = (grid.parameters or {}).get(name, {})
        peers = list(_own(name, commands[name], axes, folder)) if name in commands else [_known(name, commands)]
        found += _observed(peers, manifest, folder)
    return found


def settle_names(manifest: Manifest) -> None:
    """Give each solver that has patterns or a checker its one spelling."""
    for key in ("statistics", "checkers"):
        tables = {}
        for name, table in getattr(manifest, key).items():
            known = name if name in manifest.commands else known_name(name)
            if not known:
                hint = did_you_mean(name, [*KNOWN, *manifest.commands])
                raise ValueError(f"{key}: {name!r} is neither a named solver nor in [commands]{hint}")
            if known in tables:
                raise ValueError(f"{key}: {known} is there twice")
            tables[known] = table
        setattr(manifest, key, tables)


def require_own_names(grids: Sequence[PlannedGrid]) -> None:
    heuristics = {name for grid in grids for name in grid.heuristics or ()}
    for name in (peer.name for grid in grids for peer in grid.peers if peer.name in heuristics):
        raise ValueError(f"solvers: {name!r} is also a plug-in's heuristic; rename one")


def _known(name: str, commands: dict[str, list[str]]) -> Peer:
    known = known_name(name)
    if not known:
        raise ValueError(
            f"solvers: {name!r} is neither built in nor in [commands]{did_you_mean(name, [*KNOWN, *commands])}"
        )
    return Peer(
        name=known,
        command=KNOWN[known].command,
        identity=digest(KNOWN[known].command, installed_version(known))[:8],
    )


def _own(name: str, command: list[str], axes: dict[str, list[object]], folder: Path) -> Iterator[Peer]:
    if not re.fullmatch(r"\w[\w.+-]{0,40}", name) or _is_heuristic(name):
        raise ValueError(
            f"commands: {name!r} should be a short name of letters, digits and ._+-, and not a heuristic's"
        )
    for values, words in placeholders.variants(name, command, axes):
        yield Peer(
            name=name,
            command=_placed(f"commands.{name}", words, folder),
            identity=digest(command)[:8],
            parameters={f"{name}.{key}": value for key, value in values.items()} or None,
        )


def _observed(peers: list[Peer], manifest: Manifest, folder: Path) -> list[Peer]:
    """One solver's variants, with its patterns and checker. Those join its identity, so that no row lacks them."""
    name = peers[0].name
    patterns, checker = manifest.statistics.get(name) or None, manifest.checkers.get(name, manifest.checker)
    if not patterns and not checker:
        return peers
    added: dict[str, object] = {"patterns": patterns}
    if checker:
        key = f"checkers.{name}" if name in manifest.checkers else "checker"
        placeholders.require_known(key, checker, placeholders.OF_CHECKERS)
        added["checker"] = _placed(key, checker, folder)
    return [
        peer.model_copy(update=added | {"identity": digest(peer.identity, patterns, checker)[:8]}) for peer in peers
    ]


def _placed(key: str, command: list[str], folder: Path) -> list[str]:
    """A command runs in an empty folder, so files beside the suite get their full paths."""
    placed = [
        str((folder / word).absolute())
        if (place or "/" in word) and len(word.encode()) < 200 and (folder / word).is_file()
        else word
        for place, word in enumerate(command)
    ]
    program = command[0]
    if program != "{python}" and not (shutil.which(placed[0]) and (placed[0][0] == "/" or "/" not in program)):
        if "/" not in program:
            is_beside = len(program.encode()) < 200 and (folder / program).is_file()
            cause = f"write './{program}' for the file beside the suite" if is_beside else "it is not on the PATH"
        elif os.path.isfile(placed[0]) and placed[0][0] == "/":  # noqa: PTH113 - it takes a name of any length
            cause = "the file is not executable"
        else:
            cause = f"there is no file {(folder / program).absolute()}"
        raise ValueError(f"{key}: {program!r} is not a program that can be run: {cause}")
    return placed


def _is_heuristic(name: str) -> bool:
    try:
        return bool(OPTIONS["heuristic"].parse(name))
    except InputError:
        return False
