"""Which results a command means when it names none."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from harness._common.errors import HarnessError
from harness._common.files import PLAN
from harness._common.installation import user_cache

_RESULTS = Path("results")


def default_folder(suite: Path) -> Path:
    return _RESULTS / suite.stem


def campaign_folder(folder: Path) -> Path:
    if not (folder / PLAN).is_file():
        raise HarnessError(f"{folder} is not a results folder: it has no {PLAN}")
    return folder


def _note() -> Path:
    return user_cache() / "latest" / hashlib.sha256(os.fsencode(Path.cwd())).hexdigest()[:16]


def remember(folder: Path) -> None:
    with suppress(OSError):
        _note().parent.mkdir(parents=True, exist_ok=True)
        _note().write_bytes(os.fsencode(folder.absolute()))


def latest() -> Path:
    """The campaign last started from this directory, or else the newest under ./results."""
    with suppress(OSError):
        folder = Path(os.fsdecode(_note().read_bytes()))
        if (folder / PLAN).is_file():
            return folder
    if plans := [*_RESULTS.glob(f"*/{PLAN}"), *_RESULTS.glob(PLAN), *Path().glob(PLAN)]:
        return max(plans, key=lambda plan: plan.stat().st_mtime).parent
    raise HarnessError("no results were found here; name a results folder, or make one with `harness local`")
