"""The status of a run, from what the solver said and how it ended."""

import re
import signal
from collections.abc import Callable
from typing import Any

from harness._peers import answers
from harness._peers.claims import last_values
from harness._peers.supervisor import Ending

# As Java, C++, Python, Rust, Go, the C library and the solvers themselves say it.
_OUT_OF_MEMORY = re.compile(
    r"^.*(?:java\.lang\.OutOfMemoryError|std::bad_alloc|\bMemoryError|out[ _]of[ _]memory|OutOfMemoryException"
    r"|memory allocation of \d+ bytes failed|cannot allocate memory|(?:insufficient|not enough) memory"
    r"|memory (?:limit )?(?:exceeded|exhausted)|could not reserve enough space|^s mem(?:ory)?[ _]?out).*",
    re.IGNORECASE | re.MULTILINE,
)
# How a wrapper such as `timeout` or `ulimit -t` ends a solver, directly or through a shell.
_BY_A_CLOCK = (124, *(code for number in (signal.SIGXCPU, signal.SIGALRM) for code in (-number, 128 + number)))
_CRASHES = (signal.SIGSEGV, signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGILL, signal.SIGKILL)
_ANSWERING = (0, 10, 20, 30)  # the competitions' exit codes
_SETTING = re.compile(r"[=:]\s*(?:true|false|yes|no|on|off|0|1)\s*$", re.IGNORECASE)
_LAST_LINES = 20


def status_of(ending: Ending, timeout: float, is_checked: Callable[[], bool]) -> dict[str, Any]:
    """A solution is checked even if it came too late, since a bound rests on it. Raises `WrongSolutionError`."""
    said = answers.verdict(ending.answer)
    has_solution = said in ("SAT", "OPTIMUM") or (not said and ending.limit and last_values(ending.answer))
    checked = {"checked": is_checked()} if has_solution else {}
    if ending.limit or not said or (broke_down(ending) and not checked.get("checked")):
        return checked | without_an_answer(ending, timeout)
    if said == "OPTIMUM" and broke_down(ending):  # the solution stands, but not the proof
        said = "SAT"
    return checked | {"status": "TIMEOUT" if ending.cpu_s > timeout else said}


def broke_down(ending: Ending) -> bool:
    """It was killed by a signal of its own making, or ran out of memory. An answer before that proves nothing."""
    is_signal = ending.exit_code < 0 or ending.exit_code - 128 in _CRASHES
    is_starved = ending.exit_code not in _ANSWERING and _OUT_OF_MEMORY.search(ending.stderr) is not None
    return is_starved or (is_signal and ending.exit_code not in _BY_A_CLOCK)


def without_an_answer(ending: Ending, timeout: float) -> dict[str, Any]:
    if complaint := _memory_complaint(ending):
        return {"status": "MEMOUT", "error": f"it said: {complaint.strip()[:200]}"}
    if ending.limit == "TIMEOUT" or (max(ending.wall_s, ending.cpu_s) >= 0.9 * timeout and _stopped_calmly(ending)):
        return {"status": "TIMEOUT"}
    if ending.limit:
        return {
            "status": ending.limit,
            "error": f"it was killed after {ending.wall_s:.0f} s, at {ending.peak_mb:.0f} MB",
        }
    said, code = answers.lines_of("s", ending.answer), ending.exit_code
    verb = "it broke down after" if broke_down(ending) else "it gave up with"
    what = f"{verb} s {said[-1][:40]}" if said else "it ended without an s line"
    how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
    status = "CRASHED" if code < 0 or code - 128 in _CRASHES else "ERROR"
    return {"status": status, "error": f"{what} ({how}){_last_words(ending.stderr)}"}


def _memory_complaint(ending: Ending) -> str | None:
    """From standard error or the end of the output. A line that only lists a setting is none."""
    last_lines = "" if ending.limit else "\n".join(ending.stdout.splitlines()[-_LAST_LINES:])
    said = (match[0] for match in _OUT_OF_MEMORY.finditer(f"{ending.stderr}\n{last_lines}"))
    return next((line for line in said if not _SETTING.search(line)), None)


def _stopped_calmly(ending: Ending) -> bool:
    """As a solver does that keeps to the limit by its own clock."""
    said = answers.lines_of("s", ending.answer)
    signs = [
        bool(said) and said[-1].upper() in ("UNKNOWN", "TIMEOUT"),
        ending.exit_code == 0,
        not ending.stderr.strip(),
    ]
    return ending.exit_code in _BY_A_CLOCK or (0 <= ending.exit_code < 128 and sum(signs) >= 2)


def _last_words(stderr: str) -> str:
    """Without the frames of a stack trace, which are indented."""
    lines = [line for line in stderr.splitlines() if line.strip()]
    words = " / ".join(([line for line in lines if not line[0].isspace()] or lines)[-3:]).strip()
    return f": {words[-400:]}" if words else ""
