"""The runs that are left, dealt into shares that the members of a crew take one at a time.

To take a share is to create the symbolic link `SHARE.ATTEMPT` to one's name. That is atomic on NFS too, and only one
can succeed. The next attempt is open once the holder is no member any more. `SHARE.done` says that its rows are saved.
"""

import io
import math
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import polars as pl

from analysis.storage import afresh
from harness._common.errors import HarnessError
from harness._common.files import SHARES, cannot_write, write_whole

# No name is one that an earlier array used, since an NFS client remembers a deleted one for a while.
FINISHED = f"{SHARES}/finished."  # and the array's job id
_INDEX, _DONE = f"{SHARES}/index.feather", "done"
_SEED = 2009
_FOR_EACH_TASK = 16  # shares, so that the tasks end close together
_MOST_RUNS = 512


def dealt(runs: pl.DataFrame, tasks: int) -> pl.DataFrame:
    """Each `run_id` with its `share`, in the order in which to make them.

    A share has all the configurations of an instance and seed, so that they meet the same machine. Where such blocks
    are fewer than the tasks or very large, they are cut, and the configurations take turns.
    """
    chance = np.random.default_rng(_SEED)
    places = chance.permutation(runs.select(pl.col("place").max()).item() + 1)
    order = (
        runs.select("run_id", "seed", place=places[runs["place"].to_numpy()], luck=chance.permutation(len(runs)))
        .sort("place", "seed", "luck")
        .with_row_index("row")
        .with_columns(first=pl.col("row").min().over("place", "seed"))
    )
    size = min(_MOST_RUNS, math.ceil(len(runs) / tasks / _FOR_EACH_TASK))
    is_whole = (pl.col("first").n_unique() >= tasks) & (pl.len().over("first") <= _MOST_RUNS)
    start = pl.when(is_whole).then("first").otherwise("row")
    return order.with_columns(share=(start // size).rank("dense") - 1).sort("share", "luck").select("run_id", "share")


def deal(folder: Path, index: pl.DataFrame) -> None:
    """In place of any earlier shares. Only the holder of the folder's claim may."""
    shutil.rmtree(folder / SHARES, ignore_errors=True)
    taken = f"taken-{secrets.token_hex(4)}"
    write_whole(folder / _INDEX, index.with_columns(taken=pl.lit(taken)).write_ipc(None, compression="zstd").getvalue())
    (folder / SHARES / taken).mkdir()


class Shares:
    """As one member sees them."""

    def __init__(self, folder: Path, member: str) -> None:
        try:
            index = pl.read_ipc(io.BytesIO(afresh((folder / _INDEX).read_bytes)))
        except (OSError, pl.exceptions.PolarsError):
            raise HarnessError(f"{folder / _INDEX} is missing or damaged; submit again") from None
        self.index, self._taken, self._member = index.drop("taken"), folder / SHARES / index["taken"][0], member
        self._count, self._next = self.index["share"].n_unique(), 0

    def take_new(self) -> int | None:
        """The first that nobody has begun. They are taken in order, so a few looks find it."""
        while self._next < self._count:
            step = 1
            while self._is_begun(self._next + step - 1):
                self._next, step = self._next + step, 2 * step
            if step == 1:
                self._next += 1
                if self.take(self._next - 1, 0):
                    return self._next - 1
        return None

    def take(self, share: int, attempt: int) -> bool:
        return self._create(self._taken / f"{share}.{attempt}")

    def finish(self, share: int) -> None:
        self._create(self._taken / f"{share}.{_DONE}")

    def unfinished(self) -> list[tuple[int, int, str]]:
        """Those that are begun and not done, each with its latest attempt and who made that."""
        latest: dict[int, int] = {}
        names = [file.name.partition(".") for file in self._taken.iterdir()]
        done = {share for share, _, attempt in names if attempt == _DONE}
        for share, _, attempt in names:
            if share not in done and share.isdecimal() and attempt.isdecimal():
                latest[int(share)] = max(int(attempt), latest.get(int(share), 0))
        return [(share, n, (self._taken / f"{share}.{n}").readlink().name) for share, n in sorted(latest.items())]

    def are_done(self) -> bool:
        return sum(file.suffix == f".{_DONE}" for file in self._taken.iterdir()) == self._count

    def _is_begun(self, share: int) -> bool:
        return share < self._count and (self._taken / f"{share}.0").is_symlink()

    def _create(self, link: Path) -> bool:
        """NFS may send the request twice, and then report our own link as another's."""
        try:
            with suppress(FileExistsError):
                link.symlink_to(self._member)
            return link.readlink().name == self._member
        except OSError as error:
            raise cannot_write(link, error) from None


def is_finished(folder: Path, array: str) -> bool:
    return (folder / f"{FINISHED}{array}").exists()


def mark_finished(folder: Path, array: str) -> None:
    write_whole(folder / f"{FINISHED}{array}", b"")
