"""Branching and restarts."""

from itertools import count

from tests.support.reference.last_conflict import LastConflict
from tests.support.reference.probing import Probing
from tests.support.reference.progress import Progress
from tests.support.reference.propagation import Propagation

FIRST_CUTOFF, LUBY_UNIT = 10, 100


class _Solved(Exception):
    pass


class _Restart(Exception):
    pass


def geometric():
    cutoff = FIRST_CUTOFF
    while True:
        yield int(cutoff)
        cutoff *= 1.5


def luby():
    """The terms so far are repeated, and followed by the next power of two."""
    terms = []
    for power in count():
        following = [*terms, 2**power]
        yield from (LUBY_UNIT * term for term in following)
        terms += following


class Reference(Propagation):
    def __init__(self, problem, config):
        super().__init__(problem, config)
        self.last_conflict = LastConflict(config.last_conflict)
        self.cutoffs = {"geometric": geometric, "luby": luby, "progress": geometric}[config.restart_policy]()
        self.probing, self.skipped_restarts = Probing(self), 0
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
        while self.settle_root():
            self.backtracks_left = self.cutoff = next(self.cutoffs)
            self.progress = Progress()
            try:
                self.search(decisions=[], refuted=[])
                return
            except _Restart as restart:
                self.restore(self.root)
                self.assigned = set()
                self.counters["restart_count"] += 1
                self.last_conflict.clear()
                self.ordering.on_restart()
                if self.config.nogoods and not self.nogoods.learn(*restart.args):
                    return

    def save(self):
        return list(self.domains), len(self.trail)

    def restore(self, saved):
        self.domains = list(saved[0])
        del self.trail[saved[1] :]

    def settle_root(self):
        while self.fixpoint() and self.heuristic.at_root():
            if not (self.config.probing and self.counters["restart_count"] and self.probing.remove_one()):
                return True
        return False

    def search(self, decisions, refuted):
        """Returns once a consistent node has been searched in vain.

        `decisions` are the assignments above it that were a choice, latest first. `refuted` is the branch's nogoods.
        """
        two_way, depth = self.config.branching == "2-way", len(self.assigned)
        self.progress.on_node(depth)
        while len(self.assigned) < len(self.variables):
            x = self.last_conflict.choose(self.assigned)
            if x is None:
                x = self.ordering.choose()
            before, values = self.save(), sorted(self.domains[x])
            self.progress.on_branch(depth, len(values))
            if not self.assigned:
                self.root = before
            self.assigned.add(x)
            for a in values[:1] if two_way else values:
                branch = [(x, a), *decisions] if len(values) > 1 else decisions
                if self.assign(x, a):
                    start = self.heuristic.work()
                    try:
                        self.search(branch, refuted)
                    finally:
                        self.heuristic.on_subtree(depth + 1, start)
                self.restore(before)
                if a != values[-1]:
                    self.progress.on_value_done(depth)
                    refuted = [*refuted, branch]
            self.assigned.remove(x)
            self.last_conflict.on_given_up(x)
            refuting = two_way and len(values) > 1
            if self.config.restarts and self.assigned and (refuting or not two_way):
                self.count_backtrack(refuted)
            if not refuting or not self.refute(x, values[0]):
                return
        raise _Solved

    def count_backtrack(self, refuted):
        self.backtracks_left -= 1
        if self.backtracks_left:
            return
        may_skip = self.config.restart_policy == "progress"
        if not (may_skip and self.progress.is_worth_finishing(len(self.assigned), self.cutoff)):
            raise _Restart(refuted)
        self.backtracks_left = self.cutoff = next(self.cutoffs)
        self.skipped_restarts += 1

    def assign(self, x, a):
        self.counters["nodes"] += 1
        mark = len(self.trail)
        if len(self.domains[x]) > 1:
            self.fix(x, a)
        else:
            self.wake(x)
        consistent = self.fixpoint() and self.heuristic.after_assignment(mark)
        if not consistent:
            self.last_conflict.on_failed_assignment(x)
        return consistent

    def refute(self, x, a):
        self.counters["nodes"] += 1
        self.remove(x, a)
        return self.fixpoint() if self.assigned else self.settle_root()
