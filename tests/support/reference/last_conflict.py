"""Last-conflict reasoning over a testing set of at most `room` variables."""


class LastConflict:
    def __init__(self, room):
        self.room = room
        self.clear()

    def clear(self):
        self.testing, self.candidate = [], None

    def on_failed_assignment(self, x):
        if self.room and not self.testing:
            self.testing = [x]

    def on_given_up(self, x):
        if 0 < len(self.testing) < self.room and x not in self.testing:
            self.candidate = x

    def choose(self, assigned):
        """None leaves the choice to the ordering."""
        for x in self.testing:
            if x not in assigned:
                return x
        x, self.candidate = self.candidate, None
        self.testing = [] if x is None else [*self.testing, x]
        return x
