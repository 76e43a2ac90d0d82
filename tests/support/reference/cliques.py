"""allDifferent on cliques of relations that imply ≠."""

from collections import Counter
from itertools import permutations


def cover(state):
    """Grow a clique from each edge that none covers yet, by degree."""
    differs = {arc for arc, supports in state.supports.items() if all(a not in supports[a] for a in supports)}
    by_degree = sorted(state.variables, key=lambda x: -sum((x, y) in differs for y in state.neighbours[x]))
    covered = set()
    for x, y in permutations(by_degree, 2):
        if (x, y) in differs and (x, y) not in covered:
            clique = [x, y]
            for z in by_degree:
                if all((member, z) in differs for member in clique):
                    clique.append(z)
            covered.update(permutations(clique, 2))
            yield clique


def scarce_part(clique, domains):
    clique = sorted(clique, key=lambda x: (len(domains[x]), x))
    for size in range(len(clique), 2, -1):
        if len(set().union(*(domains[x] for x in clique[:size]))) <= (2 * size if size >= 8 else size + 1):
            return tuple(sorted(clique[:size]))
    return None


def has_matching(domains):
    owner = {}

    def place(i, tried):
        for a in domains[i] - tried:
            if a not in tried:
                tried.add(a)
                if a not in owner or place(owner[a], tried):
                    owner[a] = i
                    return True
        return False

    return all(place(i, set()) for i in range(len(domains)))


class Cliques:
    def __init__(self, state):
        self.state = state
        parts = [scarce_part(clique, state.domains) for clique in cover(state)] if state.config.cliques else []
        self.scopes = list(dict.fromkeys(filter(None, parts)))
        self.of = [[scope for scope in self.scopes if x in scope] for x in state.variables]
        self.waiting = dict.fromkeys(self.scopes)  # an ordered set

    def wake(self, x, but=None):
        self.waiting.update({scope: None for scope in self.of[x] if scope != but})

    def propagate(self):
        """Until one prunes. Returns False if one fails."""
        while self.waiting and not self.state.changed:
            del self.waiting[scope := next(iter(self.waiting))]
            if not self.revise(scope):
                return False
        return True

    def revise(self, scope):
        state, c = self.state, self.state.constraint[scope]
        before = self.size(scope)
        after = weak = self.count(scope) and self.size(scope)
        is_strong = weak and state.heuristic.holds_for_global(c, before, weak)
        if is_strong:
            state.counters["strong_revisions"] += 1
            state.heuristic.on_strong_work(weak)
            state.consistency.on_strong_clique(scope)
        if is_strong or (weak and not state.assigned):
            after = self.match(scope) and self.size(scope)
        state.record(scope, before, weak, after)
        return after > 0

    def size(self, scope):
        return sum(len(self.state.domains[x]) for x in scope)

    def count(self, scope):
        domains, size = self.state.domains, None
        while size != (size := self.size(scope)):
            holders = Counter(a for x in scope for a in domains[x])
            if len(holders) != len(scope):
                return len(holders) > len(scope)
            for x in scope:
                needed = {a for a in domains[x] if holders[a] == 1}
                if len(needed) > 1:
                    return False
                self.keep(scope, x, needed or domains[x])
        return True

    def match(self, scope):
        domains = [self.state.domains[x] for x in scope]
        if not has_matching(domains):
            return False
        for i, x in enumerate(scope):
            self.keep(scope, x, {a for a in domains[i] if has_matching([*domains[:i], {a}, *domains[i + 1 :]])})
        return True

    def keep(self, scope, x, values):
        if values != self.state.domains[x]:
            self.state.narrow(x, values, by=scope)
