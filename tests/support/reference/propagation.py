"""The domains, the queue of arcs, and the revision of an arc."""

from collections import Counter
from dataclasses import dataclass

from tests.support.reference.auto import Auto
from tests.support.reference.cliques import Cliques
from tests.support.reference.consistencies import CONSISTENCIES
from tests.support.reference.heuristics import Paper
from tests.support.reference.nogoods import Nogoods
from tests.support.reference.orderings import ORDERINGS

NEVER = float("-inf")


@dataclass(eq=False)
class Constraint:
    rev: int = 0
    dwo: float = NEVER
    deletion: float = NEVER
    strong_deletion: float = NEVER


class Propagation:
    def __init__(self, problem, config):
        self.problem, self.config = problem, config
        self.variables = range(len(problem.domains))
        self.domains = [set(domain) for domain in problem.domains]
        self.supports = problem.supports()
        self.neighbours = [[] for _ in self.variables]
        for x, y in sorted(self.supports):
            self.neighbours[x].append(y)
        self.common = {(x, y): set(self.neighbours[x]) & set(self.neighbours[y]) for x, y in self.supports}
        self.constraint = {}
        for x, y in problem.allowed:
            self.constraint[x, y] = self.constraint[y, x] = Constraint()
        self.assigned = set()
        self.queue = {}  # an ordered set
        self.trail = []  # the variables that have changed on this branch
        self.changed = []  # what nogoods and cliques have yet to hear of: a variable, and any clique that changed it
        self.counters = Counter(nodes=0, revisions=0, strong_revisions=0, wipeouts=0, restart_count=0)
        self.events = []  # the fruitful revisions, as (the scope ascending, rev, is a wipe-out)
        self.is_colouring = problem.is_colouring()
        self.nogoods, self.cliques = Nogoods(self), Cliques(self)
        self.constraint |= {scope: Constraint() for scope in self.cliques.scopes}
        self.heuristic = Auto(self) if config.heuristic == "Hauto" else Paper(config)
        self.consistency = CONSISTENCIES[config.strong](self)
        self.ordering = ORDERINGS[config.ordering](self)

    def future_neighbours(self, y):
        return [x for x in self.neighbours[y] if x not in self.assigned]

    def wake(self, y):
        self.queue.update({(x, y): None for x in self.future_neighbours(y)})

    def narrow(self, x, values, rewritten=None, by=None):
        """A domain of over 64 values changes once for each run of 64 that is rewritten. That orders the watch lists."""
        rewritten = rewritten or self.domains[x] - values
        declared = self.problem.domains[x]
        self.trail.append(x)
        self.changed += [(x, by)] * (len({declared.index(a) // 64 for a in rewritten}) if len(declared) > 64 else 1)
        self.domains[x] = values
        self.wake(x)
        self.consistency.on_narrowed(x)

    def fix(self, x, a):
        self.narrow(x, {a}, rewritten=self.domains[x])

    def remove(self, x, a):
        """Returns False if a is the last value."""
        if self.domains[x] == {a}:
            return False
        self.narrow(x, self.domains[x] - {a})
        return True

    def fixpoint(self):
        consistent = self.propagate()
        if not consistent:
            self.queue.clear()
            self.changed.clear()
            self.cliques.waiting.clear()
            self.consistency.on_failure()
        return consistent

    def propagate(self):
        """Arcs first, then nogoods and cliques, and singleton tests only when those have nothing to do."""
        while True:
            while self.queue:
                if not all(self.revise(x, y) for x, y in self.consistency.take()):
                    return False
            changed, self.changed = self.changed, []
            if not self.nogoods.propagate([x for x, _ in changed]):
                self.counters["wipeouts"] += 1
                return False
            for x, by in changed:
                self.cliques.wake(x, but=by)
            if not self.cliques.propagate():
                return False
            if not self.changed:
                self.consistency.when_idle()
            if not self.changed:
                return True

    def revise(self, x, y):
        c, before = self.constraint[x, y], self.domains[x]
        after = weak = self.weak_pass(self.domains, x, y)
        if weak and self.heuristic.holds(c, len(before), len(weak)):
            self.counters["strong_revisions"] += 1
            after = self.consistency.strong_pass(x, y, weak)
        self.record((x, y), len(before), len(weak), len(after))
        if after and after != before:
            self.narrow(x, after)
        return bool(after)

    def record(self, scope, before, weak, after):
        c = self.constraint[scope]
        self.counters["revisions"] += 1
        c.rev += 1
        if after == before:
            return
        c.deletion = c.rev
        if after != weak:
            c.strong_deletion = c.rev
        self.events.append((tuple(sorted(scope)), c.rev, not after))
        self.heuristic.on_deletion()
        self.ordering.on_deletion(scope)
        if not after:
            c.dwo = c.strong_deletion = c.rev
            self.counters["wipeouts"] += 1
            self.ordering.on_wipeout(scope)

    def weak_pass(self, domains, x, y):
        supports, others = self.supports[x, y], domains[y]
        return {a for a in domains[x] if not supports[a].isdisjoint(others)}
