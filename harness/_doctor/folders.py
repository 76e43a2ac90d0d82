"""The folders that a job reads and writes."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import psutil

from harness._common.installation import shipped
from harness._doctor.finding import Finding
from solver import kernels

_SHARED = ("nfs", "lustre", "gpfs", "beegfs", "ceph", "panfs", "cifs", "smb", "afs", "weka", "gluster", "dvs", "cvmfs")
_LEAST_FREE_MB = 200


class _Folder(NamedTuple):
    subject: str
    path: Path
    remedy: str
    is_written: bool = False


def folders(results: Path, instances: Path, *, for_slurm: bool) -> Iterator[Finding]:
    move = "clone and install the project in a shared folder"
    for folder in (
        _Folder("environment", Path(sys.prefix), move),
        _Folder(
            "Python", Path(sys.executable).resolve().parent, "make the environment with a Python that all nodes have"
        ),
        _Folder("code", shipped("slurm").parent, move),
        _Folder("results", results, "give --out a shared folder that you can write", is_written=True),
        _Folder("instances", instances, "give --instances a shared folder", is_written=not instances.exists()),
        _Folder("kernel cache", kernels.folders()[0], "set NUMBA_CACHE_DIR to a shared folder", is_written=True),
    ):
        if for_slurm or folder.is_written:
            yield _examined(folder, for_slurm)


def _examined(folder: _Folder, for_slurm: bool) -> Finding:
    path = Path(os.path.realpath(folder.path))
    existing = next(one for one in (path, *path.parents) if os.path.exists(one))  # noqa: PTH110 - it never raises
    if folder.is_written and (fault := _fault_in_writing(existing)):
        return Finding(
            "problem" if folder.subject == "results" else "warning", folder.subject, f"{path} {fault}", folder.remedy
        )
    if not for_slurm:
        return Finding("ok", folder.subject, f"{path} can be written")
    kind = _file_system(existing)
    if any(name in kind for name in _SHARED):
        return Finding("ok", folder.subject, f"{path} is on {kind}")
    text = f"{path} is on {kind}, which may be this machine's own disk"
    return Finding("warning", folder.subject, text, f"{folder.remedy}, unless `harness doctor --job` passes")


def _fault_in_writing(folder: Path) -> str | None:
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(b"a quota shows only when something is written")
            file.flush()
            os.fsync(file.fileno())
        free_mb = shutil.disk_usage(folder).free // 2**20
    except OSError as error:
        return f"cannot be written: {error.strerror}"
    return f"has only {free_mb} MB free" if free_mb < _LEAST_FREE_MB else None


def _file_system(path: Path) -> str:
    """Of the mounts above a path, the deepest counts, and of equal ones the latest."""
    above = [mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)]
    return max(reversed(above), key=lambda mount: len(mount.mountpoint)).fstype if above else "an unknown file system"
