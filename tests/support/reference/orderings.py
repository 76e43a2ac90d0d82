"""The variable with the least |D| / wdeg, and the ways in which weights grow."""

from collections import Counter
from fractions import Fraction


def splitmix(word):
    word = (word + 0x9E3779B97F4A7C15) % 2**64
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
    return word ^ word >> 31


class Ddeg:
    def __init__(self, state):
        self.state = state
        self.weight = dict.fromkeys(state.supports, 1)  # (x, y) -> what their constraint counts for x
        self.own_weight = Counter()  # from cliques

    def choose(self):
        state, seed = self.state, self.state.config.seed
        draw = splitmix(splitmix(seed) ^ state.counters["restart_count"])

        def key(x):
            wdeg = self.own_weight[x] + sum(self.weight[x, y] for y in state.future_neighbours(x))
            return -Fraction(wdeg, len(state.domains[x])), splitmix(draw ^ x) ^ 2**63 if seed else x

        return min(set(state.variables) - state.assigned, key=key)

    def add(self, x, y, weight):
        self.weight[x, y] += weight
        self.weight[y, x] += weight

    def on_deletion(self, x, y):
        pass

    def on_wipeout(self, x, y):
        pass

    def on_failed_clique(self, x, unfixed):
        pass

    def on_restart(self):
        pass


class Wdeg(Ddeg):
    def on_wipeout(self, x, y):
        self.add(x, y, 1)

    def on_failed_clique(self, x, unfixed):
        self.own_weight[x] += 1


class Deletions(Ddeg):
    def on_deletion(self, x, y):
        self.add(x, y, 1)

    def on_failed_clique(self, x, unfixed):
        self.own_weight[x] += 1


class CaCd(Ddeg):
    ONE = 2**16

    def on_wipeout(self, x, y):
        sizes = {x: Fraction(1, 2), y: len(self.state.domains[y])}
        unassigned = {x, y} - self.state.assigned
        for one, other in ((x, y), (y, x)):
            if one in unassigned:
                self.weight[one, other] += self.ONE // (len(unassigned) * sizes[one])

    def on_failed_clique(self, x, unfixed):
        self.own_weight[x] += self.ONE // (unfixed * len(self.state.domains[x]))


class Chs(Ddeg):
    """A weight is 1 more than its moving average, which is in units of 1 / ONE."""

    ONE = 2**28

    def __init__(self, state):
        super().__init__(state)
        self.step, self.last_wipeout = 0.4, Counter()

    def on_wipeout(self, x, y):
        c, now = self.state.constraint[x, y], self.state.counters["wipeouts"]
        reward = self.ONE / (now - self.last_wipeout[c])
        self.add(x, y, int(self.step * (reward - (self.weight[x, y] - 1))))
        self.last_wipeout[c], self.step = now, max(0.06, self.step - 1e-6)

    def on_restart(self):
        self.step = 0.4
        for arc, weight in self.weight.items():
            age = self.state.counters["wipeouts"] - self.last_wipeout[self.state.constraint[arc]]
            self.weight[arc] = 1 + int((weight - 1) * 0.995**age)


ORDERINGS = {"dom/wdeg": Wdeg, "dom/ddeg": Ddeg, "deletions": Deletions, "ca.cd": CaCd, "CHS": Chs}
