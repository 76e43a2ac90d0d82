"""Ends a folder's job, or its local driver, and keeps the results."""

import os
import signal
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from harness._common.errors import HarnessError
from harness._slurm import commands, record
from harness._store import claim, crew


def cancel(folder: Path) -> str:
    driver = claim.holder(folder)
    if active := record.active_job(folder):
        job = active[0]
        with suppress(HarnessError):
            if active[1].tasks:  # first, or waiting tasks would take the others' places
                commands.run("scancel", "--state=PENDING", job, clusters=commands.cluster_of(folder))
        drivers = [str(one.get("job")) for one in (driver or {}, *crew.records(folder).values())]
        if own := [name for name in drivers if name.partition("_")[0] == job]:
            # Each saves, clears up its nodes, and then cancels its job itself.
            with suppress(HarnessError):  # one of them may have ended
                commands.run("scancel", "--batch", "--signal=INT", *own, clusters=commands.cluster_of(folder))
            _wait_until(lambda: not record.active_job(folder))
        if record.active_job(folder):
            commands.run("scancel", job, clusters=commands.cluster_of(folder))
            _wait_until(lambda: not record.active_job(folder))
        return f"Cancelled job {job}. The results are kept, and the same `harness submit` resumes."
    if not driver:
        return f"Nothing is running in {folder}."
    if driver.get("host") != socket.gethostname():
        raise HarnessError(f"{folder} is run by {claim.describe(driver)}; cancel it there")
    os.kill(driver["pid"], signal.SIGTERM)
    _wait_until(lambda: claim.holder(folder) is None)
    return f"Stopped {claim.describe(driver)}. The results are kept, and the same `harness local` resumes."


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 20
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.5)
