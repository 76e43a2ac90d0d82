"""Keeps what was compiled.

numba's own cache misses edits to a callee in another file, is reported unsafe for concurrent writers on NFS, and
needs numba imported to be read. Here a file, named by a hash of all that went into it, appears by an atomic rename.
"""

import fcntl
import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec, source_hash
from pathlib import Path

import llvmlite

# After that a process compiles for itself, since a lock on a shared disk may outlive its node.
_LONGEST_WAIT_S = 240
_HASH_BYTES = 8  # `source_hash` is SipHash, and spares loading OpenSSL


def key_of(sources: Iterable[str]) -> str:
    """Of some files, the Python files in some folders, and the tools that compile them."""
    numba = find_spec("numba")
    assert numba and numba.origin
    files = [str(Path(numba.origin).with_name("_version.py"))]
    for source in sources:
        inside = (f"{folder}/{name}" for folder, _, names in os.walk(source) for name in names if name.endswith(".py"))
        files += sorted(inside) or [source]
    hashes = [source_hash(_content(path)) for path in files]
    return source_hash(ascii((llvmlite.__version__, os.uname().sysname, os.uname().machine, hashes)).encode()).hex()


def _content(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (making a Path takes as long as reading)
        return file.read()


def name_for(kind: str, *facts: object) -> str:
    """One of the facts must hold the key of the sources, as a program's `repr` does."""
    return f"{kind}-{source_hash(ascii(facts).encode()).hex()}"


def _folders(*, create: bool) -> Iterator[Path]:
    """Where to keep the code, best first."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "csp-harness"
    else:
        with suppress(RuntimeError):
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "csp-harness" / "kernels"
    import tempfile

    private = Path(tempfile.gettempdir()) / f"csp-harness-{os.getuid()}"
    with suppress(OSError):
        if create:
            private.mkdir(mode=0o700, exist_ok=True)
        # What is found there gets executed, so nobody else may have been able to write it.
        if private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o077:
            yield private


def find(name: str) -> bytes | None:
    return next(filter(None, (_read(folder / name) for folder in _folders(create=False))), None)


def kept(name: str, make: Callable[[], bytes]) -> bytes:
    """Found, or else made by one process while any others wait."""
    code = find(name)
    if code:
        return code
    for folder in _folders(create=True):
        with suppress(OSError), _locked(folder / f"{name}.lock"):
            if found := _read(folder / name):
                return found
            code = code or make()
            _write(folder / name, code)
            return code
    return code or make()


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w") as lock:
        deadline = time.monotonic() + _LONGEST_WAIT_S
        while time.monotonic() < deadline:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                time.sleep(0.05)
            except OSError:  # this disk has no locks
                break
        yield


def _read(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    return stored[_HASH_BYTES:] if source_hash(stored[_HASH_BYTES:]) == stored[:_HASH_BYTES] else None


def _write(path: Path, code: bytes) -> None:
    partial = path.with_suffix(f".{os.uname().nodename}.{os.getpid()}.partial")
    try:
        partial.write_bytes(source_hash(code) + code)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
