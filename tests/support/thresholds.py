"""Sizes at which the solver takes another way, and values that make small models take it."""

FLATTENING = {
    "_flatten.comparing._MOST_TUPLES_NUMBERED": 1,
    "_flatten.element._FEW_CELLS": 0,
    "_flatten.element._MOST_CELLS": 0,
    "_flatten.element._SHORT": 0,
    "_flatten.extension._EXPANDED": 8,
    "_flatten.extension._LEAST_KEYED": 1,
    "_flatten.extension._NARROW": 1,
    "_flatten.flattener.MOST_LISTED": 2,
    "_flatten.intension._SMALL": 0,
    "_flatten.linear.FEW": 1,
    "_flatten.pairs.FEW": 1,
    "_flatten.pairs._MOST": 0,
    "_flatten.terms._EXACT": 0,
    "_engine.propagators.kinds.bin_packing._MOST_BINS": 2,
    "_engine.propagators.kinds.no_overlap.MOST_ORDERED": 0,
}
BITS = {
    "_engine.inputs.domain_layout.FEW_VALUES": 2,
    "_engine.inputs.constraint_layout.MOST_BITS": 2,
    "_engine.propagators.value_numbers.MOST_BITS": 2,
    "_engine.propagators.kinds.n_values.MOST_BITS": 2,
}


def _set(monkeypatch, thresholds):
    for name, value in thresholds.items():
        monkeypatch.setattr(f"solver.{name}", value)


def flatten_as_if_large(monkeypatch):
    _set(monkeypatch, FLATTENING)


def search_as_if_wide(monkeypatch):
    """A range of three values or more has no bits unless it must, and is split."""
    _set(monkeypatch, BITS)
