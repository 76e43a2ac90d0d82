"""Writes a network as XCSP3, with every binary constraint but ≠ as a table."""

import re
from collections import defaultdict

import numpy as np

from solver._api.flat_views import larger_constraints, reach
from solver._model.rules import STAR, Values
from solver._network.flat_globals import FlatAllDifferent, FlatElement, FlatGlobal, FlatSum, FlatTable
from solver._network.network import Network

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9]*_?[0-9]+\Z")
# Other solvers find cliques of these. As tables, ACE 2.6 gives wrong solutions for quasigroups with filled cells.
_DIFFERENT = "<intension> ne(%0,%1) </intension>"


def written_names(network: Network) -> list[str]:
    """The variables' own names if all are plainly valid in XCSP3, and otherwise x0, x1, ... Auxiliary ones follow."""
    is_plain = all(map(_IDENTIFIER.match, network.names))
    names = list(network.names) if is_plain else [f"x{x}" for x in range(len(network.names))]
    prefix = "aux"
    while any(name.startswith(prefix) for name in names):
        prefix += "x"
    return names + [f"{prefix}{number}" for number in range(network._auxiliary + len(_shifted(network)))]


def _shifted(network: Network) -> list[tuple[int, int]]:
    """The indices that do not start at 0, with their starts. Each gets a twin: cosoco 2.6 ignores startIndex."""
    return sorted({(c.scope[0], c.start) for c in network._globals if isinstance(c, FlatElement) and c.start})


def as_xcsp3(network: Network) -> str:
    """The network as it is searched: unary constraints applied, one constraint for a pair, and symbols as numbers.

    Other solvers refuse an empty domain and a file without constraints, and leave out a variable that is in none. So
    such a variable gets a constraint that forbids nothing, and a network that is plainly false or empty a stand-in.
    """
    larger = [] if network._contradictory else list(larger_constraints(network))
    if network._contradictory or any(isinstance(c, FlatTable) and not len(c.tuples) for c in larger):
        scopes = "".join(f"<args> x{x} x{y} </args>" for x, y in ((0, 1), (0, 2), (1, 2)))
        return _instance({f"x{x}": "0 1" for x in range(3)}, [f"<group> {_DIFFERENT} {scopes} </group>"])
    if not network.names:
        return _instance({"x0": "0 1"}, [_anything("x0", np.arange(2))])
    names = written_names(network)
    domains = [_domain(values) for values in network._domains]
    lines = []
    for table, pairs in _groups(network).items():
        lines += ["<group>", f"  {table}", *(f"  <args> {names[x]} {names[y]} </args>" for x, y in pairs), "</group>"]
    count = len(network._domain_of)
    declared = {name: domains[d] for name, d in zip(names[:count], network._domain_of, strict=True)}
    twins = dict(zip(_shifted(network), names[count:], strict=True))
    for (x, start), twin in twins.items():
        declared[twin] = _domain(network._values(x) - start)
        supports = "".join(f"({a},{a - start})" for a in network._values(x).tolist())
        lines.append(f"<extension> <list> {names[x]} {twin} </list> <supports> {supports} </supports> </extension>")
    lines += _larger(network, larger, names, twins)
    constrained = np.append(network._pairs, np.array([x for c in larger for x in c.scope], np.int32))
    lines += [_anything(names[x], network._values(x)) for x in np.setdiff1d(np.arange(count), constrained)]
    return _instance(declared, lines)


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


def _larger(
    network: Network, constraints: list[FlatGlobal], names: list[str], twins: dict[tuple[int, int], str]
) -> list[str]:
    lines = []
    groups = defaultdict(list)
    for constraint in constraints:
        scope = [names[x] for x in constraint.scope]
        match constraint:
            case FlatTable():
                groups[id(constraint.tuples), constraint.supports].append((constraint, " ".join(scope)))
            case FlatAllDifferent():
                lines.append(f"<allDifferent> {' '.join(scope)} </allDifferent>")
            case FlatSum():
                coefficients = " ".join(map(str, constraint.coefficients))
                terms = f"<list> {' '.join(scope)} </list> <coeffs> {coefficients} </coeffs>"
                lines += [f"<sum> {terms} <condition> {c} </condition> </sum>" for c in _bounds(network, constraint)]
            case FlatElement():
                entries = f"<list> {' '.join(scope[2:])} </list>"
                index = twins.get((constraint.scope[0], constraint.start), scope[0])
                lines.append(f"<element> {entries} <index> {index} </index> <value> {scope[1]} </value> </element>")
    for group in groups.values():
        lines += ["<group>", f"  {_table(group[0][0])}", *(f"  <args> {args} </args>" for _, args in group), "</group>"]
    return lines


def _bounds(network: Network, linear: FlatSum) -> list[str]:
    """A range is given as two conditions, which every solver takes."""
    if linear.low == linear.high:
        return [f"(eq,{linear.low})"]
    least, most = reach(network, linear)
    return [f"(ge,{linear.low})"] * (linear.low > least) + [f"(le,{linear.high})"] * (linear.high < most)


def _table(table: FlatTable) -> str:
    tag = "supports" if table.supports else "conflicts"
    rows = "".join(f"({','.join(map(str, row))})" for row in table.tuples.tolist()).replace(str(STAR), "*")
    places = " ".join(f"%{place}" for place in range(len(table.scope)))
    return f"<extension> <list> {places} </list> <{tag}> {rows} </{tag}> </extension>"
