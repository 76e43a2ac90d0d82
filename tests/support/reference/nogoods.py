"""Nogoods from restarts: lists of literals (x, a) that cannot all hold.

The order of removals decides the order of the queue, and so the counters. Hence the watch lists: a nogood watches its
first two literals, and the latest watcher is visited first.
"""

from collections import defaultdict


class Nogoods:
    def __init__(self, state):
        self.state = state
        self.watchers = defaultdict(list)
        self.learnt = self.fired = 0

    def is_possible(self, x, a):
        return a in self.state.domains[x]

    def is_certain(self, x, a):
        return self.state.domains[x] == {a}

    def learn(self, refuted):
        """At the root. Returns False if that fails."""
        for nogood in map(list, refuted):
            self.learnt += 1
            if len(nogood) > 1:
                for literal in nogood[:2]:
                    self.watchers[literal].append(nogood)
            elif self.is_possible(*nogood[0]) and not self.state.remove(*nogood[0]):
                return False
        return True

    def propagate(self, changed):
        domains = self.state.domains
        return all(self.on_certain((x, *domains[x])) for x in changed if len(domains[x]) == 1)

    def on_certain(self, literal):
        consistent = True
        for nogood in reversed(self.watchers.pop(literal, [])):
            side = nogood.index(literal)
            other = nogood[1 - side]
            if consistent and self.is_possible(*other):
                spare = next((i for i in range(2, len(nogood)) if not self.is_certain(*nogood[i])), None)
                if spare is None:
                    self.fired += 1
                    consistent = self.state.remove(*other)
                else:
                    nogood[side], nogood[spare] = nogood[spare], literal
            self.watchers[nogood[side]].append(nogood)
        return consistent
