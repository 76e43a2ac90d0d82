"""Runs a campaign in a process of its own, for a caller that must be left as it was.

A driver takes over signals and the environment, cannot change Ray's token, and has to exit if Ray hangs. None of that
may happen to a notebook. The child is `python -m harness._api.child`.
"""

import json
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

from harness._common.console import say
from harness._common.errors import HarnessError
from harness._execute.progress import on_standard_error
from harness._store.resume import Redo
from harness._suite.plan import Plan

PROGRESS = "\x1e"  # begins such a line; `say` prints no control character


def run_apart(plan: Plan, folder: Path, jobs: int | None, address: str | None, redo: Redo) -> None:
    """An interrupt is raised again once the finished runs are saved. The child stops if this process ends."""
    command, pipe = [sys.executable, "-P", "-m", "harness._api.child"], subprocess.PIPE
    errors: list[str] = []
    # In a session of its own, it gets Ctrl-C and a notebook's interrupt from here alone, and so only once.
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, start_new_session=True) as child:
        assert child.stdin is not None and child.stdout is not None
        try:
            with suppress(BrokenPipeError):
                child.stdin.write(pickle.dumps((plan.to_json(), folder, jobs, address, redo)))
                child.stdin.flush()
            _relay(child.stdout, errors)
        except BaseException:
            child.send_signal(signal.SIGINT)
            _relay(child.stdout, errors)
            raise
    if child.returncode:
        raise HarnessError(
            "\n".join(errors) or f"the campaign's driver ended with code {child.returncode}; run it again"
        )


def _relay(stream: IO[bytes], errors: list[str]) -> None:
    display = on_standard_error()
    for line in (raw.decode(errors="replace").rstrip("\n") for raw in stream):
        if line.startswith(PROGRESS):
            display.show(*json.loads(line.removeprefix(PROGRESS)))
        elif line.startswith("error: ") or (errors and line.startswith(" ")):
            errors.append(line.removeprefix("error: "))
        else:
            say(line)
