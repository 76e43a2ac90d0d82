"""When a revision goes on to the strong pass."""


class Paper:
    """AC, maxRPC, H1 to H4 and their combinations."""

    def __init__(self, config):
        self.config, self.name = config, config.heuristic

    def timers(self, c, ahead=0):
        """Those of H1 to H3 that are in use, the rarest event first, `ahead` revisions from now."""
        rev, config = c.rev + ahead, self.config
        tests = {
            "1": rev - c.dwo <= config.l1,
            "3": rev - c.strong_deletion <= config.l3,
            "2": rev - c.deletion <= config.l2,
        }
        return [held for digit, held in tests.items() if digit in self.name]

    def holds(self, c, before, after):
        if self.name in ("AC", "maxRPC"):
            return self.name == "maxRPC"
        tests = self.timers(c)
        if "4" in self.name:
            tests.append(after < before and before - after >= self.config.p * before)
        return all(tests) if self.name.endswith("and") else any(tests)

    holds_for_global = holds

    def may_hold(self, c, ahead):
        """H4 cannot be foreseen and is left out. A conjunction is judged by its rarest event alone."""
        timers = self.timers(c, ahead)
        return self.name == "maxRPC" or (timers[0] if self.name.endswith("and") else any(timers))

    def on_deletion(self):
        pass

    def on_strong_work(self, work):
        pass

    def at_root(self):
        """Any further propagation. Returns False if that fails."""
        return True

    def after_assignment(self, mark):
        return True

    def on_subtree(self, depth, start):
        pass

    def work(self):
        return 0
