"""When a revision goes on to the strong pass."""

from collections import Counter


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

    def may_hold(self, c, ahead):
        """H4 cannot be foreseen and is left out. A conjunction is judged by its rarest event alone."""
        timers = self.timers(c, ahead)
        return self.name == "maxRPC" or (timers[0] if self.name.endswith("and") else any(timers))

    def on_revised(self, c, before, weak, after):
        pass

    def on_late_deletion(self, c):
        pass

    def on_strong_work(self, work):
        pass

    def after_node(self):
        pass


class Auto:
    """Hauto. The kernel skips some strong passes where every relation is ≠, so there it counts less work than this."""

    def __init__(self):
        self.span, self.rest = 64, 4
        self.spans = [self.span]  # all that it has taken
        self.strong_for = Counter()  # each constraint's revisions to come; it stands still unless the level is adaptive
        self.stretch = Counter()

    @property
    def level(self):
        return "weak" if self.span < 4 else "strong" if self.span > 4096 else "adaptive"

    def holds(self, c, before, after):
        return self.may_hold(c, 0)

    def may_hold(self, c, ahead):
        return self.strong_for[c] > ahead if self.level == "adaptive" else self.level == "strong"

    def on_revised(self, c, before, weak, after):
        self.stretch["weak work"] += 1
        if after < before:
            self.stretch["strong gain" if after < weak else "weak gain"] += 1
        if self.level == "adaptive":
            self.strong_for[c] = max(self.strong_for[c] - 1, self.span if after < weak or not after else 0)

    def on_late_deletion(self, c):
        self.stretch["strong gain"] += 1
        if self.level == "adaptive":
            self.strong_for[c] = max(self.strong_for[c], self.span)

    def on_strong_work(self, work):
        self.stretch["strong work"] += work

    def after_node(self):
        done = self.stretch
        if done["weak work"] + done["strong work"] < 20_000 * (self.rest if self.level == "weak" else 1):
            return
        if self.level == "weak":
            self.span, self.rest = 16, min(2 * self.rest, 256)
        elif done["strong gain"] * done["weak work"] > 8 / 3 * done["weak gain"] * done["strong work"]:
            self.span, self.rest = min(2 * self.span, 8192), max(1, self.rest - 1)
        else:
            self.span //= 2
        self.spans.append(self.span)
        self.stretch = Counter()
