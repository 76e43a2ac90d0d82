"""Gives another solver its instance: the published file, or our rewrite of the network."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import solver
from harness._execute.measure import Row, Run, failure
from harness._execute.peer_run import run_peer, scratch
from harness._peers.definitions import Wants, wants
from harness._peers.formats import decompressed, is_xcsp3
from harness._suite.instance import Instance, file_hash
from harness._suite.programs import placed, unmixed
from solver.instances import parts


def needs_network(instance: Instance, wanted: set[Wants]) -> bool:
    """Whether our reader has to read it, for runs that want these."""
    if instance.path is None or Wants.NETWORK in wanted:
        return True
    if Wants.XCSP3 not in wanted:
        return False
    with scratch() as folder:
        return not is_xcsp3(_published(instance, folder))


def measure_external(run: Run, instance: Instance, network: Callable[[], solver.Network] | None) -> Row:
    """Without a `network`, a run that needs one gives no status: the instance's own row says why there is none."""
    try:
        return unmixed(run, partial(_attempt, instance, network))
    except Exception as error:
        # A row with no wall time says that the instance could not be loaded.
        return failure(error, run["memory"]) | ({} if isinstance(error, solver.InputError) else {"wall_s": 0.0})


def _attempt(instance: Instance, network: Callable[[], solver.Network] | None, run: Run) -> Row:
    wanted = wants(run["command"])
    may_use_file = wanted is not Wants.NETWORK or "{file}" in run["command"]
    run = run | {"command": json.dumps(placed(run)), "direction": instance.direction}
    with scratch() as folder:
        original = _published(instance, folder) if instance.path and may_use_file else None
        if original and wanted is Wants.FILE:
            return run_peer(None, run, original) | {"on_original": True}
        if original and wanted is Wants.XCSP3 and is_xcsp3(original):  # they tell the format by the name
            return run_peer(None, run, original.rename(folder / "instance.xml")) | {"on_original": True}
        return run_peer(network(), run, original) if network else {}


def _published(instance: Instance, folder: Path) -> Path:
    """A decompressed copy, beside the other files of an instance that has several."""
    assert instance.path is not None
    path = Path(instance.path)
    copies = {part: decompressed(part, folder) for part in parts(path)}
    if file_hash(path, instance.colors) != instance.hash:
        raise solver.InputError(f"{path}: the file has changed since the campaign was planned")
    return copies.get(path) or next(iter(copies.values()))
