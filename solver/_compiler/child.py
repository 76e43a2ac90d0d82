"""Runs a step of compiling in a process of its own, so that the caller stays small."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any


def in_child(module: str, *arguments: object) -> bytes:
    """Returns its standard output."""
    path = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    environment = os.environ | {"PYTHONPATH": path, "NUMBA_DISABLE_JIT": "0"}
    command = [sys.executable, "-P", "-m", module]
    done = subprocess.run(command, input=pickle.dumps(arguments), env=environment, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"the solver could not be compiled:\n{done.stderr.decode(errors='replace')[-6000:]}")
    return done.stdout


def arguments() -> Any:
    """In the child."""
    return pickle.load(sys.stdin.buffer)
