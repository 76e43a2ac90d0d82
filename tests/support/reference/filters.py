"""What each level makes of each kind of flat constraint, from the rules that docs/constraints.md names.

A filter is given a set for each place of the scope, and narrows those in place. `closure` repeats them.
"""

from fractions import Fraction
from itertools import permutations, product
from math import ceil, floor

from tests.support.reference import resources
from tests.support.reference.flat_meanings import holds, satisfying
from tests.support.reference.resources import keep


def supported(domains, rows):
    for place, domain in enumerate(domains):
        domain.intersection_update(row[place] for row in rows)


def gac(c, domains):
    supported(domains, satisfying(c, domains))


def hull(domain):
    return range(min(domain), max(domain) + 1)


def fixed_values(c, domains):
    for one, other in permutations(domains, 2):
        if len(one) == 1:
            other -= one.difference(getattr(c, "details", ()))


def sum_bounds(c, domains):
    terms = [[weight * a for a in domain] for domain, weight in zip(domains, c.coefficients, strict=True)]
    least, most = sum(map(min, terms)), sum(map(max, terms))
    for domain, weight, own in zip(domains, c.coefficients, terms, strict=True):
        domain &= {a for a in domain if c.low - most + max(own) <= weight * a <= c.high - least + min(own)}


def less(c, domains):
    gac(c, domains if len(domains[2]) == 1 else [set(domains[0]), set(domains[1]), domains[2]])


def equal(c, domains):
    x, y, b = domains
    gac(c, domains if min(map(len, domains)) == 1 else [set(hull(x)), set(hull(y)), b])


def intervals(c, domains):
    x, y, z = domains
    results = [a * b if c.details == "mul" else abs(a - b) for a, b in product(hull(x), hull(y))]
    keep(z, min(results), max(results))
    for one, other in ((x, y), (y, x)):
        if not all(domains):
            return
        if c.details == "dist":
            keep(one, min(other) - max(z), max(other) + max(z))
            one -= set(range(max(other) - min(z) + 1, min(other) + min(z)))
        elif 0 not in z & other:
            quotients = [Fraction(a, b) for a in (min(z), max(z)) for b in hull(other) if b]
            one -= set() if 0 in z else {0}
            keep(one, ceil(min(quotients, default=1)), floor(max(quotients, default=0)))


def extremum(c, domains):
    result, *terms = [{c.details[0] * a for a in domain} for domain in domains]
    least, greatest = min(result), max(result)
    keep(result, max(map(min, terms)), max(map(max, terms)))
    candidates = [term for term in terms if max(term) >= least]
    for term in terms:
        keep(term, least if len(candidates) == 1 and term is candidates[0] else min(term), greatest)
    for domain, kept in zip(domains, [result, *terms], strict=True):
        domain &= {c.details[0] * a for a in kept}


def channel(c, domains):
    n, m, second_at, first_start, second_start = c.details
    for i, j in product(range(n), range(m)):
        sides = [(domains[i], second_start + j), (domains[second_at + j], first_start + i)]
        for (x, a), (y, b) in (sides, sides[::-1])[: 1 + (n == m)]:
            y &= {b} if x == {a} else y
            x -= set() if b in y else {a}


def loads(c, domains):
    sizes, bins = c.details
    items, totals = list(zip(sizes, domains, strict=False)), domains[len(sizes) :]
    for value, total in zip(bins, totals, strict=True):
        sure, possible = sum(s for s, x in items if x == {value}), sum(s for s, x in items if value in x)
        keep(total, sure, possible)
        for size, x in items if total else ():
            if len(x) > 1 and value in x:
                x -= {value} if sure + size > max(total) else x - {value} if possible - size < min(total) else set()


def load_totals(c, domains, initial):
    """What the items could bring to all bins at the start."""
    sizes, bins = c.details
    items, totals = list(zip(sizes, initial, strict=False)), domains[len(sizes) :]
    least, most = sum(s for s, x in items if set(x) <= set(bins)), sum(s for s, x in items if set(x) & set(bins))
    lows, highs = list(map(min, totals)), list(map(max, totals))
    for total, low, high in zip(totals, lows, highs, strict=True):
        keep(total, least - sum(highs) + high, most - sum(lows) + low)


def flow(c, domains):
    n = len(c.details[0])
    limits = dict(zip(c.details[1], map(hull, domains[n:]), strict=True))
    supported(domains[:n], [row for row in product(*domains[:n]) if all(row.count(a) in limits[a] for a in limits)])


