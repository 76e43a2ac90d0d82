"""How much of the tree a run between restarts has finished."""

WHOLE = 2**40


class Progress:
    def __init__(self):
        self.part, self.done, self.done_before = {0: WHOLE}, {}, 0

    def on_node(self, depth):
        self.done[depth] = 0

    def on_branch(self, depth, values):
        self.part[depth + 1] = (self.part[depth] - self.done[depth]) // values

    def on_value_done(self, depth):
        self.done[depth] += self.part[depth + 1]

    def is_worth_finishing(self, depth, cutoff):
        before, self.done_before = self.done_before, sum(self.done[above] for above in range(depth))
        return cutoff >= 500 and 64 * (self.done_before - before) >= WHOLE
