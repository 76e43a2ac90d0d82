"""The Ray tasks: parse an instance, compile a kernel, and make a batch of runs."""

import pickle
import time
import zlib
from collections import OrderedDict
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import solver
from harness._cluster.confine import ray
from harness._execute import kernels
from harness._execute.external import measure_external
from harness._execute.measure import Row, failure, loaded, measure, provenance
from harness._machine import memory, oom
from harness._machine.cores import pinned
from harness._suite.instance import Instance
from harness._suite.run import Run
from solver.instances import object_bytes, prepared_bytes
from solver.kernels import shape_of

# A batch of several runs takes at most this long, so that none waits long for another or for the disk.
BATCH_S = 0.3
CACHED_INSTANCES = 16
_CACHE_BYTES = 128 * 2**20

_networks: OrderedDict[str, tuple[solver.Network, int]] = OrderedDict()


class Parsed(NamedTuple):
    packed: bytes | None  # None if it could not be loaded
    size: int  # in bytes, unpacked
    shape: int  # which decides its kernels
    row: Row  # what the built-in solver's runs share


class Packed(NamedTuple):
    reference: Any  # Ray's, to the compressed network
    shape: int


class Finished(NamedTuple):
    rows: list[Row]  # for the first runs of the batch
    shared: Row
    next_is_long: bool = False  # the run after those was begun, and needs a task of its own
    uncompiled_on: str | None = None  # this node, if it lacks the code for the run after those
    suspect: Row | None = None  # of the run after those, if the kernel may have killed its solver


def parse(instance: Instance, limit_mb: int | None) -> Parsed:
    """For the built-in solver."""
    with pinned():
        network, row = loaded(instance, limit_mb)
        if network is None:
            return Parsed(None, 0, 0, row)
        try:
            with memory.capped(limit_mb):
                pickled, shape = pickle.dumps(network), int(shape_of(network))
        except Exception as error:
            return Parsed(None, 0, 0, provenance() | failure(error, limit_mb))
        return Parsed(zlib.compress(pickled, 1), len(pickled), shape, row)


def compile_for(run: Run, shape: int) -> Row | None:
    """Gives the row of a failure. The compiler inherits this core, so it shares none with a timed run."""
    with pinned():
        kills = oom.tally().kills
        try:
            kernels.build(run, shape)
        except Exception as error:
            if oom.tally().kills > kills:
                raise  # the compiler may have been the victim, so it is tried again
            return provenance() | failure(error, None)
    return None


def run_batch(runs: list[Run], networks: dict[str, Packed], results: Path, compiles: bool) -> Finished:
    """`networks` are by their instances' keys. It `compiles` for itself only on a node that can keep no cache."""
    ready = list(takewhile(lambda run: _can_start(run, networks[run.instance.key].shape, compiles), runs))
    rows: list[Row] = []
    with pinned(runs[0].configuration.cores) as core:
        shared = provenance() | {"core": core}
        deadline = time.monotonic() + BATCH_S
        for run in ready:
            if rows and time.monotonic() > deadline - BATCH_S / 3:
                return Finished(rows, shared)
            if peer := run.configuration.peer:
                kills = oom.tally().kills
                row = measure_external(run, peer, results)
                if _may_be_cut_short(row) and oom.tally().kills > kills:
                    return Finished(rows, shared, suspect=row)
                rows.append(row)
                continue
            network = _network(run, networks[run.instance.key].reference)
            allowed = max(deadline - time.monotonic(), BATCH_S / 3) / run.limits.repeats
            timeout = run.limits.timeout if len(runs) == 1 else min(run.limits.timeout, allowed)
            row = measure(network, run, timeout)
            if row["status"] in ("TIMEOUT", "HUNG") and timeout < run.limits.timeout:
                return Finished(rows, shared, next_is_long=True)
            rows.append(row)
    node = ray.get_runtime_context().get_node_id() if len(ready) < len(runs) else None
    return Finished(rows, shared, uncompiled_on=node)


def _may_be_cut_short(row: Row) -> bool:
    """A killed solver leaves no answer, or a solution that it would have improved."""
    return row.get("status") in ("CRASHED", "ERROR") or (row.get("status") == "SAT" and bool(row.get("direction")))


def _can_start(run: Run, shape: int, compiles: bool) -> bool:
    try:
        return compile_for(run, shape) is None if compiles else kernels.is_ready(run, shape)
    except Exception:  # compiling meets the same fault, and reports it
        return False


def _network(run: Run, reference: Any) -> solver.Network:
    """From the worker's cache, which takes at most a sixteenth of a run's memory limit for other instances."""
    key = run.instance.key
    if key not in _networks:
        pickled = zlib.decompress(ray.get(reference))
        _networks[key] = pickle.loads(pickled), len(pickled)
    _networks.move_to_end(key)
    most_bytes = min(_CACHE_BYTES, run.limits.memory * 2**20 // 16) if run.limits.memory else _CACHE_BYTES
    while len(_networks) > CACHED_INSTANCES or sum(map(_footprint, list(_networks.values())[:-1])) > most_bytes:
        _networks.popitem(last=False)
    return _networks[key][0]


def _footprint(cached: tuple[solver.Network, int]) -> int:
    network, size = cached
    return size + object_bytes(network) + prepared_bytes(network)