def taken_values(c, domains):
    *terms, total = domains
    taken = {a for x in terms if len(x) == 1 for a in x} | set(c.details)
    sure, candidates = len(taken) - len(c.details), [x for x in terms if x - taken]
    keep(total, sure, sure + len(candidates))
    for x in candidates if total else ():
        x &= taken if max(total) == sure else x - taken if min(total) == sure + len(candidates) else x


def enough_values(c, domains):
    *terms, total = domains
    counts = {row: len(set(row).difference(c.details)) for row in product(*terms)}
    supported(terms, [row for row, count in counts.items() if count >= min(total)])
    keep(total, 0, max(counts.values()))


def short_cycles(c, domains):
    nodes = dict(enumerate(domains, c.details[0]))
    needed = {node for node in nodes if node not in nodes[node]}
    if sum(nodes[node] != {node} for node in nodes) < 2 or (
        max(map(len, domains)) == 1 and not _is_circuit(c, domains)
    ):
        domains[0].clear()
    for start in needed:
        chain = [start]
        while len(nodes[chain[-1]]) == 1 and not nodes[chain[-1]] <= set(chain):
            chain += nodes[chain[-1]]
        if len(chain) > 1 and nodes[chain[-1]] == {start}:
            for node in set(nodes) - set(chain):
                nodes[node] &= {node}
        elif len(chain) > 1 and needed - set(chain):
            nodes[chain[-1]].discard(start)


def _is_circuit(c, domains):
    return holds(c, map(min, domains))


def connected(c, domains):
    nodes = dict(enumerate(domains, c.details[0]))
    reach = {node: {node, *nodes[node]} for node in nodes}
    for via, node in product(nodes, nodes):
        reach[node] |= reach[via] if via in reach[node] else set()
    component = {node: {other for other in reach[node] if node in reach[other]} for node in nodes}
    needed = {node for node in nodes if node not in nodes[node]}
    for node in nodes:
        nodes[node] &= component[node] if needed <= component[node] else {node}


def pairs_of_lists(c, domains):
    length = c.details[0]
    for one, other in permutations(range(0, len(domains), length), 2):
        gac(c, domains[one : one + length] + domains[other : other + length])


WEAK = {
    **{kind: [gac] for kind in ("table", "element", "member", "clause", "lex", "precedence", "count", "regular")},
    "all_different": [fixed_values],
    "sum": [sum_bounds],
    "less": [less],
    "equal": [equal],
    "arithmetic": [intervals],
    "extremum": [extremum],
    "channel": [channel],
    "cardinality": [loads, load_totals],
    "n_values": [taken_values],
    "bin_packing": [loads, load_totals],
    "circuit": [short_cycles],
    "cumulative": [resources.cumulative_time_table],
    "no_overlap": [resources.pairs],
    "different_lists": [pairs_of_lists],
}
ADDED_BY_STRONG = {
    **{kind: [gac] for kind in ("all_different", "sum", "equal", "arithmetic")},
    "cardinality": [flow],
    "n_values": [enough_values],
    "circuit": [connected],
    "cumulative": [resources.cumulative_edges],
    "no_overlap": [resources.axes],
}


def closure(constraints, initial, *, is_strong):
    """None stands for a wipe-out. Tables are only made GAC."""
    domains, size = [set(domain) for domain in initial], None
    while size != (size := sum(map(len, domains))):
        for c in constraints:
            for narrow in WEAK[c.kind] + ADDED_BY_STRONG.get(c.kind, []) * is_strong:
                narrow(c, [domains[x] for x in c.scope], *[[initial[x] for x in c.scope]] * (narrow is load_totals))
                if not all(domains):
                    return None
    return domains


def pairwise_closure(constraints, domains):
    """GAC, with every tuple of a table extending to every other table, by tuples that do so themselves."""
    rows = {c: satisfying(c, [domains[x] for x in c.scope]) for c in constraints}
    overlaps = [(c, d, [x for x in c.scope if x in d.scope]) for c, d in permutations(constraints, 2)]
    size = None
    while size != (size := sum(map(len, rows.values()))):
        for c, d, shared in overlaps:
            offered = {tuple(row[d.scope.index(x)] for x in shared) for row in rows[d]}
            rows[c] = [row for row in rows[c] if tuple(row[c.scope.index(x)] for x in shared) in offered]
    left = [set(domain) for domain in domains]
    for c in constraints:
        supported([left[x] for x in c.scope], rows[c])
    return left if all(left) else None
