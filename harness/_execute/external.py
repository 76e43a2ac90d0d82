"""Gives another solver its instance: the published file, or our rewrite of its model. Neither is ever flattened."""

import json
import time
import warnings
from collections import OrderedDict
from functools import partial
from pathlib import Path

import solver
from harness._execute.measure import Row, Run, failure
from harness._execute.peer_run import run_peer, scratch
from harness._peers.definitions import Wants, wants
from harness._peers.formats import decompressed, is_xcsp3
from harness._peers.solutions import Rewrite
from harness._suite.instance import Instance
from harness._suite.programs import placed, unmixed
from solver.instances import parts

_CACHED_REWRITES = 16
_CACHED_CHARACTERS = 2**23  # in all but the latest

_rewrites: OrderedDict[str, tuple[Rewrite, Row]] = OrderedDict()


def measure_external(run: Run, instance: Instance) -> Row:
    """The row's `warnings` are for the driver to show."""
    try:
        return unmixed(run, partial(_attempt, instance))
    except Exception as error:
        # A row with no wall time says that the instance could not be loaded.
        return failure(error, run["memory"]) | ({} if isinstance(error, solver.InputError) else {"wall_s": 0.0})


def _attempt(instance: Instance, run: Run) -> Row:
    wanted = wants(run["command"])
    may_use_file = wanted is not Wants.REWRITE or "{file}" in run["command"]
    run = run | {"command": json.dumps(placed(run)), "direction": instance.direction}
    with scratch() as folder:
        original = _published(instance, folder) if instance.path and may_use_file else None
        if original and wanted is Wants.FILE:
            return run_peer(None, run, original)
        if original and wanted is Wants.XCSP3 and is_xcsp3(original):  # they tell the format by the name
            return run_peer(None, run, original.rename(folder / "instance.xml"))
        rewrite, reading = _rewrite(instance)
        return reading | run_peer(rewrite, run, original)


def _published(instance: Instance, folder: Path) -> Path:
    """A decompressed copy, beside the other files of an instance that has several."""
    assert instance.path is not None
    path = Path(instance.path)
    copies = {part: decompressed(part, folder) for part in parts(path)}
    instance.require_unchanged()
    return copies.get(path) or next(iter(copies.values()))


def _rewrite(instance: Instance) -> tuple[Rewrite, Row]:
    if instance.key not in _rewrites:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            started = time.thread_time()
            model = instance.model()
            reading = {"load_s": time.thread_time() - started, "warnings": [str(one.message) for one in caught]}
        _rewrites[instance.key] = Rewrite.of(model), reading
    _rewrites.move_to_end(instance.key)
    sizes = [len(rewrite.written.text) for rewrite, _ in _rewrites.values()]
    while len(sizes) > _CACHED_REWRITES or sum(sizes[:-1]) > _CACHED_CHARACTERS:
        _rewrites.popitem(last=False)
        sizes.pop(0)
    return _rewrites[instance.key]
