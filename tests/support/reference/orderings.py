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
        self.weight = dict.fromkeys(state.constraint, 1)  # (x, y) -> what their constraint counts for x; or a clique's

    def choose(self):
        state, seed = self.state, self.state.config.seed
        draw = splitmix(splitmix(seed) ^ state.counters["restart_count"])

        def key(x):
            return -self.score(x), splitmix(draw ^ x) ^ 2**63 if seed else x

        return min(set(state.variables) - state.assigned, key=key)

    def score(self, x):
        state = self.state
        scopes = [(x, y) for y in state.future_neighbours(x)]
        scopes += [scope for scope in state.cliques.of[x] if len(set(scope) - state.assigned) > 1]
        return Fraction(sum(self.weight[scope] for scope in scopes), len(state.domains[x]))

    def add(self, scope, weight):
        self.weight[scope] += weight
        if len(scope) == 2:
            self.weight[scope[::-1]] += weight

    def on_deletion(self, scope):
        pass

    def on_wipeout(self, scope):
        pass

    def on_restart(self):
        pass


class Wdeg(Ddeg):
    def on_wipeout(self, scope):
        self.add(scope, 1)


class Deletions(Ddeg):
    def on_deletion(self, scope):
        self.add(scope, 1)


class CaCd(Ddeg):
    ONE = 2**16

    def on_wipeout(self, scope):
        unassigned = set(scope) - self.state.assigned
        if len(scope) > 2:
            self.add(scope, 2 * self.ONE // max(1, len(unassigned)))
            return
        x, y = scope
        sizes = {x: Fraction(1, 2), y: len(self.state.domains[y])}
        for one, other in ((x, y), (y, x)):
            if one in unassigned:
                self.weight[one, other] += self.ONE // (len(unassigned) * sizes[one])


class Chs(Ddeg):
    """A weight is 1 more than its moving average, which is in units of 1 / ONE."""

    ONE = 2**28

    def __init__(self, state):
        super().__init__(state)
        self.step, self.last_wipeout = 0.4, Counter()

    def on_wipeout(self, scope):
        c, now = self.state.constraint[scope], self.state.counters["wipeouts"]
        reward = self.ONE / (now - self.last_wipeout[c])
        self.add(scope, int(self.step * (reward - (self.weight[scope] - 1))))
        self.last_wipeout[c], self.step = now, max(0.06, self.step - 1e-6)

    def on_restart(self):
        self.step = 0.4
        for arc, weight in self.weight.items():
            age = self.state.counters["wipeouts"] - self.last_wipeout[self.state.constraint[arc]]
            self.weight[arc] = 1 + int((weight - 1) * 0.995**age)


ORDERINGS = {"dom/wdeg": Wdeg, "dom/ddeg": Ddeg, "deletions": Deletions, "ca.cd": CaCd, "CHS": Chs}
