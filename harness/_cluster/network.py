"""Addresses."""

import re
import socket
from contextlib import suppress

from harness._common.errors import HarnessError
from harness._slurm import commands

LOOPBACK = "127.0.0.1"


def address_facing(host: str) -> str:
    """This machine's address on the route to a host of the same cluster. No packet is sent."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect((host, 9))
        return str(probe.getsockname()[0])


def address_among(nodes: list[str]) -> str:
    """The address under which these Slurm nodes can reach this one. Its own host name often resolves to loopback."""
    for node in nodes:
        with suppress(OSError, HarnessError):
            stated = re.search(r"\bNodeAddr=(\S+)", commands.run("scontrol", "show", "node", node))
            return address_facing(stated[1] if stated else node)
    return LOOPBACK
