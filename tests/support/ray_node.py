"""A Ray cluster of one core on loopback, as a user might have one up already."""

import os
import secrets
import subprocess
import sys
from contextlib import contextmanager

from harness._cluster.node import TOKEN_VARIABLE

_TOKEN = secrets.token_hex(32)  # one for each process, since a driver keeps the first that it reads


@contextmanager
def ray_node():
    """Gives its address, and the environment that lets a driver in. It cannot outlive this process."""
    pipe = subprocess.PIPE
    command = [sys.executable, "-P", "-m", "harness._cluster.node", "--cpus=1", "--lifeline"]
    environment = os.environ | {TOKEN_VARIABLE: _TOKEN}
    with subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True) as node:
        yield node.stdout.readline().strip(), {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": _TOKEN}
        assert node.poll() is None, "a campaign has ended a cluster that was not its own"
        node.communicate("\n")
