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
    """The network as it is searched: unary constraints applied, one constraint for a pair, and symbols as numbers.

    Other solvers refuse an empty domain and a file without constraints, and leave out a variable that is in none. So
    such a variable gets a constraint that forbids nothing, and a network that is plainly false or empty a stand-in.
    """
    if network._contradictory:
        scopes = "".join(f"<args> x{x} x{y} </args>" for x, y in ((0, 1), (0, 2), (1, 2)))
        return _instance({f"x{x}": "0 1" for x in range(3)}, [f"<group> {_DIFFERENT} {scopes} </group>"])
    if not network.names:
        return _instance({"x0": "0 1"}, [_anything("x0", np.arange(2))])
    names = written_names(network)
    domains = [_domain(values) for values in network._domains]
    lines = []
    for table, pairs in _groups(network).items():
        lines += ["<group>", f"  {table}", *(f"  <args> {names[x]} {names[y]} </args>" for x, y in pairs), "</group>"]
    lines += [_anything(names[x], network._values(x)) for x in np.setdiff1d(np.arange(len(names)), network._pairs)]
    return _instance({name: domains[d] for name, d in zip(names, network._domain_of, strict=True)}, lines)


def _instance(domains: dict[str, str], constraints: list[str]) -> str:
    lines = ['<instance format="XCSP3" type="CSP">', "  <variables>"]
    lines += [f'    <var id="{name}"> {domain} </var>' for name, domain in domains.items()]
    lines += ["  </variables>", "  <constraints>", *(f"    {line}" for line in constraints)]
    return "\n".join([*lines, "  </constraints>", "</instance>", ""])


def _anything(name: str, values: Values) -> str:
    return f"<extension> <list> {name} </list> <supports> {' '.join(map(str, values))} </supports> </extension>"


def _domain(values: Values) -> str:
    runs = np.split(values, np.flatnonzero(np.diff(values) != 1) + 1)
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
