"""The process in which `node.py` has Ray started: python -m ... RAY_OPTION..."""

import os
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

from harness._cluster import confine, failure, scratch
from harness._machine import processes


def _end_with_keeper() -> None:
    """Standard input closes if the keeper is killed outright. Its work is then done here."""
    os.read(0, 1)
    processes.kill_descendants()
    scratch.remove(Path(os.environ["RAY_TMPDIR"]))
    os._exit(1)


def _end_with_any(started: dict[str, "subprocess.Popen[bytes]"]) -> None:
    """Ray itself overlooks a process that ends while the node starts, or ends politely."""

    def watch() -> None:
        while threading.main_thread().is_alive():  # once it has failed, Ray ends the others, which are not to blame
            for name, process in started.items():
                if (code := process.poll()) is not None:
                    failure.note_ending(name, code)
                    os._exit(1)
            time.sleep(0.1)

    threading.Thread(target=watch, daemon=True).start()


def main(*options: str) -> None:
    processes.adopt_orphans()
    threading.Thread(target=_end_with_keeper, daemon=True).start()
    for option in options:
        if option.startswith("--node-ip-address="):
            confine.use_address(option.partition("=")[2])
    # The raylet gives the runtime environments' agent only 15 s to choose a port, so one is chosen for it.
    # While it is bound here, the system hands it to nobody who asks for a free one.
    with socket.socket() as reserved:
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("", 0))
        confine.ray_start([*options, f"--runtime-env-agent-port={reserved.getsockname()[1]}"], _end_with_any)


if __name__ == "__main__":
    main(*sys.argv[1:])
