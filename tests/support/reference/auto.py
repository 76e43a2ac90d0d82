"""Hauto."""

from collections import Counter

LEVELS = ("globals", "arcs")


class Auto:
    def __init__(self, state):
        self.state, self.sweeping, self.further_work = state, None, 0
        self.allowance = 0 if state.config.restarts else 100_000
        self.unswept = {level: list(state.variables) for level in LEVELS}  # at the root
        self.swept = {}  # (depth, level) -> the length of the trail after the branch's last sweep
        self.cost = {"globals": len(state.cliques.scopes), "arcs": len(state.supports)}
        self.account, self.subtree = Counter(), Counter()
        self.log = Counter()  # what has happened, for tests

    def levels(self):
        state = self.state
        return ["globals"] * bool(state.cliques.scopes) + ["arcs"] * any(state.common.values())

    def holds(self, c, before, after):
        return self.sweeping == "arcs"

    def holds_for_global(self, c, before, after):
        self.further_work += before // 4
        return self.sweeping == "globals"

    def may_hold(self, c, ahead):
        return self.sweeping == "arcs"

    def on_deletion(self):
        self.further_work += 8

    def on_strong_work(self, work):
        self.further_work += work

    def work(self):
        done = self.state.counters
        return done["revisions"] + 4 * done["strong_revisions"] + 20 * done["nodes"] + self.further_work

    def on_subtree(self, depth, start):
        self.subtree[depth] = (self.subtree[depth] + self.work() - start) // 2

    def has_allowance(self):
        return self.allowance + self.work() // 32 > 0

    def sweep(self, level, variables):
        """Returns whether the node is still consistent, and the work that it took."""
        state, self.sweeping, start = self.state, level, self.work()
        for x in variables:
            if level == "globals":
                state.cliques.wake(x)
            elif x not in state.assigned:
                state.wake(x)
        consistent, self.sweeping = state.fixpoint(), None
        return consistent, self.work() - start

    def at_root(self):
        for level in self.levels():
            while self.unswept[level] and self.has_allowance():
                consistent, cost = self.sweep(level, self.unswept[level][:8])
                del self.unswept[level][:8]
                self.allowance -= cost
                if not consistent:
                    return False
        self.log["root cut short"] += any(self.unswept[level] for level in self.levels())
        self.swept |= {(0, level): len(self.state.trail) for level in LEVELS}
        return True

    def after_assignment(self, mark):
        trail, depth = self.state.trail, len(self.state.assigned)
        self.swept |= {(depth, level): self.swept[depth - 1, level] for level in LEVELS}
        return len(trail) == mark or all(self.consider(level, depth) for level in self.levels())

    def consider(self, level, depth):
        trail, subtree = self.state.trail, self.subtree[depth]
        account = level, min(subtree.bit_length() - self.cost[level].bit_length(), 15)
        if not subtree:
            if level != "globals" or not self.has_allowance():
                return True
        elif min(subtree, self.account[account] + self.work() // 256) < self.cost[level]:
            self.log["declined", level] += 1
            return True
        consistent, cost = self.sweep(level, trail[self.swept[depth, level] :])
        self.swept[depth, level] = len(trail)
        if not subtree:
            self.allowance -= cost
            return consistent
        self.cost[level] = (7 * self.cost[level] + cost) // 8 + 1
        kept = min(self.account[account], 4 * subtree - self.work() // 256)
        self.account[account] = kept + (0 if consistent else subtree // 2) - cost
        self.log["survived" if consistent else "refuted", level] += 1
        return consistent
