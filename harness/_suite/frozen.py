"""A plug-in's sources as they were when a plan was made. Reading a plan runs none of them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from harness._suite.manifest import Plugged
from solver.options import PluginFile


class Frozen(NamedTuple):
    path: str  # for messages
    sources: tuple[tuple[str, str], ...]  # each file's path from the plug-in's folder, and its text

    @staticmethod
    def of(plugin: PluginFile) -> "Frozen":
        return Frozen(str(plugin.path), tuple(plugin.sources.items()))


@lru_cache(64)
def thawed(frozen: Frozen) -> PluginFile:
    return PluginFile(frozen.path, dict(frozen.sources))


def files_of(use: Plugged, plugins: Sequence[Frozen]) -> Iterator[tuple[Path, str]]:
    """What stands behind an identity. Several plug-ins get a folder each, since their files may share names."""
    for number, place in enumerate(use.files, 1):
        folder = Path(use.identity, str(number) if len(use.files) > 1 else "")
        yield from ((folder / name, text) for name, text in plugins[place].sources)
