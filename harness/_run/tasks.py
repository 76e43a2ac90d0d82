"""The two Ray tasks: parse an instance, and make a batch of runs."""

import pickle
import time
import warnings
import zlib
from collections import OrderedDict
from typing import Any, NamedTuple

import solver
from harness._cluster.confine import ray
from harness._run import memory
from harness._run.cores import pinned
from harness._run.measure import Row, Run, config_of, failure, measure, provenance
from harness._suite.instance import Instance
from solver._solve import precompile

# A batch of several runs takes at most this long, so that none waits long for another or for the disk.
BATCH_S = 0.3
CACHED_INSTANCES = 16
_CACHE_BYTES = 128 * 2**20

_networks: OrderedDict[str, tuple[solver.Network, int]] = OrderedDict()


class Parsed(NamedTuple):
    packed: bytes | None  # None if it could not be read
    size: int  # in bytes, unpacked
    row: Row  # what all its runs share
    warnings: list[str]


class Finished(NamedTuple):
    rows: list[Row]  # for the first runs of the batch
    next_is_long: bool  # the run after those was begun, and needs a task of its own
    shared: Row


def parse(instance: Instance, limit_mb: int | None) -> Parsed:
    with pinned(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        started = time.thread_time()
        try:
            with memory.capped(limit_mb):
                network = instance.network()
                row = {"load_s": time.thread_time() - started, "decomposed": ", ".join(network.decomposed) or None}
                pickled = pickle.dumps(network)
        except Exception as error:
            return Parsed(None, 0, provenance() | failure(error, limit_mb), [])
        return Parsed(zlib.compress(pickled, 1), len(pickled), row, [str(warning.message) for warning in caught])


def run_batch(runs: list[Run], packed: dict[str, Any]) -> Finished:
    """`packed` holds a Ray reference for each instance's key."""
    for run in (run for run in runs if not run["external"]):
        precompile(config_of(run), trace=run["traced"])
    rows: list[Row] = []
    with pinned() as core:
        shared = provenance() | {"core": core}
        deadline = time.monotonic() + BATCH_S
        for run in runs:
            if rows and time.monotonic() > deadline - BATCH_S / 3:
                break
            network = _network(run, packed[run["key"]])
            allowed = max(deadline - time.monotonic(), BATCH_S / 3) / run["repeats"]
            timeout = run["timeout"] if len(runs) == 1 else min(run["timeout"], allowed)
            row = measure(network, run, timeout)
            if row["status"] == "TIMEOUT" and timeout < run["timeout"]:
                return Finished(rows, True, shared)
            rows.append(row)
    return Finished(rows, False, shared)


def _network(run: Run, reference: Any) -> solver.Network:
    """From the worker's cache, which takes at most a sixteenth of a run's memory limit for other instances."""
    key = run["key"]
    if key not in _networks:
        pickled = zlib.decompress(ray.get(reference))
        _networks[key] = pickle.loads(pickled), len(pickled)
    _networks.move_to_end(key)
    most_bytes = min(_CACHE_BYTES, run["memory"] * 2**20 // 16) if run["memory"] else _CACHE_BYTES
    while len(_networks) > CACHED_INSTANCES or sum(map(_footprint, list(_networks.values())[:-1])) > most_bytes:
        _networks.popitem(last=False)
    return _networks[key][0]


def _footprint(cached: tuple[solver.Network, int]) -> int:
    network, size = cached
    return size + sum(prepared.nbytes for prepared in network._prepared.values())
