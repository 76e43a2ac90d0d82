"""The archive's instances: each file of the plan by name, as a copy or as its pinned download."""

from itertools import count
from pathlib import Path
from typing import Any

from harness._archive.privacy import Privacy
from harness._common.errors import HarnessError
from harness._suite.downloads import Download
from harness._suite.instance import Instance
from harness._suite.program_files import hash_of
from solver import InputError
from solver.instances import parts


class Instances:
    """Files are linked into `stage`, and pinned ones into `fetched`, as if they had been downloaded there."""

    def __init__(self, stage: Path, fetched: Path, downloads: list[Download], privacy: Privacy) -> None:
        self.pinned: dict[str, Download] = {}
        self._stage, self._fetched, self._privacy = stage, fetched, privacy
        self._pins = {one.sha256: one for one in downloads if privacy.nameless(one.url) == one.url}
        self._folders: dict[Path, Path] = {}

    def entry(self, instance: Instance) -> dict[str, Any]:
        """Its [[instances]] table. A pattern could match other files, or name them otherwise, in the new place."""
        try:
            instance.require_unchanged()
        except InputError as error:
            raise HarnessError(
                f"{error}. The archive needs the file that the runs were made on. "
                "If it has only moved, run the suite again first, which repeats no run."
            ) from None
        own = parts(Path(str(instance.path)))
        stated = {
            "path": self._pinned(own) or self._all_copied(own),
            "name": instance.name,
            "class": instance.class_,
            "random": instance.random or None,
            "files": {name: self._copied(Path(path)) for name, path in instance.files.items()} or None,
            "tags": instance.tags or None,
            **{key: getattr(instance, key) for key in ("colors", "expect", "direction", "best_known")},
        }
        return {key: value for key, value in stated.items() if value is not None}

    def _pinned(self, files: list[Path]) -> str | None:
        pins = [pin for file in files if self._pins and (pin := self._pins.get(hash_of(file)))]
        if len(pins) < len(files) or any(
            Path(pin.path).name != file.name for pin, file in zip(pins, files, strict=True)
        ):
            return None
        for pin, file in zip(pins, files, strict=True):
            self.pinned[pin.path] = pin
            _link(self._fetched / pin.path, file)
        return pins[0].path

    def _all_copied(self, files: list[Path]) -> str:
        """Gives the place of the first."""
        places = [self._copied(file) for file in files]
        return places[0]

    def _copied(self, file: Path) -> str:
        if file.parent not in self._folders:
            name = self._safe(file.parent.resolve().name or "files")
            places = (Path("instances", name + f"-{number}" * (number > 1)) for number in count(1))
            self._folders[file.parent] = next(place for place in places if not (self._stage / place).exists())
        place = self._folders[file.parent] / self._safe(file.name)
        _link(self._stage / place, file)
        return str(place)

    def _safe(self, name: str) -> str:
        return self._privacy.nameless(name.encode(errors="replace").decode())


def _link(link: Path, file: Path) -> None:
    link.parent.mkdir(parents=True, exist_ok=True)
    if not link.is_symlink():
        link.symlink_to(file.absolute())
