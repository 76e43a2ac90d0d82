"""Keeps the kernel's machine code: compiled once for each source version and CPU, and loaded without numba.

numba's own cache misses edits to a callee in another file, is reported unsafe for concurrent writers on NFS, and
needs numba imported to be read. Here one object file, named by a hash of all that went into it, appears by an atomic
rename.
"""

import ctypes
import fcntl
import hashlib
import logging
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from solver._engine import target
from solver._engine.layout import Variant

Entry = Callable[[int], int]
_HERE = Path(__file__).parent
_loading = threading.Lock()
log = logging.getLogger("solver")


def entry(name: str, variant: Variant) -> Entry:
    """A compiled function of the block's address. Calling it releases the GIL."""
    with _loading:
        return _entry(name, variant)


def search(variant: Variant) -> Entry:
    return entry("extended_search" if variant.extended else "search", variant)


@cache
def _entry(name: str, variant: Variant) -> Entry:
    address = _library(target.family_of(variant)).get_function_address(target.symbol(name, variant))
    return ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(address)


def key() -> str:
    sources = [_HERE / "layout.py", _HERE / "target.py", _HERE / "compiler.py", *sorted(_HERE.glob("kernel/**/*.py"))]
    digest = hashlib.sha256(repr((target.cpu(), llvmlite.__version__, _numba_version())).encode())
    for source in sources:
        digest.update(hashlib.sha256(source.read_bytes()).digest())
    return digest.hexdigest()[:24]


def _numba_version() -> str:
    from importlib.metadata import version

    return version("numba")


@cache
def _library(family: str) -> Any:
    code = object_code(family)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target.machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def _folders() -> Iterator[Path]:
    """Where to keep the code, best first."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "csp-harness"
    else:
        with suppress(RuntimeError):
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "csp-harness" / "kernels"
    private = Path(tempfile.gettempdir()) / f"csp-harness-{os.getuid()}"
    with suppress(OSError):
        private.mkdir(mode=0o700, exist_ok=True)
        # What is found there gets executed, so nobody else may have been able to write it.
        if private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o077:
            yield private


def object_code(family: str) -> bytes:
    name = f"{family}-{key()}.o"
    code = None
    for folder in _folders():
        if found := _read(folder / name):
            return found
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / f"{name}.{os.uname().nodename}.lock").open("w") as lock:
                with suppress(OSError):  # without locks, each process compiles for itself
                    fcntl.flock(lock, fcntl.LOCK_EX)
                if found := _read(folder / name):
                    return found
                code = code or _compile(family)
                _write(folder / name, code)
            return code
    return code or _compile(family)


def _read(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    return stored[32:] if hashlib.sha256(stored[32:]).digest() == stored[:32] else None


def _write(path: Path, code: bytes) -> None:
    partial = path.with_suffix(f".{os.uname().nodename}.{os.getpid()}.partial")
    try:
        partial.write_bytes(hashlib.sha256(code).digest() + code)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _compile(family: str) -> bytes:
    log.warning("Compiling the solver for this CPU. This takes up to a minute, and happens once.")
    # The compiler optimises each variant as a whole, so numba need not optimise the parts.
    settings = {"NUMBA_OPT": "0", "NUMBA_DISABLE_JIT": "0", "NUMBA_BOUNDSCHECK": "0", "NUMBA_DEBUGINFO": "0"}
    path = os.pathsep.join([str(_HERE.parents[1]), *filter(None, sys.path)])
    command = [sys.executable, "-P", "-m", "solver._engine.compiler", family]
    done = subprocess.run(command, env=os.environ | settings | {"PYTHONPATH": path}, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"the solver could not be compiled:\n{done.stderr.decode(errors='replace')[-6000:]}")
    return done.stdout
