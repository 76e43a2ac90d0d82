"""Where a suite's instance files are looked for, and getting those that are missing."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._common.installation import user_cache
from harness._suite import downloads
from harness._suite.downloads import Download
from harness._suite.manifest import Manifest


@dataclass(frozen=True)
class Sources:
    folder: Path | None = None  # the user's; otherwise the cache
    fetching: bool = False
    mirror: str | None = None

    @property
    def target(self) -> Path:
        return self.folder or user_cache() / "instances"

    def roots(self, suite: Path) -> list[Path]:
        return [suite.parent, self.target]

    def supply(self, suite: Path, manifest: Manifest) -> list[str]:
        """Fetch what is missing, if that is allowed. Returns the paths that can be fetched but were not."""
        missing = []
        for download in listed_downloads(suite, manifest):
            file = downloads.location(download, self.roots(suite))
            if file and not is_intact(file, download):
                if self.folder or not file.is_relative_to(self.target):
                    warn(f"{file} is not the file that the suite names: its SHA-256 hash differs. It is used as it is.")
                else:
                    file = None
            if not file:
                missing.append(download)
        if missing and self.fetching:
            from harness._suite.fetch import fetch

            fetch(missing, self.target, self.mirror)
            return []
        if self.folder and not self.folder.is_dir() and not missing:
            raise HarnessError(f"--instances: {self.folder} is not a folder")
        return [download.path for download in missing]


def listed_downloads(suite: Path, manifest: Manifest) -> list[Download]:
    listed = downloads.read_list(manifest.downloads_file, suite) if manifest.downloads_file else manifest.downloads
    own = [download for entry in manifest.instances if (download := entry.download())]
    found = downloads.needed(listed, [entry.path for entry in manifest.instances if entry.path]) + own
    return list({download.path: download for download in found}.values())


def is_intact(file: Path, download: Download) -> bool:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest() == download.sha256
