"""Makes one run, in a worker, and gives the measured part of its row."""

import os
import socket
import statistics
import time
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import solver
from harness._common.errors import HarnessError
from harness._common.installation import code_version, library_versions
from harness._common.job import slurm_job
from harness._execute.start_up import own_start_up_s
from harness._machine import memory
from harness._machine.cpu_model import cpu_model
from harness._suite.instance import Instance
from harness._suite.run import Run
from solver._api.models import edition_of
from solver.instances import forget_prepared
from solver.options import COUNTERS

Row = dict[str, Any]  # columns of a result row


@cache
def provenance() -> Row:
    return {
        "host": os.environ.get("SLURMD_NODENAME") or socket.gethostname(),
        "cpu_model": cpu_model(),
        "job": slurm_job(),
        "code_version": code_version(),
        "library_versions": library_versions(),
    }


def whole_row(run: Run, measured: Row, reading: Row) -> Row:
    """`reading` is what the built-in solver's runs on its instance share."""
    row = run.labels() | {"code_version": code_version()}
    if run.configuration.peer:
        return row | measured | {"redone_from": run.redone_from}
    row |= reading | measured | {"redone_from": run.redone_from}
    if "whole_s" in row:
        row["whole_s"] += reading["load_s"]
    if run.limits.clock and "cpu_s" in row:  # what one run of it took, as for another solver
        row["waited_s"] /= measured.get("repeats", 1)
        row["wall_s"] = row.get("whole_s", row["cpu_s"]) + row["waited_s"]
    return row


def loaded(instance: Instance, limit_mb: int | None) -> tuple[solver.Network | None, Row]:
    """Its network, and what the runs on it share. If it cannot be read, that is their failure."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            started = time.thread_time()
            with memory.capped(limit_mb):
                network = instance.network()
        except Exception as error:
            return None, provenance() | failure(error, limit_mb)
    row = {"load_s": time.thread_time() - started, "decomposed": ", ".join(network.decomposed) or None}
    return network, row | {"edition": edition_of(network), "warnings": [str(warning.message) for warning in caught]}


def failure(error: Exception, limit_mb: int | None) -> Row:
    if isinstance(error, MemoryError):
        return {"status": "MEMOUT", "error": f"it needs more than {f'{limit_mb:,} MB' if limit_mb else 'there is'}"}
    cause = str(error) if isinstance(error, solver.InputError | HarnessError) else f"{type(error).__name__}: {error}"
    status = "HUNG" if isinstance(error, solver.PluginHungError) else "ERROR"
    return {"status": status, "error": cause.encode(errors="replace").decode()}


def measure(network: solver.Network, run: Run, timeout: float) -> Row:
    if not run.configuration.is_beside_peers:
        return _measure(network, run, timeout)
    # As a process of its own, it would have nothing prepared by earlier runs.
    forget_prepared(network)
    start_up = own_start_up_s()
    row = _measure(network, run, timeout)
    return row | ({"whole_s": start_up + row["setup_s"] + row["cpu_s"]} if "cpu_s" in row else {})


def _measure(network: solver.Network, run: Run, timeout: float) -> Row:
    with memory.watched() as peak_mb:
        wall, cpu = time.perf_counter(), time.process_time()
        try:
            with memory.capped(run.limits.memory):
                _require_memory(peak_mb, run.limits.memory)
                row = _repeated(network, run, timeout)
            _require_memory(peak_mb, run.limits.memory)
        except Exception as error:
            row = failure(error, run.limits.memory)
        row["checked"] = row["status"] == "SAT" or None
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        return row | {"wall_s": wall, "waited_s": max(0.0, wall - cpu), "peak_memory_mb": peak_mb()}


def _require_memory(peak_mb: Callable[[], float], limit_mb: int | None) -> None:
    if limit_mb and peak_mb() > limit_mb:
        raise MemoryError


def _repeated(network: solver.Network, run: Run, timeout: float) -> Row:
    """A timeout or a traced run is not repeated. A repeat that reaches the limit counts with the time that it took."""
    config = run.config()
    first = solver.solve(network, config, timeout=timeout, trace=run.configuration.is_traced)
    row = {name: getattr(first, name) for name in ("status", *COUNTERS)}
    if first.trace:
        from harness._store.traces import encode

        trace = encode(first.trace, run.instance.key, config.heuristic)
        return row | {"cpu_s": first.cpu_s, "setup_s": first.setup_s, "trace": trace}
    times = [first.cpu_s]
    for _ in range(run.limits.repeats - 1 if first.status != "TIMEOUT" else 0):
        again = solver.solve(network, config, timeout=timeout)
        times.append(again.cpu_s)
        if again.status == "TIMEOUT" and timeout < run.limits.timeout:
            return {"status": "TIMEOUT"}
        if again.status != "TIMEOUT" and any(getattr(again, name) != value for name, value in row.items()):
            raise RuntimeError(f"repeats disagree: {first.nodes:,} nodes, then {again.nodes:,}, or in another counter")
    spread = max(times) - min(times) if len(times) > 1 else None
    return row | {
        "cpu_s": statistics.median(times),
        "repeats": len(times),
        "cpu_spread_s": spread,
        "setup_s": first.setup_s,
    }
