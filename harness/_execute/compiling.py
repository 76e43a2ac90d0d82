"""The driver's account of the kernels that are being compiled, and of the runs that wait for them."""

from collections.abc import Hashable
from dataclasses import dataclass

from harness._execute.kernels import kind_of
from harness._execute.measure import Row, Run


@dataclass(eq=False)
class Build:
    """Of the first run's code. The others may need the same, and look again when it is done."""

    node: str
    runs: list[Run]


class Builds:
    """A node compiles one variant of a shape at a time, so that none of its cores waits for another's compiler."""

    def __init__(self) -> None:
        self._under_way: dict[tuple[str, int], Build] = {}
        self._failures: dict[Hashable, Row] = {}

    def __bool__(self) -> bool:
        return bool(self._under_way)

    def failure_of(self, run: Run) -> Row | None:
        return self._failures.get(kind_of(run))

    def wait(self, run: Run, node: str) -> Build | None:
        """Gives the build to start, unless the run could join one."""
        build = self._under_way.setdefault((node, run["shape"]), Build(node, []))
        build.runs.append(run)
        return build if len(build.runs) == 1 else None

    def end(self, build: Build, failure: Row | None) -> None:
        del self._under_way[build.node, build.runs[0]["shape"]]
        if failure:
            self._failures[kind_of(build.runs[0])] = failure
