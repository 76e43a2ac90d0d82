"""Imports Ray so that it contacts nothing outside the user's machines. Import it only from here.

Left alone, Ray reports usage, asks cloud metadata services where it runs, and learns its own address by routing
towards a public one. Not all of that has a setting, so this module, and no other, touches Ray's private names.
"""

import os
from typing import Any

SETTINGS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    # Despite its name it works on Linux: no route probe, and every port on loopback.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    # Under `uv run`, Ray would upload the working folder and build a new environment.
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S": "0",
}
os.environ.update(SETTINGS)

import ray as _ray  # noqa: E402

ray: Any = _ray


def use_address(address: str) -> None:
    """Let this process belong to a cluster of several nodes, under this address."""
    ray._private.ray_constants.ENABLE_RAY_CLUSTER = True
    ray._private.services.node_ip_address_from_perspective = lambda *_, **__: address


def ray_start(arguments: list[str]) -> None:
    """`ray start`, without the dashboard process, which looks up cloud metadata even when it is switched off."""
    from ray.scripts import scripts

    ray._private.node.Node.start_api_server = lambda *_, **__: None
    scripts.cli.main(["start", *arguments])
