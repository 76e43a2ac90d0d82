"""What the strong pass does."""

from itertools import takewhile


class LightMaxRpc:
    def __init__(self, state):
        self.state = state

    def take(self):
        """The next arcs to revise, off the queue."""
        arc = next(iter(self.state.queue))
        del self.state.queue[arc]
        return [arc]

    def strong_pass(self, x, y, values):
        self.count_work(x, y)
        return {a for a in values if self.has_path_consistent_support(x, a, y)}

    def count_work(self, x, y):
        if (common := self.state.common[x, y]) and not self.state.is_colouring:
            self.state.heuristic.on_strong_work(6 + len(common))

    def has_path_consistent_support(self, x, a, y):
        supports, domains = self.state.supports, self.state.domains
        return any(
            all(supports[x, z][a] & supports[y, z][b] & domains[z] for z in self.state.common[x, y])
            for b in supports[x, y][a] & domains[y]
        )

    def on_strong_clique(self, scope):
        pass

    def on_narrowed(self, x):
        pass

    def when_idle(self):
        pass

    def on_failure(self):
        pass


class FullMaxRpc(LightMaxRpc):
    """Only here can y be woken amid its own arcs, so only here does it show that the kernel takes them together."""

    def __init__(self, state):
        super().__init__(state)
        self.counted_ahead = set()

    def take(self):
        """All of y's arcs leave the queue at once, and their `rev` counts as raised for 64 neighbours at a time."""
        state = self.state
        _, y = next(iter(state.queue))
        arcs = list(takewhile(lambda arc: arc[1] == y, state.queue))
        for arc in arcs:
            del state.queue[arc]
        for start in range(0, len(state.neighbours[y]), 64):
            waiting = [x for x in state.neighbours[y][start : start + 64] if (x, y) in arcs]
            while waiting:
                x = waiting.pop(0)
                self.counted_ahead = {state.constraint[z, y] for z in waiting}
                yield x, y

    def on_narrowed(self, z):
        state = self.state
        for y in state.future_neighbours(z):
            constraints = (state.constraint[x, y] for x in state.neighbours[y])
            if state.common[y, z] and any(state.heuristic.may_hold(c, c in self.counted_ahead) for c in constraints):
                state.wake(y)

    def on_failure(self):
        self.counted_ahead = set()


class RestrictedRpc(LightMaxRpc):
    def strong_pass(self, x, y, values):
        state = self.state
        examined = {a for a in values if len(state.supports[x, y][a] & state.domains[y]) == 1}
        if examined or max(map(len, state.problem.domains)) > 64:
            self.count_work(x, y)
        return values - {a for a in examined if not self.has_path_consistent_support(x, a, y)}


class Nsac(LightMaxRpc):
    def __init__(self, state):
        super().__init__(state)
        self.listed = {}  # a stack of variables, each with the constraint that listed it last

    def strong_pass(self, x, y, values):
        if self.state.common[x, y]:
            self.listed[x] = self.state.constraint[x, y]
        return values

    def on_strong_clique(self, scope):
        self.listed.update({x: self.state.constraint[scope] for x in scope if len(self.state.domains[x]) > 1})

    def when_idle(self):
        """Remove one value at most."""
        state = self.state
        while self.listed:
            x, c = next(reversed(self.listed.items()))
            for a in sorted(state.domains[x]) if len(state.domains[x]) > 1 else ():
                if not self.survives(x, a):
                    state.remove(x, a)
                    c.deletion = c.strong_deletion = c.rev
                    return
            del self.listed[x]

    def survives(self, x, a):
        state = self.state
        domains, queue, scope = list(state.domains), [x], {x, *state.neighbours[x]} - state.assigned
        domains[x] = {a}
        while queue:
            y = queue.pop(0)
            for place, z in enumerate(state.neighbours[y]):
                if place % 64 == 0:
                    state.heuristic.on_strong_work(min(64, len(state.neighbours[y]) - place))
                if z in scope and (left := state.weak_pass(domains, z, y)) != domains[z]:
                    if not left:
                        return False
                    domains[z] = left
                    if z not in queue:
                        queue.append(z)
        return True

    def on_failure(self):
        self.listed.clear()


CONSISTENCIES = {"light-maxRPC": LightMaxRpc, "full-maxRPC": FullMaxRpc, "rRPC": RestrictedRpc, "NSAC": Nsac}
