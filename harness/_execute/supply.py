"""Where a driver gets its runs: all that are left, or the shares of them that it can take."""

import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
import polars as pl

from harness._execute.progress import Progress
from harness._execute.tasks import CACHED_INSTANCES
from harness._store import crew
from harness._store.claim import Claim
from harness._store.crew import Member, Watch
from harness._store.shares import Shares

_SEED = 2009
_MOST_IN_A_LOT = 20_000


class Supply(Protocol):
    is_shared: bool  # so that what is taken early is kept from others

    @property
    def left(self) -> int:
        """About how many runs it will yet give."""

    @property
    def is_spent(self) -> bool: ...

    def take(self) -> pl.DataFrame | None:
        """Some of a plan's runs, if it has any now."""

    def confirm(self) -> None:
        """Raises if this driver has lost the right to save."""

    def saved(self, run_ids: Sequence[str]) -> None: ...

    def publish(self, progress: Progress) -> None:
        """For `harness status`."""


def shuffled_groups(runs: pl.DataFrame, instance_count: int) -> list[pl.DataFrame]:
    """A seeded order, so that no heuristic always gets the warm or the busy machine.

    Instances are shuffled into groups that fit a worker's cache, and the runs are shuffled within each group. That way
    an instance is parsed once, and is held only while its group runs.
    """
    chance = np.random.default_rng(_SEED)
    places = chance.permutation(runs["place"].unique().sort().to_numpy())
    group_of = np.zeros(instance_count, np.int64)
    group_of[places] = np.arange(len(places)) // CACHED_INSTANCES
    shuffled = runs[chance.permutation(len(runs))]
    grouped = shuffled.with_columns(group=group_of[shuffled["place"].to_numpy()]).sort("group", maintain_order=True)
    return grouped.partition_by("group", include_key=False)


class Whole:
    """For the holder of the folder's claim."""

    is_shared = False

    def __init__(self, runs: pl.DataFrame, instance_count: int, claim: Claim) -> None:
        groups = shuffled_groups(runs, instance_count)
        self._lots = deque(lot for group in groups for lot in group.iter_slices(_MOST_IN_A_LOT))
        self.left, self._claim = len(runs), claim

    @property
    def is_spent(self) -> bool:
        return not self._lots

    def take(self) -> pl.DataFrame | None:
        if not self._lots:
            return None
        self.left -= len(self._lots[0])
        return self._lots.popleft()

    def confirm(self) -> None:
        self._claim.confirm()

    def saved(self, run_ids: Sequence[str]) -> None:
        """Nobody else needs to know."""

    def publish(self, progress: Progress) -> None:
        self._claim.seconds_left = progress.seconds_left()


class Shared:
    """For a member of a crew: shares that nobody has begun, and after those the shares of members that have gone.

    It is spent once all that is left is held by members that were just seen alive. To wait for their end would keep
    a node idle.
    """

    is_shared, left = True, 0

    def __init__(
        self, shares: Shares, member: Member, watch: Watch, runs: pl.DataFrame, look: Callable[[], pl.DataFrame]
    ) -> None:
        """`runs` were left a moment ago, and `look` gives those that are left now."""
        self.is_spent = False
        self._shares, self._member, self._watch, self._look = shares, member, watch, look
        self._runs = self._in_order(runs)
        self._adopted: deque[int] = deque()
        self._share_of: dict[str, int] = {}
        self._unsaved: Counter[int] = Counter()
        self._searched_at = -crew.BEAT_S

    def take(self) -> pl.DataFrame | None:
        while (share := self._next_share()) is not None:
            start, end = self._runs["share"].search_sorted(pl.Series([share, share + 1]), "left")
            if end > start:
                runs, self._unsaved[share] = self._runs[start:end], end - start
                self._share_of |= dict.fromkeys(runs["run_id"], share)
                return runs
            self._shares.finish(share)
        return None

    def confirm(self) -> None:
        self._member.confirm()

    def saved(self, run_ids: Sequence[str]) -> None:
        self._unsaved.subtract(map(self._share_of.pop, run_ids))
        for share in [share for share, count in self._unsaved.items() if not count]:
            self._shares.finish(share)
            del self._unsaved[share]

    def publish(self, progress: Progress) -> None:
        self._member.pace = progress.pace()

    def _next_share(self) -> int | None:
        if (share := self._shares.take_new()) is not None:
            return share
        if not self._adopted and time.monotonic() - self._searched_at >= crew.BEAT_S / 2:
            self._adopt()
        return self._adopted.popleft() if self._adopted else None

    def _adopt(self) -> None:
        """Takes the shares of one member that has gone, and finds out which of their runs it had saved."""
        held = [one for one in self._shares.unfinished() if one[2] != self._member.name]
        is_alive = {name: self._watch.is_alive(name) for name in {name for *_, name in held}}
        gone = next((name for *_, name in held if is_alive[name] is False), None)
        self._adopted += (share for share, n, name in held if name == gone and self._shares.take(share, n + 1))
        if self._adopted:
            self._runs = self._in_order(self._look())
        self.is_spent = all(is_alive.values())
        self._searched_at = time.monotonic()

    def _in_order(self, runs: pl.DataFrame) -> pl.DataFrame:
        return self._shares.index.join(runs, on="run_id", maintain_order="left")
