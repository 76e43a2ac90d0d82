"""What Linux's out-of-memory killer has done in this process's control group, of version 1 or 2."""

import re
from pathlib import Path
from typing import NamedTuple

MEMBERSHIP = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")
_UNLIMITED = 2**60  # version 1 writes a number near 2**63 for "none"


class Tally(NamedTuple):
    kills: int = 0  # also those for which the whole machine was short
    limit_mb: int | None = None  # the tightest above this process: under Slurm, the job's --mem
    times_at_limit: int = 0


def tally() -> Tally:
    """All zero where there are no control groups."""
    paths: dict[str, Path] = {}
    for line in _text(MEMBERSHIP).splitlines():
        _, controllers, path = line.split(":", 2)
        paths |= dict.fromkeys(controllers.split(","), Path(path.lstrip("/")))
    if "memory" in paths:
        hits = [("memory.failcnt", ""), ("memory.memsw.failcnt", "")]
        return _tally(GROUPS / "memory", paths["memory"], "memory.oom_control", "memory.limit_in_bytes", hits)
    if "" in paths:
        return _tally(GROUPS, paths[""], "memory.events", "memory.max", [("memory.events", "oom ")])
    return Tally()


def _tally(root: Path, own: Path, events: str, limit: str, hits: list[tuple[str, str]]) -> Tally:
    """A kill is counted in the victim's group, and a limit's being reached in the group that has the limit."""
    groups = [root / path for path in (own, *own.parents)]
    counts = (_number(group / events, "oom_kill ") for group in groups)
    kills = next((count for count in counts if count is not None), 0)
    limits = {group: _number(group / limit) or _UNLIMITED for group in groups}
    if (tightest := min(limits.values())) >= _UNLIMITED:
        return Tally(kills)
    limiting = [group for group in groups if limits[group] == tightest]
    times = sum(_number(group / file, label) or 0 for group in limiting for file, label in hits)
    return Tally(kills, tightest // 2**20, times)


def _number(file: Path, label: str = "") -> int | None:
    match = re.search(rf"^{label}(\d+)$", _text(file), re.MULTILINE)
    return int(match[1]) if match else None


def _text(file: Path) -> str:
    try:
        return file.read_text(errors="surrogateescape")
    except OSError:
        return ""
