"""The files that a solver wrote, and that its description asks to keep."""

import secrets
import shutil
from pathlib import Path
from typing import NamedTuple

from harness._common.files import KEPT, write_whole

MOST_BYTES = 2**26  # for one run
_MOST_NAMED = 100


class Gathered(NamedTuple):
    contents: dict[str, bytes]  # by their paths from the run's folder
    others: dict[str, int]  # the sizes of the first that are not kept
    warnings: list[str]


def gathered(folder: Path, patterns: list[str]) -> Gathered:
    found, room = Gathered({}, {}, []), MOST_BYTES
    wanted = {file: pattern for pattern in patterns for file in folder.glob(pattern)}
    for file in sorted(file for file in folder.rglob("*") if file.is_file() and not file.is_symlink()):
        name, size = str(file.relative_to(folder)), file.stat().st_size
        if file in wanted and size <= room:
            found.contents[name], room = file.read_bytes(), room - size
            continue
        if file in wanted:
            found.warnings.append(f"{wanted[file]} is not kept where it takes a run past {MOST_BYTES // 2**20} MiB")
        if len(found.others) < _MOST_NAMED:
            found.others[name] = size
    return found


def save(results: Path, run_id: str, contents: dict[str, bytes]) -> str:
    """Gives the row's `kept`. A run that is made again gets a new folder."""
    folder = Path(KEPT, f"{run_id.encode()[:200].decode(errors='ignore')}.{secrets.token_hex(2)}")
    for name, content in contents.items():
        write_whole(results / folder / name, content)
    return str(folder)


def restore(results: Path, kept: str | None, folder: Path) -> bool:
    """Whether they were all there."""
    try:
        if kept:
            shutil.copytree(results / KEPT / Path(kept).name, folder, dirs_exist_ok=True)
    except OSError:
        return False
    return True
