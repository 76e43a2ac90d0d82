"""Runs a suite's own `checker` command on a solver's output."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from harness._common.errors import HarnessError
from solver.instances import WrongSolutionError

LIMIT_S = 600.0
_NOT_STARTED = (126, 127)  # what a shell exits with when it cannot run a command


class CheckerError(HarnessError):
    """The checker gave no verdict, which says nothing about the solution."""


def run_checker(command: list[str], file: Path, output: bytes) -> None:
    """Raises `WrongSolutionError` if the checker rejects the output, and `CheckerError` if it breaks down."""
    with tempfile.TemporaryDirectory(prefix="checker-", dir=os.environ.get("RAY_TMPDIR")) as folder:
        solution, log = Path(folder) / "solution.txt", Path(folder) / "checker.log"
        solution.write_bytes(output)
        values = {"file": str(file.absolute()), "solution": str(solution), "python": sys.executable}
        words = [re.sub(r"\{(file|solution|python)\}", lambda match: values[match[1]], word) for word in command]
        code = _exit_code(words, solution, log)
        said = _last_words(log)
    if code < 0:
        raise CheckerError(f"the checker {words[0]} was killed by signal {-code}{said}")
    if code in _NOT_STARTED:
        raise CheckerError(f"the checker {words[0]} cannot start (exit code {code}){said}")
    if code:
        raise WrongSolutionError(f"the checker rejects it with exit code {code}{said}")


def _exit_code(words: list[str], solution: Path, log: Path) -> int:
    with solution.open("rb") as stdin, log.open("wb") as stdout:
        try:
            process = subprocess.Popen(
                words, cwd=log.parent, stdin=stdin, stdout=stdout, stderr=stdout, process_group=0
            )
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
