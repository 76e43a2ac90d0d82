"""The search of docs/search.md in plain Python, with sets and a queue of arcs, and with no shortcut."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

NEVER = float("-inf")


@dataclass
class Activity:
    rev: int = 0
    dwo: float = NEVER
    deletion: float = NEVER
    strong_deletion: float = NEVER
    weight: int = 1


class _Solved(Exception):
    pass


class _Restart(Exception):
    pass


def splitmix(word):
    word = (word + 0x9E3779B97F4A7C15) % 2**64
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
    return word ^ word >> 31


class Reference:
    def __init__(self, problem, config):
        self.config = config
        self.domains = [set(domain) for domain in problem.domains]
        self.supports = problem.supports()
        self.neighbours = [sorted(y for v, y in self.supports if v == x) for x in range(len(self.domains))]
        self.activity = {frozenset(arc): Activity() for arc in self.supports}
        self.assigned = set()
        self.queue = {}  # an ordered set
        self.counters = Counter(nodes=0, revisions=0, strong_revisions=0, wipeouts=0, restart_count=0)
        self.events = []
        self.cutoff, self.backtracks = 10, 0

    def run(self):
        if not all(self.domains):
            return "UNSAT"
        for y in range(len(self.domains)):
            self.wake(y)
        if not self.propagate():
            return "UNSAT"
        root = list(self.domains)
        while True:
            try:
                self.search()
                return "UNSAT"
            except _Solved:
                return "SAT"
            except _Restart:
                self.domains, self.assigned = list(root), set()
                self.cutoff, self.backtracks = self.cutoff * 1.5, 0
                self.counters["restart_count"] += 1

    def search(self):
        if len(self.assigned) == len(self.domains):
            raise _Solved
        x = self.choose()
        before = list(self.domains)
        self.assigned.add(x)
        for a in sorted(before[x]):
            self.counters["nodes"] += 1
            self.domains[x] = {a}
            self.wake(x)
            if self.propagate():
                self.search()
            self.domains = list(before)
        self.assigned.remove(x)
        if self.assigned and self.config.restarts:
            self.backtracks += 1
            if self.backtracks >= int(self.cutoff):
                raise _Restart

    def choose(self):
        def key(x):
            wdeg = sum(self.activity[frozenset((x, y))].weight for y in self.neighbours[x] if y not in self.assigned)
            rank = splitmix(splitmix(splitmix(self.config.seed) ^ self.counters["restart_count"]) ^ x) ^ 2**63
            return -Fraction(wdeg, len(self.domains[x])), rank if self.config.seed else x

        return min(set(range(len(self.domains))) - self.assigned, key=key)

    def wake(self, y):
        self.queue.update({(x, y): None for x in self.neighbours[y] if x not in self.assigned})

    def propagate(self):
        while self.queue:
            x, y = next(iter(self.queue))
            del self.queue[x, y]
            c = self.activity[frozenset((x, y))]
            before = self.domains[x]
            after = weak = {a for a in before if self.supports[x, y][a] & self.domains[y]}
            if weak and self.holds(c, len(before), len(weak)):
                self.counters["strong_revisions"] += 1
                after = {a for a in weak if self.has_path_consistent_support(x, a, y)}
            self.counters["revisions"] += 1
            c.rev += 1
            if after != before:
                c.deletion = c.rev
                self.events.append((min(x, y), max(x, y), c.rev, not after))
            if after != weak:
                c.strong_deletion = c.rev
            if not after:
                c.dwo = c.strong_deletion = c.rev
                c.weight += 1
                self.counters["wipeouts"] += 1
                self.queue.clear()
                return False
            self.domains[x] = after
            if after != before:
                self.wake(x)
        return True

    def has_path_consistent_support(self, x, a, y):
        common = set(self.neighbours[x]) & set(self.neighbours[y])
        return any(
            all(self.supports[x, z][a] & self.supports[y, z][b] & self.domains[z] for z in common)
            for b in self.supports[x, y][a] & self.domains[y]
        )

    def holds(self, c, before, after):
        name = self.config.heuristic
        if name in ("AC", "maxRPC"):
            return name == "maxRPC"
        tests = {
            "1": c.rev - c.dwo <= self.config.l1,
            "2": c.rev - c.deletion <= self.config.l2,
            "3": c.rev - c.strong_deletion <= self.config.l3,
            "4": after < before and before - after >= self.config.p * before,
        }
        return (all if name.endswith("and") else any)(held for digit, held in tests.items() if digit in name)
