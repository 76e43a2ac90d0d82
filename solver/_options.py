"""The options that go beyond the paper, and named combinations of them. docs/beyond.md describes them."""

from typing import Any, NamedTuple


class Option(NamedTuple):
    """Its first choice is the paper's, and the default. The kernel numbers the choices in this order."""

    choices: tuple[Any, ...]
    needs_restarts: bool = False


OPTIONS = {
    "strong": Option(("light-maxRPC", "full-maxRPC", "rRPC", "NSAC")),
    "ordering": Option(("dom/wdeg", "dom/ddeg", "deletions", "ca.cd", "CHS")),
    "last_conflict": Option((0, 1, 2, 3, 4)),
    "branching": Option(("d-way", "2-way")),
    "restart_policy": Option(("geometric", "luby"), needs_restarts=True),
    "nogoods": Option((False, True), needs_restarts=True),
    "cliques": Option((False, True)),
}

PRESETS: dict[str, dict[str, Any]] = {
    "best": {"heuristic": "AC", "restarts": True, "nogoods": True, "cliques": True},
}
