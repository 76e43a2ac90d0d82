"""Runs a step of the build in a process of its own, so that the caller stays small."""

import os
import subprocess
import sys
from pathlib import Path

from solver._compiler import cache


def in_child(module: str, *arguments: str, given: bytes = b"") -> bytes:
    path = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    environment = os.environ | {"PYTHONPATH": path, "NUMBA_DISABLE_JIT": "0"}
    command = [sys.executable, "-P", "-m", module, *arguments]
    done = subprocess.run(command, input=given, env=environment, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"the solver could not be compiled:\n{done.stderr.decode(errors='replace')[-6000:]}")
    return done.stdout


def require_source(key: str) -> None:
    """In a child, which must not answer for another source than its parent has."""
    if key != cache.source_key():
        raise SystemExit("its source has changed since it was imported; start again")
