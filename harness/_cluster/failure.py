"""When Ray fails: its logs go from the node's temporary folder to the results, and one sentence gives the cause."""

import os
import re
import signal
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from harness._cluster import scratch

LOGS = "ray-logs"  # in the results folder
START_LOG = "start.log"  # in the temporary folder
_ENDED = "Ended process:"
_KEPT_BYTES = 2**18  # of the end of each log
_LONGEST_CAUSE = 300
_EXCEPTION = r"^(?:[\w.]*(?:Error|Exception)): .+"
# Where to look, and for what. The first match counts, so a cause comes before its consequences.
_CLUES = (
    (START_LOG, r"(?:No space left on device|Disk quota exceeded|Too many open files)"),
    ("raylet.*", r"(?<=Check failed: ).+"),
    ("gcs_server.*", r"(?<=Check failed: ).+"),
    ("raylet.*", r"(?<=The raylet exited immediately because )one Ray agent failed[^.]*"),
    (START_LOG, rf"(?<={_ENDED} ).+"),
    (START_LOG, _EXCEPTION),
)


def node_name() -> str:
    return os.environ.get("SLURMD_NODENAME") or os.uname().nodename


def ending(process: str, code: int) -> str:
    how = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"ended with exit code {code}"
    return f"its {process} process {how}"


def note_ending(process: str, code: int) -> None:
    """For the process whose output is the start log."""
    print(_ENDED, ending(process, code), flush=True)


def has_crashed(folder: Path) -> bool:
    """Whether one of Ray's processes has ended in a way that no request to end explains."""
    crashes = "|".join(str(int(number)) for number in (signal.SIGKILL, signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS))
    with suppress(OSError):
        return bool(re.search(rf"{_ENDED} .* signal ({crashes}) ", (folder / START_LOG).read_text(errors="replace")))
    return False


def report(folder: Path, results: Path | None, otherwise: str) -> str:
    """Keep the logs in a node's temporary folder, and say what went wrong: `otherwise`, unless they know better."""
    logs = _read(folder)
    sentence = f"Ray failed on {node_name()}: {_cause(logs) or otherwise}."
    if not results or not logs:
        return sentence
    try:
        (results / LOGS).mkdir(parents=True, exist_ok=True)
        kept = Path(tempfile.mkdtemp(prefix=f"{time.strftime('%Y%m%d-%H%M%S')}-{node_name()}-", dir=results / LOGS))
        for name, text in logs.items():
            (kept / name).write_text(text, encoding="utf-8")
    except OSError as error:
        return f"{sentence} Its logs could not be kept in {results / LOGS}: {error.strerror}."
    return f"{sentence} Its logs are in {kept}"


def _read(folder: Path) -> dict[str, str]:
    """The ends of the logs, without the token."""
    logs = {}
    with suppress(OSError):
        token = (folder / scratch.TOKEN).read_bytes()
        for file in (folder / START_LOG, *sorted(folder.glob("ray/session_latest/logs/*"))):
            with suppress(OSError), file.open("rb") as log:
                log.seek(max(0, file.stat().st_size - _KEPT_BYTES - len(token)))
                text = log.read(_KEPT_BYTES + len(token))
                if token:  # a part of it at the very start is cut off below
                    text = text.replace(token, b"*" * len(token))
                if text:
                    logs[file.name] = text[-_KEPT_BYTES:].decode(errors="replace")
    return logs


def _cause(logs: dict[str, str]) -> str | None:
    for names, clue in _CLUES:
        for name, text in logs.items():
            if Path(name).match(names) and (found := re.findall(clue, text, re.MULTILINE)):
                return str(found[-1]).strip()[:_LONGEST_CAUSE].rstrip(".")
    return None
