"""The `harness` command. Commands import what they need when they run, so that starting up stays quick."""

import gc
import os
import sys

# Imports make some 100,000 objects that last, and Python would search them for cycles after every 700.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    is_solve = sys.argv[1:2] == ["solve"]
    if is_solve:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from harness._common.console import report_errors

    with report_errors():
        if is_solve:
            from harness._cli import shortcut

            if arguments := shortcut.parse(sys.argv[2:]):
                shortcut.run(arguments)
                return
        from harness._cli.app import app

        app(prog_name="harness")
