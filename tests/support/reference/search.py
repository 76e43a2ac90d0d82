"""Branching and restarts."""

from itertools import count

from tests.support.reference.last_conflict import LastConflict
from tests.support.reference.propagation import Propagation


class _Solved(Exception):
    pass


class _Restart(Exception):
    pass


def geometric():
    cutoff = 10
    while True:
        yield int(cutoff)
        cutoff *= 1.5


def luby():
    """In units of 100. The terms so far are repeated, and followed by the next power of two."""
    terms = []
    for power in count():
        following = [*terms, 2**power]
        yield from (100 * term for term in following)
        terms += following


class Reference(Propagation):
    def __init__(self, problem, config):
        super().__init__(problem, config)
        self.last_conflict = LastConflict(config.last_conflict)
        self.cutoffs = {"geometric": geometric, "luby": luby}[config.restart_policy]()
        self.status = self.solution = None

    def run(self):
        try:
            self.explore()
            self.status = "UNSAT"
        except _Solved:
            self.status, self.solution = "SAT", [min(domain) for domain in self.domains]
        return self

    def explore(self):
        if not all(self.domains):
            return
        for y in self.variables:
            self.wake(y)
        self.changed = list(self.variables)
        while self.fixpoint():
            self.backtracks_left = next(self.cutoffs)
            try:
                self.search(decisions=[], refuted=[])
                return
            except _Restart as restart:
                self.domains, self.assigned = self.root, set()
                self.counters["restart_count"] += 1
                self.last_conflict.clear()
                self.ordering.on_restart()
                if self.config.nogoods and not self.nogoods.learn(*restart.args):
                    return

    def search(self, decisions, refuted):
        """Returns once a consistent node has been searched in vain.

        `decisions` are the assignments above it that were a choice, latest first. `refuted` is the branch's nogoods.
        """
        two_way = self.config.branching == "2-way"
        while len(self.assigned) < len(self.variables):
            x = self.last_conflict.choose(self.assigned)
            if x is None:
                x = self.ordering.choose()
            before, values = list(self.domains), sorted(self.domains[x])
            if not self.assigned:
                self.root = before
            self.assigned.add(x)
            for a in values[:1] if two_way else values:
                branch = [(x, a), *decisions] if len(values) > 1 else decisions
                if self.assign(x, a):
                    self.search(branch, refuted)
                self.domains = list(before)
                if a != values[-1]:
                    refuted = [*refuted, branch]
            self.assigned.remove(x)
            self.last_conflict.on_given_up(x)
            refuting = two_way and len(values) > 1
            if self.config.restarts and self.assigned and (refuting or not two_way):
                self.backtracks_left -= 1
                if not self.backtracks_left:
                    raise _Restart(refuted)
            if not refuting or not self.refute(x, values[0]):
                return
        raise _Solved

    def assign(self, x, a):
        self.counters["nodes"] += 1
        if len(self.domains[x]) > 1:
            self.fix(x, a)
        else:
            self.wake(x)
        consistent = self.fixpoint()
        if not consistent:
            self.last_conflict.on_failed_assignment(x)
        return consistent

    def refute(self, x, a):
        self.counters["nodes"] += 1
        self.remove(x, a)
        return self.fixpoint()
