"""Figures that describe a network."""

from typing import Any

import numpy as np

from solver._network import Network


def describe(network: Network) -> dict[str, Any]:
    n, sizes, given = len(network.names), network._sizes(), network._given.constraints
    binary = int((given[:, 0] != given[:, 1]).sum())
    allowed = np.array([np.bitwise_count(r.rows).sum() / max(1, len(r.rows) * r.columns) for r in network._relations])
    tightness = 1 - allowed[network._relation_of]
    return {
        "variables": n,
        "values": _range(sizes),
        "constraints": network.constraint_count,
        "density": network.constraint_count / max(1, n * (n - 1) // 2),
        "degree": _range(np.bincount(network._pairs.ravel(), minlength=n)),
        "tightness": _range(tightness),
        "triangles": _triangles(network),
        "distinct_relations": len(network._relations),
        "forbidding_nothing": int((tightness == 0).sum()),
        "unary_applied": len(given) - binary,
        "merged": binary - network.constraint_count,
        "decomposed": list(network.decomposed),
    }


def _range(values: Any) -> dict[str, float] | None:
    return (
        {"min": values.min().item(), "mean": values.mean().item(), "max": values.max().item()} if len(values) else None
    )


def _triangles(network: Network) -> int:
    later: list[set[int]] = [set() for _ in network.names]
    pairs = network._pairs.tolist()
    for x, y in pairs:
        later[x].add(y)
    return sum(len(later[x] & later[y]) for x, y in pairs)
