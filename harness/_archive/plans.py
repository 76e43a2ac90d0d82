"""The archive's plan: checked against the one that ran, and with paths that start at its own folder."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import polars as pl

from analysis.schema import OPTIONS, PARAMETERS
from harness._archive.privacy import SYSTEM, Privacy
from harness._archive.programs import INTERPRETER
from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._peers.peer import Peer
from harness._suite.identities import VERSION_LENGTH
from harness._suite.plan import Plan

_UNCHANGED = [
    *("instance", "instance_hash", "heuristic", *PARAMETERS, *OPTIONS, "options", "preset", "identity"),
    *("restarts", "seed", "traced", "timeout", "repeats", "memory", "clock"),
]


def matched(ran: Plan, staged: Plan, privacy: Privacy) -> tuple[Plan, pl.DataFrame]:
    """The staged plan with the solvers' versions that ran; and the `new_id` and `new_parameters` of each `run_id`.

    Those two change only where a parameter names a file that has moved.
    """
    if [peer.name for peer in ran.peers] == [peer.name for peer in staged.peers]:
        versions = list(zip(ran.peers, staged.peers, strict=True))
        _warn_of_other_versions(versions)
        earlier = iter(ran.peers)
        staged = _with_peers(staged, lambda peer: peer.model_copy(update={"identity": next(earlier).identity}))
    old, new = (_in_order(plan, privacy) for plan in (ran, staged))
    if not old.select(_UNCHANGED).equals(new.select(_UNCHANGED)):
        raise HarnessError(f"{ran.suite} no longer gives the runs that were planned; run it again first")
    return staged, old.select("run_id", new_id=new["run_id"], new_parameters=new["parameters"])


def _in_order(plan: Plan, privacy: Privacy) -> pl.DataFrame:
    """The archive lists instances in another order, and each one's runs in the same."""
    names = pl.Series([privacy.nameless(instance.name) for instance in plan.instances])
    labels = plan.labels.select("instance_hash", instance=names).with_row_index("place")
    return plan.runs.join(labels, on="place", maintain_order="left").sort("instance", maintain_order=True)


def _warn_of_other_versions(versions: list[tuple[Peer, Peer]]) -> None:
    def is_same(old: Peer, new: Peer) -> bool:
        is_released = old.identity[:VERSION_LENGTH] in new.released
        return (old.identity == new.identity or is_released) and old.judged_by in (None, new.judged_by)

    for name in dict.fromkeys(old.name for old, new in versions if not is_same(old, new)):
        warn(
            f"in the archive, {name} is not quite what made the results: its command, checker or installation differs."
        )


def _with_peers(plan: Plan, change: Callable[[Peer], Peer]) -> Plan:
    grids = [(grid.model_copy(update={"peers": list(map(change, grid.peers))}), places) for grid, places in plan.grids]
    return replace(plan, grids=grids)


def portable(plan: Plan, roots: tuple[Path, ...], privacy: Privacy) -> Plan:
    """For a folder inside the archive's. `roots` stand for that one."""

    def moved(path: str) -> str:
        root = next((root for root in roots if Path(path).is_relative_to(root)), None)
        if root:
            return os.path.join("..", Path(path).relative_to(root))  # noqa: PTH118 - it gives text
        return path if SYSTEM.match(path) or not Path(path).is_absolute() else Path(path).name

    def of_peer(peer: Peer) -> Peer:
        words, files, shifts = list(peer.command), [], dict.fromkeys(range(len(peer.command)), 0)
        for file in peer.files:
            start, end, word = file.start + shifts[file.word], file.end + shifts[file.word], words[file.word]
            spelled = moved(word[start:end])
            words[file.word] = word[:start] + spelled + word[end:]
            shifts[file.word] += len(spelled) - (end - start)
            if not INTERPRETER.fullmatch(Path(file.path).name):  # the other machine's will do
                files.append(file._replace(start=start, end=start + len(spelled), path=moved(file.path)))
        checkers = {
            role: [privacy.scrubbed(moved(word)) for word in getattr(peer, role)] for role in peer.checker_hashes
        }
        return peer.model_copy(update={"command": words, "files": files, **checkers})

    return replace(
        _with_peers(plan, of_peer),
        suite=moved(plan.suite),
        instances=[
            replace(one, path=one.path and moved(one.path), files={key: moved(path) for key, path in one.files.items()})
            for one in plan.instances
        ],
        plugins=tuple(plugin._replace(path=moved(plugin.path)) for plugin in plan.plugins),
    )
