"""A cluster for `harness local`: a new one on this machine, or one that the user already has."""

import os
import re
import secrets
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness._cluster.cluster import STUCK_S, Cluster, connection
from harness._cluster.node import TOKEN_VARIABLE
from harness._common.console import report_errors
from harness._common.errors import HarnessError
from solver import kernels

_ASK_EVERY_S, _MISSES = 2, 5  # even with each at its timeout, that is within Ray's minute
_ENDED = "Ray has ended on this machine. Finished runs are saved; run the same command again."


@contextmanager
def new_cluster(jobs: int, results: Path, abandon: Callable[[], None]) -> Iterator[Cluster]:
    """The node ends when its standard input closes, so it cannot outlive this process, however that ends.

    `abandon` saves what it can, from another thread, before a driver that is stuck has to exit.
    """
    options = f"--cpus={jobs}", f"--results={results}", "--lifeline"
    command = [sys.executable, "-P", "-m", "harness._cluster.node", *options]
    started = time.monotonic()
    environment = os.environ | {TOKEN_VARIABLE: secrets.token_hex(32)}
    with _keeper(command, environment) as node:
        assert node.stdout is not None
        kernels.translate()  # while Ray starts
        address, folder = (node.stdout.readline().rstrip("\n") for _ in range(2))

        def check() -> None:
            if not folder or node.poll() is not None:
                raise HarnessError(_ENDED)

        check()
        cluster = Cluster(cores=jobs, check=check, start_s=time.monotonic() - started)
        with (
            _exit_if_stuck(lambda _: node.wait(), _ENDED, abandon),
            connection(cluster, address, Path(folder), results),
        ):
            yield cluster


@contextmanager
def _keeper(command: list[str], environment: dict[str, str]) -> Iterator[subprocess.Popen[str]]:
    pipe = subprocess.PIPE
    with subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True, start_new_session=True) as node:
        assert node.stdin is not None
        try:
            yield node
        finally:
            with suppress(OSError):
                os.write(node.stdin.fileno(), b"\n")  # this end is meant, so there is no failure to look for


@contextmanager
def _exit_if_stuck(
    await_end: Callable[[threading.Event], object], cause: str, abandon: Callable[[], None]
) -> Iterator[None]:
    """A call to a Ray that has gone blocks for a minute, deaf to signals. Then Ray exits, as for a contradiction."""
    has_left = threading.Event()

    def watch() -> None:
        await_end(has_left)
        if not has_left.wait(STUCK_S):
            try:
                with report_errors():
                    abandon()
                    raise HarnessError(cause)
            finally:
                os._exit(2)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        has_left.set()


@contextmanager
def existing_cluster(address: str, jobs: int | None, abandon: Callable[[], None]) -> Iterator[Cluster]:
    match = re.fullmatch(r"([\w.-]+):(\d{1,5})", address)
    if not match or int(match[2]) > 65535:
        raise HarnessError(f"--address should be HOST:PORT, not {address!r}")

    def fault() -> OSError | None:
        try:
            socket.create_connection((match[1], int(match[2])), timeout=5).close()
        except OSError as error:
            return error
        return None

    def await_end(has_left: threading.Event) -> None:
        misses = 0
        while misses < _MISSES and not has_left.wait(_ASK_EVERY_S):
            misses = misses + 1 if fault() else 0

    if error := fault():  # Ray itself would keep trying for minutes
        raise HarnessError(f"no Ray cluster answers at {address}: {error.strerror or error}")
    cause = f"the Ray cluster at {address} no longer answers. Finished runs are saved; run the same command again."
    with _exit_if_stuck(await_end, cause, abandon), connection(Cluster(most=jobs, is_shared=True), address) as cluster:
        yield cluster
