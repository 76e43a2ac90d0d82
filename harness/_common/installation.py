"""Facts about the installed code."""

import hashlib
import os
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGES = Path(__file__).resolve().parents[2]


def shipped(folder: str) -> Path:
    """`suites`, `solvers`, `slurm` or `examples`: inside the wheel, or at the top of a checkout."""
    in_wheel = _PACKAGES / "harness" / "_shipped" / folder
    return in_wheel if in_wheel.is_dir() else _PACKAGES / folder


def user_cache() -> Path:
    usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "csp-harness"
    return Path(os.environ.get("HARNESS_CACHE") or usual)


def source_hash(*packages: str) -> str:
    digest = hashlib.sha256()
    for package in packages:
        for path in sorted((_PACKAGES / package).rglob("*.py")):
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:12]


@cache
def code_version() -> str:
    """The release, and a hash of the solver's source, since that is what researchers edit.

    The checked variant's times must not pass for the solver's, so it counts as another version.
    """
    is_checked = os.environ.get("SOLVER_CHECKED", "") not in ("", "0")
    return f"{version('csp-harness')}+{source_hash('solver')}{'.checked' * is_checked}"


@cache
def library_versions() -> str:
    libraries = [f"{name} {version(name)}" for name in ("numba", "llvmlite", "numpy", "ray")]
    return ", ".join([f"python {platform.python_version()}", *libraries])
