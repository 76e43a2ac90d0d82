"""The tables. Each is a function in a file of its own, and a line in `catalog.py`."""
