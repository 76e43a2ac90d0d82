"""Runs the command, and looks at what it leaves.

`in_process` costs next to nothing. `harness` and `start` are for tests of the process itself: its signals, its limits,
and the Ray that it starts. For any other campaign there is the fixture `local`.
"""

import io
import os
import signal
import subprocess
import sys
import textwrap
import time
import warnings
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from unittest.mock import patch

import polars as pl
import psutil
import pytest

from harness._cli import main
from harness._execute.signals import STOPPING

HARNESS = str(Path(sys.executable).with_name("harness"))
ROOT = Path(__file__).parents[2]
COUNTERS = ["nodes", "revisions", "strong_revisions", "wipeouts", "restart_count"]
MARK = "HARNESS_TEST_FOLDER"
PATIENCE_S = 600  # only a test that fails waits this long, so it allows for a slow machine with everything to compile

EASY = '[[instances]]\ngenerator = "queen"\nsize = 5\ncolors = [4, 5]\n'
# No heuristic refutes it within hours.
ENDLESS = '[[instances]]\nname = "endless"\ngenerator = "mycielski"\norder = 7\ncolors = 7\n'


def harness(*args, cwd, expect=0, env=None, prefix=()):
    command = [*prefix, HARNESS, *map(str, args)]
    environment = os.environ | {MARK: str(cwd)} | (env or {})
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=PATIENCE_S)
    return _as_expected(done, expect)


def in_process(*args, cwd, expect=0, env=None):
    command = ["harness", *map(str, args)]
    stdout, stderr = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    with (
        ExitStack() as restoring,
        chdir(cwd),
        patch.dict(os.environ, env or {}),
        patch.object(sys, "argv", command),
        warnings.catch_warnings(action="default", category=UserWarning),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        pytest.raises(SystemExit) as ending,
    ):
        for number in STOPPING:
            restoring.callback(signal.signal, number, signal.getsignal(number))
        main()
    texts = (stream.buffer.getvalue().decode() for stream in (stdout, stderr))
    return _as_expected(subprocess.CompletedProcess(command, ending.value.code, *texts), expect)


def _as_expected(done, expect):
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stdout + done.stderr
    return done


def start(*args, cwd, env=None):
    with (cwd / "log").open("w") as log:
        environment = os.environ | {MARK: str(cwd)} | (env or {})
        return subprocess.Popen(
            [HARNESS, *map(str, args)], cwd=cwd, env=environment, stdout=log, stderr=log, start_new_session=True
        )


def suite(folder, text, name="suite.toml"):
    (folder / name).write_text(text)
    return folder / name


def rows(folder):
    """As a user would read them, with polars alone."""
    return pl.concat([pl.read_ipc(file.read_bytes()) for file in sorted(folder.rglob("*.arrow"))])


def stored(folder, column="run_id"):
    """The values of a column so far. A running campaign may have no file yet, or merge some away as they are read."""
    while any(folder.rglob("*.arrow")):
        with suppress(FileNotFoundError):
            return set(rows(folder)[column])
    return set()


def processes(cwd):
    """Those that a command run in this folder has started, known by the mark in their environment."""
    marked = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get(MARK) == str(cwd):
                marked += [process, *process.children(recursive=True)]  # a Ray worker overwrites its environment
    return list(set(marked))


def is_alive(process):
    with suppress(psutil.Error):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def at_python_start(folder, programs, statements):
    """The environment in which the Python programs with such a word in their command line begin with these."""
    (folder / "site").mkdir()
    (folder / "site/sitecustomize.py").write_text(
        f"import os, sys, time\nif any(word.endswith({programs!r}) for word in sys.orig_argv):\n"
        + textwrap.indent(statements, "    ")
    )
    return {"PYTHONPATH": str(folder / "site")}


def wait_for(condition, seconds=PATIENCE_S, describe=lambda: ""):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s in vain\n{describe()}"
        time.sleep(0.1)
    return result
