"""Makes one run, in a worker, and gives the measured part of its row."""

import os
import socket
import statistics
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import solver
from analysis.schema import unpacked
from harness._common.errors import HarnessError
from harness._common.installation import code_version, library_versions
from harness._execute.start_up import own_start_up_s
from harness._machine import memory
from harness._machine.cpu_model import cpu_model
from harness._suite.frozen import thawed
from solver.instances import forget_prepared
from solver.options import COUNTERS, OPTIONS

Run = dict[str, Any]  # a row of a plan
Row = dict[str, Any]  # columns of a result row


@cache
def provenance() -> Row:
    return {
        "host": os.environ.get("SLURMD_NODENAME") or socket.gethostname(),
        "cpu_model": cpu_model(),
        "job": os.environ.get("SLURM_JOB_ID"),
        "code_version": code_version(),
        "library_versions": library_versions(),
    }


def options_of(run: Run) -> dict[str, Any]:
    return {name: run[name] for name in OPTIONS if run.get(name) is not None} | unpacked(run["options"])


def config_of(run: Run) -> solver.Config:
    plugins = list(map(thawed, run["plugins"])) if run["plugged"] else []
    return solver.Config(**options_of(run), plugins=plugins, parameters=unpacked(run["parameters"]))


def failure(error: Exception, limit_mb: int | None) -> Row:
    if isinstance(error, MemoryError):
        return {"status": "MEMOUT", "error": f"it needs more than {f'{limit_mb:,} MB' if limit_mb else 'there is'}"}
    cause = str(error) if isinstance(error, solver.InputError | HarnessError) else f"{type(error).__name__}: {error}"
    status = "HUNG" if isinstance(error, solver.PluginHungError) else "ERROR"
    return {"status": status, "error": cause.encode(errors="replace").decode()}


def measure(network: solver.Network, run: Run, timeout: float) -> Row:
    if not run["beside_peers"]:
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
            with memory.capped(run["memory"]):
                _require_memory(peak_mb, run["memory"])
                row = _repeated(network, run, timeout)
            _require_memory(peak_mb, run["memory"])
        except Exception as error:
            row = failure(error, run["memory"])
        row["checked"] = row["status"] == "SAT" or None
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        return row | {"wall_s": wall, "waited_s": max(0.0, wall - cpu), "peak_memory_mb": peak_mb()}


def _require_memory(peak_mb: Callable[[], float], limit_mb: int | None) -> None:
    if limit_mb and peak_mb() > limit_mb:
        raise MemoryError


def _repeated(network: solver.Network, run: Run, timeout: float) -> Row:
    """A timeout or a traced run is not repeated. A repeat that reaches the limit counts with the time that it took."""
    config = config_of(run)
    first = solver.solve(network, config, timeout=timeout, trace=run["traced"])
    row = {name: getattr(first, name) for name in ("status", *COUNTERS)}
    if first.trace:
        from harness._store.traces import encode

        trace = encode(first.trace, run["key"], config.heuristic)
        return row | {"cpu_s": first.cpu_s, "setup_s": first.setup_s, "trace": trace}
    times = [first.cpu_s]
    for _ in range(run["repeats"] - 1 if first.status != "TIMEOUT" else 0):
        again = solver.solve(network, config, timeout=timeout)
        times.append(again.cpu_s)
        if again.status == "TIMEOUT" and timeout < run["timeout"]:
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
