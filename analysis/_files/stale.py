"""Reading a folder that another host is writing to.

Where a local disk keeps a deleted or replaced file for those who have it open, NFS answers "stale file handle".
Looking the name up again gives the new file, or shows that there is none.
"""

import errno
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

_Result = TypeVar("_Result")
_PAUSES_S = (0, 0.01, 0.05, 0.2)


def is_stale(error: OSError) -> bool:
    return error.errno == errno.ESTALE


def afresh(look: Callable[[], _Result]) -> _Result:
    """Call it again while it meets a stale handle. It must open its files by name."""
    for pause in _PAUSES_S:
        try:
            return look()
        except OSError as error:
            if not is_stale(error):
                raise
        time.sleep(pause)
    return look()


def files_under(folder: Path, pattern: str) -> list[Path]:
    return afresh(lambda: sorted(folder.rglob(pattern)))
