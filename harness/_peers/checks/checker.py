"""Runs a suite's own `checker` command on a solver's output."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from harness._common.errors import HarnessError
from harness._peers.command import filled

LIMIT_S = 600.0
_NOT_STARTED = (126, 127)  # what a shell exits with when it cannot run a command


class CheckerError(HarnessError):
    """The checker gave no verdict, which says nothing about the solution."""


def objection_of(command: list[str], files: Mapping[str, Path | None], output: bytes, folder: Path) -> str:
    """Why the checker rejects the output, or nothing. It runs in `folder`. Raises `CheckerError` if it breaks down."""
    with tempfile.TemporaryDirectory(prefix="checker-", dir=os.environ.get("RAY_TMPDIR")) as scratch:
        solution, log = Path(scratch) / "solution.txt", Path(scratch) / "checker.log"
        solution.write_bytes(output)
        words = filled(command, {**files, "solution": solution})
        code = _exit_code(words, solution, log, folder)
        said = _last_words(log)
    if code < 0:
        raise CheckerError(f"the checker {words[0]} was killed by signal {-code}{said}")
    if code in _NOT_STARTED:
        raise CheckerError(f"the checker {words[0]} cannot start (exit code {code}){said}")
    return f"the checker rejects it with exit code {code}{said}" if code else ""


def _exit_code(words: list[str], solution: Path, log: Path, folder: Path) -> int:
    with solution.open("rb") as stdin, log.open("wb") as stdout:
        try:
            process = subprocess.Popen(words, cwd=folder, stdin=stdin, stdout=stdout, stderr=stdout, process_group=0)
        except OSError as error:
            raise CheckerError(f"the checker {words[0]} cannot start: {error.strerror}") from None
    try:
        return process.wait(LIMIT_S)
    except subprocess.TimeoutExpired:
        raise CheckerError(f"the checker {words[0]} did not end within {LIMIT_S:g} s") from None
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _last_words(log: Path) -> str:
    with log.open("rb") as stream:
        stream.seek(max(0, log.stat().st_size - 300))
        words = stream.read().decode(errors="replace").split()
    return ": " + " ".join(words) if words else ""
