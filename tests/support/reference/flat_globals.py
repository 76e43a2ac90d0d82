"""What each level makes of the four propagated constraints, from the definitions. None stands for a wipe-out."""

from itertools import permutations, product

from solver._model.rules import STAR
from solver._network.flat_globals import FlatAllDifferent, FlatElement, FlatSum, FlatTable


def satisfying(c, domains):
    rows = product(*(domains[x] for x in c.scope))
    match c:
        case FlatTable():
            listed = set()
            for row in c.tuples.tolist():
                listed.update(product(*(domains[x] if a == STAR else [a] for x, a in zip(c.scope, row, strict=True))))
            return [row for row in rows if (row in listed) == c.supports]
        case FlatAllDifferent():
            return [row for row in rows if len(set(row)) == len(row)]
        case FlatSum():
            return [row for row in rows if c.low <= sum(map(int.__mul__, c.coefficients, row)) <= c.high]
        case FlatElement():
            return [row for row in rows if row[1] == row[2 + row[0] - c.start]]


def projected(c, rows):
    return {x: {row[place] for row in rows} for place, x in enumerate(c.scope)}


def gac(c, domains):
    return projected(c, satisfying(c, domains))


def weak(c, domains):
    if isinstance(c, FlatAllDifferent):
        return {
            x: domains[x].difference(*(domains[y] for y in c.scope if y != x and len(domains[y]) == 1)) for x in c.scope
        }
    return bounds(c, domains) if isinstance(c, FlatSum) else gac(c, domains)


def bounds(c, domains):
    terms = {x: {a: weight * a for a in domains[x]} for x, weight in zip(c.scope, c.coefficients, strict=True)}
    kept = {}
    for x in c.scope:
        least, most = (sum(end(terms[y].values()) for y in c.scope if y != x) for end in (min, max))
        kept[x] = {a for a, term in terms[x].items() if term + least <= c.high and term + most >= c.low}
    return kept


def closure(constraints, domains, revise):
    domains, before = [set(domain) for domain in domains], None
    while domains != before:
        before = list(domains)
        for c in constraints:
            for x, kept in revise(c, domains).items():
                domains[x] = kept
            if not all(domains):
                return None
    return domains


def pairwise_closure(constraints, domains):
    """GAC, with every tuple of a table extending to every other table, by tuples that do so themselves."""
    rows = {c: satisfying(c, domains) for c in constraints}
    overlaps = [
        (c, d, [x for x in c.scope if x in d.scope])
        for c, d in permutations(constraints, 2)
        if set(c.scope) & set(d.scope)
    ]
    size = None
    while size != (size := sum(map(len, rows.values()))):
        for c, d, shared in overlaps:
            for part in [shared] if isinstance(c, FlatTable) and isinstance(d, FlatTable) else [[x] for x in shared]:
                offered = {tuple(row[d.scope.index(x)] for x in part) for row in rows[d]}
                rows[c] = [row for row in rows[c] if tuple(row[c.scope.index(x)] for x in part) in offered]
    return closure(constraints, domains, lambda c, _: projected(c, rows[c]))
