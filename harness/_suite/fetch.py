"""Downloads instances. A file appears only once it is whole and its hash is right."""

import hashlib
import logging
import lzma
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress

from harness._common.console import say
from harness._common.errors import HarnessError
from harness._common.files import write_whole
from harness._suite.downloads import Download, web_address
from solver.instances import FILE_BYTES

_MOST_BYTES = 4 * 2**30
_TIMEOUT_S = 30


class _Unusable(Exception):
    pass


def fetch(downloads: Sequence[Download], folder: Path, mirror: str | None) -> None:
    """Gets all that can be had, then lists the rest in a `HarnessError`. An archive is downloaded once."""
    pooch.get_logger().setLevel(logging.ERROR)
    failed: list[tuple[Download, str, str]] = []
    unreachable: dict[str, str] = {}
    sources = [(_mirrored(url, mirror), list(same)) for url, same in groupby(sorted(downloads, key=_url), _url)]
    for number, (url, files) in enumerate(sources, 1):
        host = urlsplit(url).netloc
        if host in unreachable:
            failed += [(file, url, unreachable[host]) for file in files]
            continue
        say(f"Fetching {number}/{len(sources)}: {url}")
        with tempfile.TemporaryDirectory() as scratch:
            try:
                served = _download(url, scratch)
            except (requests.RequestException, _Unusable, ValueError) as error:
                if isinstance(error, requests.ConnectionError | requests.Timeout):
                    unreachable[host] = f"{host} cannot be reached"
                failed += [(file, url, unreachable.get(host) or _cause(error)) for file in files]
                continue
            for file in files:
                try:
                    write_whole(folder / file.path, _verified(served, file))
                except _Unusable as error:
                    failed.append((file, url, str(error)))
    if failed:
        lines = [
            f"{len(failed)} of the suite's files could not be fetched. Try --mirror, or put them in place by hand:"
        ]
        for file, url, cause in failed:
            lines += [
                f"  {folder / file.path}: {cause}",
                f"      from {url}" + (f", member {file.member}" if file.member else ""),
            ]
        raise HarnessError("\n".join(lines))


def _url(download: Download) -> str:
    return download.url


def _mirrored(url: str, mirror: str | None) -> str:
    if not mirror:
        return url
    try:
        return web_address(mirror).rstrip("/") + urlsplit(url)._replace(scheme="", netloc="").geturl()
    except ValueError as error:
        raise HarnessError(f"--mirror {error}") from None


def _cause(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code} {error.response.reason}"
    return str(error) if isinstance(error, _Unusable) else f"the download broke off ({type(error).__name__})"


class _Meter:
    """The progress bar that pooch expects, drawn by rich. It also ends a download that has no end."""

    def __init__(self, bar: Progress) -> None:
        self.total = self._received = 0
        self._bar, self._task = bar, bar.add_task("")

    def update(self, more: int) -> None:
        self._received += more
        if self._received > _MOST_BYTES:
            raise _Unusable(f"it is larger than {_MOST_BYTES // 2**30} GiB")
        self._bar.update(
            self._task, completed=min(self._received, self.total or self._received), total=self.total or None
        )

    def reset(self) -> None:
        self._received = 0

    def close(self) -> None:
        self._bar.stop()


def _download(url: str, scratch: str) -> Path:
    with Progress(
        BarColumn(), DownloadColumn(), console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        downloader = pooch.HTTPDownloader(progressbar=_Meter(bar), chunk_size=2**16, timeout=_TIMEOUT_S)
        return Path(pooch.retrieve(url, known_hash=None, fname="download", path=scratch, downloader=downloader))


def _verified(served: Path, file: Download) -> bytes:
    try:
        content = _content(served, file.member)
    except KeyError:
        raise _Unusable("the archive has no such member") from None
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError):
        raise _Unusable("what was served is not a sound zip or tar archive") from None
    if (found := hashlib.sha256(content).hexdigest()) != file.sha256:
        raise _Unusable(f"its SHA-256 hash is {found}, not {file.sha256}")
    return content


def _content(served: Path, member: str | None) -> bytes:
    """The one member is read, and nothing is unpacked."""
    if member is None:
        with served.open("rb") as file:
            return file.read(FILE_BYTES.most)
    if zipfile.is_zipfile(served):
        with zipfile.ZipFile(served) as zipped, zipped.open(member) as entry:
            return entry.read(FILE_BYTES.most)
    with tarfile.open(served) as tarred:
        stream = tarred.extractfile(
            {entry.name.removeprefix("./"): entry for entry in tarred}[member.removeprefix("./")]
        )
        return stream.read(FILE_BYTES.most) if stream else b""
