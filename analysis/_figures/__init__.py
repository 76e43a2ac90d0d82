"""The figures, as Altair charts. `catalog.py` says which a set of results gets."""
