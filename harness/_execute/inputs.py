"""Gives another solver its instance: the published file, or our rewrite of its model. Neither is ever flattened."""

import os
import tempfile
import time
import warnings
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from harness._peers.checks.solutions import Given, Rewrite
from harness._peers.command import filled, of_limits
from harness._peers.formats import decompressed, is_xcsp3
from harness._peers.goals import goal_of
from harness._peers.peer import Peer
from harness._suite.instance import Instance
from harness._suite.run import Run
from solver.instances import parts

_CACHED_REWRITES = 16
_CACHED_CHARACTERS = 2**23  # in all but the latest

_rewrites: OrderedDict[str, tuple[Rewrite, dict[str, Any]]] = OrderedDict()


class Inputs(NamedTuple):
    given: Given
    files: Mapping[str, Path | None]  # by their placeholders
    reading: dict[str, Any]  # `load_s` and `warnings`, if our reader was used

    def in_place(self, command: list[str], peer: Peer, run: Run) -> list[str]:
        """The command as it is executed."""
        extension = self.given.file.suffix.lower().removeprefix(".")
        by_format = {name: values.get(extension, values.get("*")) for name, values in peer.by_format.items()}
        if peer.names("sense"):
            direction = goal_of(self.given.file, self.given.others).direction
            by_format = {"sense": direction and direction[:3]} | by_format
        return filled(
            command, of_limits(run.seed, run.limits.timeout, run.limits.memory) | by_format | dict(self.files)
        )


@contextmanager
def scratch() -> Iterator[Path]:
    """In the node's scratch folder, which is removed even if this worker is killed."""
    with tempfile.TemporaryDirectory(prefix="peer-", dir=os.environ.get("RAY_TMPDIR")) as folder:
        yield Path(folder)


def staged(instance: Instance, peer: Peer, folder: Path) -> Inputs:
    """Decompressed copies in the folder, side by side, so that one can include another."""
    may_be_published = not peer.needs_reader or peer.published_xcsp3
    original = (
        _published(Path(instance.path), folder) if instance.path and (may_be_published or peer.names("file")) else None
    )
    further = {name: _beside(Path(path), folder, name) for name, path in instance.files.items()}
    if original or further:
        instance.require_unchanged()
    (folder / "xcsp3").mkdir(exist_ok=True)
    reading: dict[str, Any] = {}
    given, rewrite = folder / "xcsp3" / "instance.xml", None  # they tell the format by the name
    if original and not peer.needs_reader:
        given = original
    elif original and may_be_published and is_xcsp3(original):
        given.hardlink_to(original)
    else:
        rewrite, reading = _rewrite(instance)
        given.write_text(rewrite.written.text)
    others = (*further.values(), *(Path(file.path) for file in peer.files))
    files = {**dict.fromkeys(peer.inputs), **further, "file": original or given, "instance": given}
    return Inputs(Given(given, rewrite, others), files, reading)


def _published(path: Path, folder: Path) -> Path:
    copies = {part: decompressed(part, folder) for part in parts(path)}
    return copies.get(path) or next(iter(copies.values()))


def _beside(path: Path, folder: Path, name: str) -> Path:
    """In a folder of its own, if another input has its name."""
    (own := folder / f"files.{name}").mkdir()
    copy = decompressed(path, own)
    return copy if (folder / copy.name).exists() else copy.rename(folder / copy.name)


def _rewrite(instance: Instance) -> tuple[Rewrite, dict[str, Any]]:
    if instance.key not in _rewrites:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            started = time.thread_time()
            model = instance.model()
            reading = {"load_s": time.thread_time() - started, "warnings": [str(one.message) for one in caught]}
        _rewrites[instance.key] = Rewrite.of(model), reading
    _rewrites.move_to_end(instance.key)
    sizes = [len(rewrite.written.text) for rewrite, _ in _rewrites.values()]
    while len(sizes) > _CACHED_REWRITES or sum(sizes[:-1]) > _CACHED_CHARACTERS:
        _rewrites.popitem(last=False)
        sizes.pop(0)
    return _rewrites[instance.key]
