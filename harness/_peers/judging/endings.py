"""What the way in which a solver ended says about its run."""

import re
import signal

from harness._peers.facts import Facts
from harness._peers.judging.claims import Claims
from harness._peers.stream import Piece, plain, text_of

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
_LAST_LINES, _LAST_CHARACTERS = 20, 2**14


def broke_down(facts: Facts) -> bool:
    """It crashed, or ran out of memory. An answer before that proves nothing."""
    is_starved = facts.exit_code not in _ANSWERING and _OUT_OF_MEMORY.search(_ends_of(facts.stderr)) is not None
    return is_starved or _has_crashed(facts)


def without_an_answer(facts: Facts, claims: Claims) -> tuple[str, str | None]:
    """The status and its cause."""
    if complaint := _memory_complaint(facts):
        return "MEMOUT", f"it said: {complaint.strip()[:200]}"
    if not claims.failure and (facts.stopped == "TIMEOUT" or gave_up_at_its_limit(facts, claims)):
        return "TIMEOUT", None
    if facts.stopped and not claims.failure:
        return facts.stopped, f"it was killed after {facts.wall_s:.0f} s, at {facts.peak_memory_mb:.0f} MB"
    said, code = claims.failure or claims.last_word, facts.exit_code
    verb = "it broke down after" if broke_down(facts) else "it gave up with"
    what = f"{verb} {said}" if said else "it ended without an s line, or any other answer"
    how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
    status = "CRASHED" if (code < 0 or _has_crashed(facts)) and not facts.stopped else "ERROR"
    complaint = _ends_of(facts.stderr).strip() or _ends_of(facts.stdout) * (not said)
    return status, f"{what} ({how}){_last_words(complaint)}"


def gave_up_at_its_limit(facts: Facts, claims: Claims) -> bool:
    """Calmly, as a solver does that keeps to the limit by its own clock."""
    signs = [
        (claims.last_word or "").upper() in ("S UNKNOWN", "S TIMEOUT", "=====UNKNOWN====="),
        facts.exit_code == 0,
        not _ends_of(facts.stderr).strip(),
    ]
    is_calm = facts.exit_code in _BY_A_CLOCK or (not facts.is_cut_off and sum(signs) >= 2)
    return is_calm and max(facts.wall_s, facts.used_s) >= 0.9 * facts.timeout


def _has_crashed(facts: Facts) -> bool:
    return -facts.exit_code in _CRASHES or facts.exit_code - 128 in _CRASHES


def _ends_of(pieces: list[Piece]) -> str:
    text = text_of(pieces)
    is_long = len(text) > 2 * _LAST_CHARACTERS
    return plain(f"{text[:_LAST_CHARACTERS]}\n{text[-_LAST_CHARACTERS:]}" if is_long else text)


def _memory_complaint(facts: Facts) -> str | None:
    """From standard error or the end of the output. A line that only lists a setting is none."""
    last_lines = "" if facts.stopped else "\n".join(_ends_of(facts.stdout).splitlines()[-_LAST_LINES:])
    said = (match[0] for match in _OUT_OF_MEMORY.finditer(f"{_ends_of(facts.stderr)}\n{last_lines}"))
    return next((line for line in said if not _SETTING.search(line)), None)


def _last_words(stderr: str) -> str:
    """Without the frames of a stack trace, which are indented."""
    lines = [line for line in stderr.splitlines() if line.strip()]
    words = " / ".join(([line for line in lines if not line[0].isspace()] or lines)[-3:]).strip()
    return f": {words[-400:]}" if words else ""
