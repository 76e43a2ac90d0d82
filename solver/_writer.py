"""Writes a network as XCSP3, with every constraint but ≠ as a table."""

import re
from collections import defaultdict

import numpy as np

from solver._network import Network
from solver._rules import Values

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9]*_?[0-9]+\Z")
# Other solvers find cliques of these. As tables, ACE 2.6 gives wrong solutions for quasigroups with filled cells.
_DIFFERENT = "<intension> ne(%0,%1) </intension>"


def written_names(network: Network) -> list[str]:
    """The variables' own names if all are plainly valid in XCSP3, and otherwise x0, x1, ..."""
    if all(map(_IDENTIFIER.match, network.names)):
        return list(network.names)
    return [f"x{x}" for x in range(len(network.names))]


def as_xcsp3(network: Network) -> str:
    """The network as it is searched: unary constraints applied, one constraint for a pair, and symbols as numbers."""
    names = written_names(network)
    domains = [_domain(values) for values in network._domains]
    lines = ['<instance format="XCSP3" type="CSP">', "  <variables>"]
    lines += [f'    <var id="{name}"> {domains[d]} </var>' for name, d in zip(names, network._domain_of, strict=True)]
    lines += ["  </variables>", "  <constraints>"]
    if network._contradictory:  # XCSP3 has no empty domain
        lines.append(f"    <intension> {f'lt({names[0]},{names[0]})' if names else 'lt(0,0)'} </intension>")
    else:
        for table, scopes in _groups(network).items():
            lines += ["    <group>", f"      {table}"]
            lines += [f"      <args> {names[x]} {names[y]} </args>" for x, y in scopes]
            lines.append("    </group>")
    return "\n".join([*lines, "  </constraints>", "</instance>", ""])


def _domain(values: Values) -> str:
    runs = np.split(values, np.flatnonzero(np.diff(values) != 1) + 1) if len(values) else [np.zeros(1, np.int64)]
    return " ".join(f"{run[0]}..{run[-1]}" if len(run) > 2 else " ".join(map(str, run)) for run in runs)


def _groups(network: Network) -> dict[str, list[list[int]]]:
    """The scopes of each table. A table lists whichever are fewer, its supports or its conflicts."""
    tables: dict[tuple[int, ...], str] = {}
    groups = defaultdict(list)
    kinds = np.column_stack([network._relation_of, network._domain_of[network._pairs]]).tolist()
    for scope, (relation, dx, dy) in zip(network._pairs.tolist(), kinds, strict=True):
        if (relation, dx, dy) not in tables:
            matrix = network._relations[relation].matrix()
            # Other solvers' parsers do not all take an empty table.
            supports = matrix.all() or (matrix.any() and 2 * matrix.sum() <= matrix.size)
            rows, columns = np.nonzero(matrix if supports else ~matrix)
            pairs = zip(network._domains[dx][rows].tolist(), network._domains[dy][columns].tolist(), strict=True)
            tag = "supports" if supports else "conflicts"
            listed = f"<{tag}> {''.join(f'({a},{b})' for a, b in pairs)} </{tag}>"
            is_different = network._is_different(relation, dx, dy)
            tables[relation, dx, dy] = (
                _DIFFERENT if is_different else f"<extension> <list> %0 %1 </list> {listed} </extension>"
            )
        groups[tables[relation, dx, dy]].append(scope)
    return groups
