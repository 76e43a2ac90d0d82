"""The runs that an executor has been given and has not started.

They come in lots. A lot's instances are parsed first, once, and its runs then go in the order given.
"""

from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from harness._execute.measure import Row
from harness._execute.tasks import BATCH_S, CACHED_INSTANCES
from harness._suite.instance import Instance
from harness._suite.run import Run

_MOST_IN_A_BATCH = 256
_LARGE_BYTES = 4 * 2**20  # unpacking and preparing such an instance could outlast a batch


@dataclass(eq=False)
class Subject:
    """An instance, as the built-in solver's runs need it."""

    instance: Instance
    memory: int | None = None
    runs_left: int = 0
    tries: float = 0
    is_wanted: bool = False  # other solvers alone need no network
    packed: Any = None  # a Ray reference, once it is parsed
    size: int = 0
    shape: int = 0
    row: Row = field(default_factory=dict)  # empty until it is parsed, or has failed


@dataclass(eq=False, slots=True)
class Ticket:
    """A run, and what has become of it so far."""

    run: Run
    subject: Subject
    tries: float = 0
    compiled_on: tuple[str, ...] = ()
    compiles_itself: bool = False
    is_settled: bool = False  # it has a row, or is cancelled


class Backlog:
    def __init__(self) -> None:
        self.tickets: dict[str, Ticket] = {}  # that are not settled, by their runs' ids
        self._subjects: dict[str, Subject] = {}  # by key, the longest unused first
        self._to_parse: deque[Subject] = deque()
        self._lots: list[tuple[set[Subject], list[Ticket]]] = []  # each with the instances that it waits for
        self._released: deque[Ticket] = deque()
        self._alone: deque[Ticket] = deque()
        self._typical_s = BATCH_S

    def add(self, runs: Sequence[Run]) -> None:
        """A run that it holds already is not made twice."""
        tickets, new = [], set()
        for run in (run for run in runs if run.id not in self.tickets):
            subject = self._subjects.pop(run.instance.key, None) or Subject(run.instance)
            self._subjects[run.instance.key] = subject
            subject.runs_left += 1
            if not run.configuration.peer and not subject.is_wanted:
                subject.is_wanted, subject.memory = True, run.limits.memory
                self._to_parse.append(subject)
                new.add(subject)
            if subject in new and subject.memory:  # reading it may take what the most generous of its runs may
                subject.memory = run.limits.memory and max(subject.memory, run.limits.memory)
            tickets.append(self.tickets.setdefault(run.id, Ticket(run, subject)))
        self._lots.append(({one.subject for one in tickets if one.subject.is_wanted and not one.subject.row}, tickets))
        self._release()
        for key in [key for key, subject in self._subjects.items() if not subject.runs_left][:-CACHED_INSTANCES]:
            del self._subjects[key]

    @property
    def waiting(self) -> int:
        """The runs that wait for an instance to be parsed."""
        return sum(len(tickets) for _, tickets in self._lots)

    def next_work(self, most: int) -> Subject | list[Ticket] | None:
        """An instance to parse, or up to `most` runs; None if all that is left is under way or waits for that."""
        if self._to_parse:
            return self._to_parse.popleft()
        while self._alone:
            if not (ticket := self._alone.popleft()).is_settled:
                return [ticket]
        size, batch = max(1, min(most, _MOST_IN_A_BATCH, int(BATCH_S / 3 / self._typical_s))), list[Ticket]()
        while len(batch) < size and self._released:
            if (ticket := self._released.popleft()).is_settled:
                continue
            if _needs_a_task_of_its_own(ticket):
                self._alone.extend([ticket] * bool(batch))
                return batch or [ticket]
            batch.append(ticket)
        return batch or None

    def parsed(self, subject: Subject) -> None:
        for awaited, _ in self._lots:
            awaited.discard(subject)
        self._release()

    def _release(self) -> None:
        self._released.extend(ticket for awaited, tickets in self._lots if not awaited for ticket in tickets)
        self._lots = [lot for lot in self._lots if lot[0]]

    def parse_again(self, subject: Subject) -> None:
        self._to_parse.append(subject)

    def put_back(self, tickets: list[Ticket], *, alone: bool) -> None:
        (self._alone if alone else self._released).extendleft(reversed(tickets))

    def took(self, seconds: float) -> None:
        """Learn how long runs take, which sets the size of batches."""
        self._typical_s = max(1e-5, 0.9 * self._typical_s + 0.1 * min(seconds, 10 * BATCH_S))

    def settle(self, ticket: Ticket) -> None:
        ticket.is_settled = True
        ticket.subject.runs_left -= 1
        del self.tickets[ticket.run.id]

    def cancel(self, run_ids: Collection[str] | None) -> None:
        for run_id in list(self.tickets) if run_ids is None else self.tickets.keys() & run_ids:
            self.settle(self.tickets[run_id])


def _needs_a_task_of_its_own(ticket: Ticket) -> bool:
    subject, configuration = ticket.subject, ticket.run.configuration
    is_heavy = configuration.peer or configuration.is_traced or configuration.is_beside_peers
    return bool(subject.packed is None or subject.size > _LARGE_BYTES or is_heavy or ticket.compiles_itself)
