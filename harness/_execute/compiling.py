"""The driver's account of the kernels that are being compiled, and of the runs that wait for them."""

from dataclasses import dataclass

from harness._execute.backlog import Ticket
from harness._execute.kernels import Kind, kind_of
from harness._execute.measure import Row


@dataclass(eq=False)
class Build:
    """Of the first run's code. The others may need the same, and look again when it is done."""

    node: str
    tickets: list[Ticket]


class Builds:
    """A node compiles one variant of a shape at a time, so that none of its cores waits for another's compiler."""

    def __init__(self) -> None:
        self._under_way: dict[tuple[str, int], Build] = {}
        self._failures: dict[Kind, Row] = {}

    def __bool__(self) -> bool:
        return bool(self._under_way)

    def failure_of(self, ticket: Ticket) -> Row | None:
        return self._failures.get(kind_of(ticket.run, ticket.subject.shape))

    def wait(self, ticket: Ticket, node: str) -> Build | None:
        """Gives the build to start, unless the run could join one."""
        build = self._under_way.setdefault((node, ticket.subject.shape), Build(node, []))
        build.tickets.append(ticket)
        return build if len(build.tickets) == 1 else None

    def end(self, build: Build, failure: Row | None) -> None:
        first = build.tickets[0]
        del self._under_way[build.node, first.subject.shape]
        if failure:
            self._failures[kind_of(first.run, first.subject.shape)] = failure
