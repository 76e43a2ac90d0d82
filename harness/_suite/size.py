"""Counts a suite's runs while it expands, so that one past the limit is refused as soon as that is certain."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from harness._common.errors import HarnessError
from harness._suite.grid import size_of
from harness._suite.instance import Instance
from harness._suite.manifest import PlannedGrid
from harness._suite.values import MOST_RUNS


class Size:
    def __init__(self, suite: Path, grids: Sequence[PlannedGrid]) -> None:
        self._suite, self._grids = suite, [(grid.instances, size_of(grid)) for grid in grids]
        self._names: set[str] = set()
        self._runs = 0
        self._require_room(sum(size for _, size in self._grids))

    def foresee(self, instances: int, class_: str) -> None:
        """So many different ones are about to be made, all of this class if it is not empty."""
        sure = (size for patterns, size in self._grids if any(fnmatchcase(class_, one) for one in patterns))
        self._require_room(instances * sum(sure))

    def add(self, instance: Instance) -> Instance:
        if instance.name not in self._names:
            self._names.add(instance.name)
            self._runs += sum(size for patterns, size in self._grids if any(map(instance.is_named, patterns)))
            self._require_room(self._runs)
        return instance

    def _require_room(self, runs: int) -> None:
        if runs > MOST_RUNS:
            raise HarnessError(
                f"{self._suite}: it expands to {runs:,} runs or more, past the limit of {MOST_RUNS:,}; split it"
            )
