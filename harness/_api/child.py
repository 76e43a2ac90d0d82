"""The driver that `apart.py` starts. It reads its orders from standard input, and stops when that ends."""

import json
import os
import pickle
import signal
import sys
import threading
from contextlib import suppress

from harness._common.console import report_errors, say
from harness._execute.signals import Signals, Stopped


class _Relayed:
    def __init__(self, mark: str) -> None:
        self._mark = mark

    def show(self, done: int, total: int, line: str, is_last: bool) -> None:
        with suppress(OSError):  # the caller has gone, and the runs must still be saved
            os.write(2, f"{self._mark}{json.dumps([done, total, line, is_last])}\n".encode())


def _stop_with_the_caller() -> None:
    os.read(0, 1)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGUSR1)  # ray.init takes SIGTERM for itself


def main() -> int:
    try:
        signals = Signals()
        with signals.deferred():  # an exception inside an import can come out as a traceback
            from harness._api.apart import PROGRESS
            from harness._api.here import run_here
            from harness._suite.plan import Plan

            text, folder, jobs, address, redo = pickle.load(sys.stdin.buffer)
        signals.check()
        threading.Thread(target=_stop_with_the_caller, daemon=True).start()
        run_here(Plan.from_json(text, folder), folder, jobs, address, redo, signals, lambda: _Relayed(PROGRESS))
    except Stopped as stop:
        say("Stopped. Finished runs are saved, and the same call resumes.")
        return 128 + stop.number
    return 0


if __name__ == "__main__":
    with report_errors():
        sys.exit(main())
