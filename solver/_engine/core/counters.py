"""What a search reports."""

from solver._compiler.language import State


class Counters(State):
    nodes: int
    revisions: int
    strong_revisions: int
    wipeouts: int
    restart_count: int
