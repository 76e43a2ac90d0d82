"""Figures that describe a model, and the network that it is flattened into."""

from collections import Counter
from typing import Any

import numpy as np

from solver._api.flattening import flatten
from solver._errors import UnsupportedError
from solver._flatten import effort
from solver._flatten.expansions import Expansion
from solver._model.constraints import Constraint, Regular
from solver._model.model import Model
from solver._network.network import Network


def describe_model(model: Model, *, at_any_cost: bool = False) -> dict[str, Any]:
    """As `describe` if it can be flattened at little cost, and otherwise what it states, and why there is no more."""
    try:
        with effort.at_most(None if at_any_cost else effort.fair_for(model)):
            return describe(flatten(model))
    except effort.TooCostlyError:
        cause = "that would take long; --flatten does it anyway"
    except UnsupportedError as error:
        cause = f"the search refuses it: {error}"
    goal = model.objective
    return {
        "variables": len(model.names),
        "values": _range(np.array([domain.size for domain in model.domains], np.uint64)),
        "constraints": len(model.binaries) + len(model.constraints),
        "stated": dict(Counter(unary=len(model.binaries) - _binary_count(model)) + _stated(model)),
        "objective": goal and f"{'maximise' if goal.is_maximised else 'minimise'} {goal.kind}",
        "not_flattened": cause,
    }


def describe(network: Network) -> dict[str, Any]:
    """Values and degree are those of the source's variables; density, tightness and triangles of binary constraints."""
    expansion = Expansion(network._model, prefer_binary=True)
    n, sizes, given = len(network.names), network._sizes(), expansion.binaries.rows()
    binary = given[given[:, 0] != given[:, 1], :2]
    is_binary = not network._is_mixed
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
    } | ({} if is_binary else _beyond_binary(network))


def _beyond_binary(network: Network) -> dict[str, Any]:
    searched = Counter(binary=len(network._pairs)) + Counter(_camel_case(c.kind) for c in network._globals)
    return {
        "stated": dict(_stated(network._model)),
        "searched": dict(searched),
        "arity": _range(np.array([2] * len(network._pairs) + [len(c.scope) for c in network._globals])),
        "auxiliary_variables": network._auxiliary,
    }


def _camel_case(name: str) -> str:
    first, *others = name.split("_")
    return first + "".join(map(str.title, others))


def _stated(model: Model) -> Counter[str]:
    return Counter(binary=_binary_count(model)) + Counter(map(_kind, model.constraints))


def _binary_count(model: Model) -> int:
    return int(np.count_nonzero(model.binaries[:, 0] != model.binaries[:, 1]))


def _kind(constraint: Constraint) -> str:
    return "regular or mdd" if isinstance(constraint, Regular) else constraint.tag


def _range(values: Any) -> dict[str, float] | None:
    return (
        {"min": values.min().item(), "mean": values.mean().item(), "max": values.max().item()} if len(values) else None
    )


def _triangles(network: Network) -> int:
    later: list[set[int]] = [set() for _ in network._domain_of]
    pairs = network._pairs.tolist()
    for x, y in pairs:
        later[x].add(y)
    effort.spend(effort.CELL * sum(len(later[y]) for _, y in pairs))
    return sum(len(later[x] & later[y]) for x, y in pairs)
