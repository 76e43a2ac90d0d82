"""Domains, the queue, the fixpoint and the one search. It imports no technique, and reaches them by `hooks.py`."""
