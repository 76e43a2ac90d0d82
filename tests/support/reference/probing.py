"""Singleton tests at the root."""


class Probing:
    def __init__(self, state):
        self.state, self.revisions = state, 0
        self.literals, self.tested, self.removed = self.rounds(), 0, 0

    def rounds(self):
        """Each ends with None."""
        state = self.state
        while True:
            waiting = list(state.variables)
            while waiting := [x for x in waiting if len(state.domains[x]) > 1]:
                waiting.remove(x := max(waiting, key=state.ordering.score))
                self.revisions += len(state.variables) // 4
                for a in sorted(state.domains[x]):
                    if a in state.domains[x] and len(state.domains[x]) > 1:
                        yield x, a
            self.revisions += len(state.variables) // 4
            yield None

    def remove_one(self):
        """Returns False if no test fails before the round or the share of the work is at its end."""
        state = self.state
        while 8 * self.revisions < state.counters["revisions"] and (literal := next(self.literals)):
            saved, start = state.save(), state.counters["revisions"]
            self.tested += 1
            state.assigned.add(literal[0])
            state.counters["nodes"] += 1
            state.fix(*literal)
            consistent = state.fixpoint()
            state.restore(saved)
            state.assigned.clear()
            self.revisions += state.counters["revisions"] - start
            if not consistent:
                self.removed += 1
                return state.remove(*literal)
        return False
