"""A Ray node under srun: python -m harness._slurm.node, with the options of `_cluster/node.py`."""

import re
import sys
from contextlib import suppress

from harness._cluster import node
from harness._cluster.network import LOOPBACK, address_facing
from harness._common.console import report_errors
from harness._common.errors import HarnessError
from harness._slurm import commands


def address_among(nodes: list[str]) -> str:
    """The address under which these Slurm nodes can reach this one. Its own host name often resolves to loopback."""
    for name in nodes:
        with suppress(OSError, HarnessError):
            listed = re.search(r"\bNodeAddr=(\S+)", commands.run("scontrol", "show", "node", name))
            return address_facing(listed[1] if listed else name)
    return LOOPBACK


if __name__ == "__main__":
    with report_errors():
        sys.exit(node.main(address_among))
