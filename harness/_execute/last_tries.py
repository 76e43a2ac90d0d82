"""Work whose process keeps being killed gets its last try with a node to itself.

When a job passes its memory, the kernel kills the largest process, which may have kept well within its share. So a
kill among neighbours proves nothing about a run, and a kill without them does.
"""

from collections.abc import Iterator
from typing import Any

from harness._cluster.confine import ray
from harness._execute.backlog import Subject, Ticket
from harness._execute.compiling import Build
from harness._execute.measure import Row
from harness._machine import oom

Work = Subject | Build | list[Ticket]
_ANSWER_S = 30


class LastTries:
    """They are gathered and made together, since the other work has to end first."""

    def __init__(self) -> None:
        self._waiting: list[Work] = []
        self._have_turn = False

    def add(self, work: Work) -> None:
        self._waiting.append(work)

    def have_turn(self, slots: int, *, under_way: bool) -> bool:
        """If so, no other work may start."""
        self._have_turn = (self._have_turn or len(self._waiting) >= slots) if self._waiting else False
        return self._have_turn or under_way

    def take(self, busy: set[str]) -> Iterator[tuple[Work, str]]:
        """Some work for each node that is free."""
        if not self._waiting:
            return
        self._have_turn = True
        nodes = [node["NodeID"] for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")]
        for node in nodes:
            fitting = (
                place
                for place, work in enumerate(self._waiting)
                if not isinstance(work, Build) or work.node == node or work.node not in nodes
            )
            if node not in busy and (place := next(fitting, None)) is not None:
                yield self._waiting.pop(place), node


def on(node: str, *, soft: bool = False) -> Any:
    return ray.util.scheduling_strategies.NodeAffinitySchedulingStrategy(node, soft=soft)


def tally_on(node: str) -> oom.Tally | None:
    """None if the node does not answer."""
    asked = ray.remote(num_cpus=0)(oom.tally).options(scheduling_strategy=on(node)).remote()
    try:
        tally: oom.Tally = ray.get(asked, timeout=_ANSWER_S)
    except ray.exceptions.RayError:
        return None
    return tally


def verdict(before: oom.Tally | None, after: oom.Tally | None) -> Row | None:
    """On a last try that failed, if the kernel killed something meanwhile."""
    if before is None or after is None or after.kills <= before.kills:
        return None
    if after.limit_mb is None:
        return {"status": "MEMOUT", "error": "it was killed for want of memory, even with its machine to itself"}
    if after.times_at_limit > before.times_at_limit:
        return {"status": "MEMOUT", "error": f"it needs more than the {after.limit_mb:,} MB that the job has on a node"}
    return {"status": "CRASHED", "error": "it was killed at every try, since other jobs had used up its node's memory"}
