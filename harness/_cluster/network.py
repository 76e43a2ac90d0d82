"""Addresses."""

import socket

LOOPBACK = "127.0.0.1"


def address_facing(host: str) -> str:
    """This machine's address on the route to a host of the same cluster. No packet is sent."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect((host, 9))
        return str(probe.getsockname()[0])
