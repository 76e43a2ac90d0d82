"""Heuristics, orderings, branching and restarts, and the trace that observes them."""
