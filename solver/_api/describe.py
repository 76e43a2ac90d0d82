"""Figures that describe a network."""

from collections import Counter
from typing import Any

import numpy as np

from solver._model.constraints import Constraint, Extremum
from solver._network.flat_globals import FlatAllDifferent, FlatElement, FlatSum, FlatTable
from solver._network.network import Network

_SEARCHED = {FlatTable: "table", FlatAllDifferent: "allDifferent", FlatSum: "sum", FlatElement: "element"}
# The others are called in XCSP3 as their classes are.
_STATED = {"DifferentLists": "allDifferent", "ChannelValue": "channel", "Regular": "regular or mdd"}


def describe(network: Network) -> dict[str, Any]:
    """Values and degree are those of the source's variables; density, tightness and triangles of binary constraints."""
    n, sizes, given = len(network.names), network._sizes(), network._given.constraints
    binary = given[given[:, 0] != given[:, 1], :2]
    is_binary = not (network._given.stated or network._globals)
    pairs = len(network._pairs if is_binary else np.unique(np.sort(binary, axis=1), axis=0))
    members = np.append(network._pairs, np.array([x for c in network._globals for x in c.scope], np.int32))
    allowed = np.array([np.bitwise_count(r.rows).sum() / max(1, len(r.rows) * r.columns) for r in network._relations])
    tightness = 1 - allowed[network._relation_of]
    return {
        "variables": n,
        "values": _range(sizes[:n]),
        "constraints": network.constraint_count,
        "density": len(network._pairs) / max(1, len(sizes) * (len(sizes) - 1) // 2),
        "degree": _range(np.bincount(members, minlength=n)[:n]),
        "tightness": _range(tightness),
        "triangles": _triangles(network),
        "distinct_relations": len(network._relations),
        "forbidding_nothing": int((tightness == 0).sum()),
        "unary_applied": len(given) - len(binary),
        "merged": len(binary) - pairs,
        "decomposed": list(network.decomposed),
    } | ({} if is_binary else _beyond_binary(network, len(binary)))


def _beyond_binary(network: Network, given_binary: int) -> dict[str, Any]:
    stated = Counter(binary=given_binary) + Counter(map(_kind, network._given.stated))
    searched = Counter(binary=len(network._pairs)) + Counter(_SEARCHED[type(c)] for c in network._globals)
    return {
        "stated": dict(stated),
        "searched": dict(searched),
        "arity": _range(np.array([2] * len(network._pairs) + [len(c.scope) for c in network._globals])),
        "auxiliary_variables": network._auxiliary,
    }


def _kind(stated: Constraint) -> str:
    if isinstance(stated, Extremum):
        return "maximum" if stated.is_maximum else "minimum"
    name = type(stated).__name__
    return _STATED.get(name, name[0].lower() + name[1:])


def _range(values: Any) -> dict[str, float] | None:
    return (
        {"min": values.min().item(), "mean": values.mean().item(), "max": values.max().item()} if len(values) else None
    )


def _triangles(network: Network) -> int:
    later: list[set[int]] = [set() for _ in network._domain_of]
    pairs = network._pairs.tolist()
    for x, y in pairs:
        later[x].add(y)
    return sum(len(later[x] & later[y]) for x, y in pairs)
