"""Where a suite says that its files can be had, and which of those are still missing."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import Annotated

from pydantic import AfterValidator

from harness._common import toml
from harness._common.installation import shipped


def _inside(path: str) -> str:
    if not path or path[0] in "/~" or ".." in PurePosixPath(path).parts or "\0" in path:
        raise ValueError(f"a download's path must lie inside the instances folder, and {path!r} does not")
    return path


def web_address(url: str) -> str:
    if not re.match(r"https?://[^/\s]+", url):
        raise ValueError(f"should start with https:// or http://, not {url!r}")
    return url


def _hash(text: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{64}", text):
        raise ValueError("should be 64 hexadecimal digits")
    return text.lower()


class Download(toml.Section):
    path: Annotated[str, AfterValidator(_inside)]
    url: Annotated[str, AfterValidator(web_address)]
    member: str | None = None  # of a zip or tar archive
    sha256: Annotated[str, AfterValidator(_hash)]


class _List(toml.Section):
    downloads: list[Download]


def read_list(name: str, suite: Path) -> list[Download]:
    """A file beside the suite; or the built-in one, so that a copy of a built-in suite works anywhere."""
    beside, built_in = suite.parent / name, shipped("suites") / name
    return toml.read(built_in if built_in.is_file() and not beside.is_file() else beside, _List).downloads


def needed(downloads: Sequence[Download], patterns: Sequence[str]) -> list[Download]:
    """Those that some instance's path names. An RLFAP file brings the other two of its triple."""
    wanted = {_triple(pattern) for pattern in patterns}
    return [
        d for d in downloads if _triple(d.path) in wanted or any(fnmatchcase(_triple(d.path), one) for one in wanted)
    ]


def _triple(path: str) -> str:
    return re.sub(r"(^|/)(dom|ctr)([^/]*)$", r"\1var\3", str(PurePosixPath(path)))


def location(download: Download, roots: Sequence[Path]) -> Path | None:
    return next((root / download.path for root in roots if (root / download.path).is_file()), None)
