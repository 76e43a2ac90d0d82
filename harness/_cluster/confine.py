"""Imports Ray so that it contacts nothing outside the user's machines. Import it only from here.

Left alone, Ray reports usage, asks cloud metadata services where it runs, and learns its own address by routing
towards a public one. Not all of that has a setting, so this module, and no other, touches Ray's private names.
"""

import os
import time
from collections.abc import Callable
from contextlib import suppress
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

_RAYLET_START_S = 600


def use_address(address: str) -> None:
    """Let this process belong to a cluster of several nodes, under this address."""
    ray._private.ray_constants.ENABLE_RAY_CLUSTER = True
    ray._private.services.node_ip_address_from_perspective = lambda *_, **__: address


def keep_quiet() -> None:
    """Stop a driver from printing pages of a dead process's log, and on standard output at that."""
    ray._private.worker.listen_error_messages = lambda *_, **__: None


def ray_start(arguments: list[str], watch: Callable[[dict[str, Any]], None]) -> None:
    """`ray start`, without the dashboard process, which looks up cloud metadata even when it is switched off.

    `watch` is given the node's processes by name, as soon as the raylet is among them. It is their only
    watcher: Ray's own would kill the rest and exit, perhaps before `watch` had noted which of them ended first.
    """
    from ray.scripts import scripts

    ray._private.node.Node.start_api_server = lambda *_, **__: None
    ray._private.node.Node.dead_processes = lambda _: []
    start_raylet = ray._private.node.Node.start_raylet

    def start_patiently(node: Any, *positional: Any, **named: Any) -> None:
        _excuse_the_agent(node)
        start_raylet(node, *positional, **named)
        watch({name: started[0].process for name, started in node.all_processes.items()})
        _await_the_raylet(node)

    ray._private.node.Node.start_raylet = start_patiently
    scripts.cli.main(["start", *arguments])


def _excuse_the_agent(node: Any) -> None:
    """The raylet aborts unless the dashboard's agent, a Python program, has written down its ports within 15 s.

    None of them is used here, so write beforehand what the agent writes for a service that is off.
    """
    core = ray._raylet
    for name in (core.METRICS_AGENT_PORT_NAME, core.METRICS_EXPORT_PORT_NAME, core.DASHBOARD_AGENT_LISTEN_PORT_NAME):
        core.persist_port(node.get_session_dir_path(), node.node_id, name, -1)


def _await_the_raylet(node: Any) -> None:
    """Ray's own wait is a fixed 30 s."""
    deadline = time.monotonic() + _RAYLET_START_S
    while time.monotonic() < deadline:
        time.sleep(0.05)
        with suppress(RuntimeError):
            ray._private.services.get_node(node.gcs_address, node.node_id)
            return
