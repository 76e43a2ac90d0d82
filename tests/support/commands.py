"""Runs the installed command, and looks at what it leaves."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import polars as pl
import psutil

HARNESS = str(Path(sys.executable).with_name("harness"))
ROOT = Path(__file__).parents[2]
COUNTERS = ["nodes", "revisions", "strong_revisions", "wipeouts", "restart_count"]
MARK = "HARNESS_TEST_FOLDER"

EASY = '[[instances]]\ngenerator = "queen"\nsize = 5\ncolors = [4, 5]\n'
# No heuristic refutes it within hours.
ENDLESS = '[[instances]]\nname = "endless"\ngenerator = "mycielski"\norder = 7\ncolors = 7\n'


def harness(*args, cwd, expect=0, env=None, prefix=()):
    command = [*prefix, HARNESS, *map(str, args)]
    environment = os.environ | {MARK: str(cwd)} | (env or {})
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=300)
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


def stored(folder):
    with suppress(FileNotFoundError, ValueError):
        return len(rows(folder))
    return 0


def processes(cwd):
    """Those that a command run in this folder has started, known by the mark in their environment."""
    marked = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get(MARK) == str(cwd):
                marked += [process, *process.children(recursive=True)]  # a Ray worker overwrites its environment
    return list(set(marked))


def wait_for(condition, seconds=60, describe=lambda: ""):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s in vain\n{describe()}"
        time.sleep(0.05)
    return result
