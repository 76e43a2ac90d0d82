"""The process in which `node.py` has Ray started: python -m ... RAY_OPTION..."""

import os
import sys
import threading
from pathlib import Path

from harness._cluster import confine, processes, scratch


def _end_with_keeper() -> None:
    """Standard input closes if the keeper is killed outright. Its work is then done here."""
    os.read(0, 1)
    processes.kill_descendants()
    scratch.remove(Path(os.environ["RAY_TMPDIR"]))
    os._exit(1)


def main(*options: str) -> None:
    processes.adopt_orphans()
    threading.Thread(target=_end_with_keeper, daemon=True).start()
    for option in options:
        if option.startswith("--node-ip-address="):
            confine.use_address(option.partition("=")[2])
    confine.ray_start(list(options))


if __name__ == "__main__":
    main(*sys.argv[1:])
