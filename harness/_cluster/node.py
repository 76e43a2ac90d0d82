"""Keeps one Ray node, on a laptop or under srun, and leaves nothing behind when it ends.

    python -m harness._cluster.node --cpus N [--others NAMES | --join HOST:PORT] [--results DIR] [--lifeline]

A head prints its address and its temporary folder, a line each, once it is up. The token comes in the environment,
so that it is in no command line and on no shared disk.
"""

import argparse
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from harness._cluster import failure, scratch
from harness._cluster.network import LOOPBACK, address_facing
from harness._common.console import report_errors, say
from harness._machine import processes
from harness._machine.cores import usable_cores
from harness._machine.open_files import allow_many_open_files

_MARK = "head: "  # under srun, where the site's prolog may print too
TOKEN_VARIABLE = "HARNESS_RAY_TOKEN"
_FAILING_S = 2
_OBJECT_STORE_MB = 200  # it holds only packed instances, and spills to disk
_SETTINGS = {
    "RAY_AUTH_MODE": "token",
    "RAY_memory_monitor_refresh_ms": "0",  # it watches the host, and would kill our runs for other users' memory
    "RAY_worker_niceness": "0",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_enable_metrics_collection": "0",
    # On a loaded shared disk a program can take minutes to start, and a worker starts Python twice.
    "RAY_worker_register_timeout_seconds": "300",
    "RAY_agent_register_timeout_ms": "300000",
    "RAY_gcs_server_port_wait_time_s": "300",
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1"),
}


def main(address_among: Callable[[list[str]], str] = lambda _: LOOPBACK) -> int:
    """`address_among` gives the address under which the other nodes can reach this one."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--cpus", type=_cpus, required=True, help="a number, or 'given' for all that the step has")
    parser.add_argument("--physical", action="store_true", help="offer no more CPUs than there are physical cores")
    parser.add_argument("--memory", type=int, default=0)
    parser.add_argument("--others", default="", help="the job's other nodes; without any, a head stays on loopback")
    parser.add_argument("--join", help="the head's address")
    parser.add_argument("--results", type=Path, help="the folder in which to keep the logs if Ray fails")
    parser.add_argument("--lifeline", action="store_true", help="end when standard input gives a line, or ends")
    options = parser.parse_args()

    ending: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda received, _: ending.append(received))
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)
    processes.adopt_orphans()
    allow_many_open_files()
    with scratch.scratch_folder() as folder:
        try:
            head = options.join and options.join.rpartition(":")[0]
            options.address = address_facing(head) if head else address_among(options.others.split())
            return _keep(options, folder, ending)
        finally:
            (folder / scratch.TOKEN).unlink(missing_ok=True)
            processes.kill_descendants()


def _cpus(text: str) -> int:
    return int(os.environ.get("SLURM_CPUS_ON_NODE") or usable_cores()) if text == "given" else int(text)


def _keep(options: argparse.Namespace, folder: Path, ending: list[int]) -> int:
    token = folder / scratch.TOKEN
    token.touch(mode=0o600)
    token.write_text(os.environ.pop(TOKEN_VARIABLE))
    environment = {name: value for name, value in os.environ.items() if name not in ("RAY_AUTH_TOKEN", "RAY_ADDRESS")}
    environment |= _SETTINGS | {"RAY_TMPDIR": str(folder), "RAY_AUTH_TOKEN_PATH": str(token)}
    command = [sys.executable, "-P", "-m", "harness._cluster.ray_process", *_ray_options(options, folder)]
    with (folder / failure.START_LOG).open("wb") as log:
        ray = subprocess.Popen(command, env=environment, cwd=folder, stdin=subprocess.PIPE, stdout=log, stderr=log)
    address, announced = folder / "ray" / "ray_current_cluster", bool(options.join)
    while not ending and ray.poll() is None:
        if not announced and address.is_file() and address.read_text():
            mark = "" if options.lifeline else _MARK
            print(f"{mark}{address.read_text().strip()}\n{mark}{folder}", flush=True)
            announced = True
        if not options.lifeline:
            time.sleep(0.05)
        elif select.select([0], [], [], 0.25 if announced else 0.02)[0] and (os.read(0, 1) or not _ends_soon(ray)):
            return 0
    time.sleep(0 if ending else 0.2)  # a signal to the whole step may have reached Ray first
    if not ending or failure.has_crashed(folder):  # a crash can end the driver, and so the job, at once
        say(f"error: {failure.report(folder, options.results, failure.ending('main', ray.poll() or 0))}")
    return 0 if ending else 1


def _ends_soon(ray: subprocess.Popen[bytes]) -> bool:
    """The driver has gone without a word. Either it was killed, or Ray is failing and took it along."""
    with suppress(subprocess.TimeoutExpired):
        ray.wait(_FAILING_S)
    return ray.returncode is not None


def _ray_options(options: argparse.Namespace, folder: Path) -> list[str]:
    """Ray would take the whole machine and fixed ports, and on a joining node the head's temporary path."""
    return [
        *(
            [f"--address={options.join}"]
            if options.join
            else ["--head", "--port=0", "--include-dashboard=false", "--no-monitor"]
        ),
        *([f"--node-ip-address={options.address}"] if options.join or options.others else []),
        f"--node-name={failure.node_name()}",
        f"--temp-dir={folder / 'ray'}",
        f"--num-cpus={min(options.cpus, usable_cores()) if options.physical else options.cpus}",
        *([f"--memory={options.memory * 2**20}"] if options.memory else []),
        f"--object-store-memory={_OBJECT_STORE_MB * 2**20}",
        *("--num-gpus=0", "--min-worker-port=0", "--max-worker-port=0", "--dashboard-agent-listen-port=0"),
        *("--include-log-monitor=false", "--disable-usage-stats", "--block"),
    ]


if __name__ == "__main__":
    with report_errors():
        sys.exit(main())
