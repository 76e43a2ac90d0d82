"""Lays out a network's global constraints as arrays. Those that no run changes are made once."""

from itertools import chain
from typing import Any

import numpy as np

from solver._compiler.block import Block, shared
from solver._engine.inputs.prepare import Prepared, starts
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape
from solver._engine.propagators.global_constraints import Kind
from solver._engine.propagators.linear import MOST_CELLS
from solver._engine.propagators.table_layout import Tables
from solver._model.rules import ascending
from solver._network.flat_globals import Clique, FlatAllDifferent, FlatElement, FlatSum, FlatTable

_KINDS = {FlatTable: Kind.TABLE, FlatAllDifferent: Kind.ALL_DIFFERENT, FlatSum: Kind.SUM, FlatElement: Kind.ELEMENT}
_KINDS[Clique] = Kind.ALL_DIFFERENT
_CHANGED_BY_A_RUN = ("reversible", "live", "unfixed")
_SCRATCH = ("came_from", "came_by", "path", "open_nodes", "cursor", "entered", "low_link", "component")


def set_up(k: Block, request: Request) -> None:
    network = request.network
    if "globals" not in network.derived:
        network.derived["globals"] = _lay_out(network)
    fields, lengths, tables = network.derived["globals"]
    k.put(**fields | {name: fields[name].copy() for name in _CHANGED_BY_A_RUN})
    k.zeros(**lengths)
    if request.config.heuristic != "AC":
        links, projections = tables.links
        k.put(**_all_shared(links))
        k.zeros(projection_seen=projections)


def _lay_out(network: Prepared) -> tuple[dict[str, Any], dict[str, int], Tables]:
    constraints = network.source._globals
    arity = np.array([len(one.scope) for one in constraints])
    scope_at, kind = starts(arity), np.array([_KINDS[type(one)] for one in constraints], np.uint8)
    scope = np.fromiter(chain.from_iterable(one.scope for one in constraints), np.int32)
    fields: dict[str, Any] = {"kind": kind, "scope_at": scope_at, "scope": scope}
    fields["globals_of"] = np.repeat(np.arange(len(arity), dtype=np.int32), arity)[np.argsort(scope, kind="stable")]
    fields["globals_at"] = starts(np.bincount(scope, minlength=network.n))
    fields["unfixed"] = np.arange(len(scope), dtype=np.int32)
    fields |= {name: np.zeros(len(arity), np.int64) for name in ("sum_low", "sum_high", "first_index")}
    fields |= {name: np.zeros(len(scope), np.int64) for name in ("coefficient", "value_number_at")}
    fields["first_clique"] = sum(not isinstance(one, Clique) for one in constraints)
    fields["fits_a_word"] = np.zeros(len(arity), np.uint8)
    numbers = _ValueNumbers(network)
    for g, one in enumerate(constraints):
        if isinstance(one, FlatSum):
            fields["coefficient"][scope_at[g] : scope_at[g + 1]] = one.coefficients
            fields["sum_low"][g], fields["sum_high"][g] = one.low, one.high
        elif isinstance(one, FlatElement):
            fields["first_index"][g] = one.start
        elif isinstance(one, FlatAllDifferent):
            fields["value_number_at"][scope_at[g] : scope_at[g + 1]], fields["fits_a_word"][g] = numbers.of(one.scope)
    tables = Tables(network, scope_at, scope)
    fields |= tables.fields | {"value_number": np.concatenate(numbers.arrays).astype(np.int32)}
    fields["reversible"][fields["reversible_at"][:-1][kind == Kind.ALL_DIFFERENT]] = arity[kind == Kind.ALL_DIFFERENT]
    lengths = tables.lengths | dict.fromkeys(_SCRATCH, int(arity.max()) + 1)
    lengths |= {"matched": len(scope), "owner": numbers.most, "holder": numbers.most, "partial_sums": 2 * MOST_CELLS}
    lengths["saved"] = 3 * (tables.most_changes + len(scope))
    return _all_shared(fields), lengths, tables


def _all_shared(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: shared(value) if isinstance(value, np.ndarray) else value for name, value in fields.items()}


class _ValueNumbers:
    """Numbers the values of each allDifferent. Those over the same domains share their arrays."""

    def __init__(self, network: Prepared) -> None:
        self._source, self._is_one_universe = network.source, network.shape == Shape.DIFFERENT
        self.most = self._length = len(network.values) if self._is_one_universe else 0
        self.arrays = [np.arange(self.most)]
        self._known: dict[frozenset[int], tuple[dict[int, int], bool]] = {}

    def of(self, scope: tuple[int, ...]) -> tuple[list[int], bool]:
        """Where each variable's numbers start, and whether a shift turns each domain into a word of them."""
        if self._is_one_universe:
            return [0] * len(scope), True
        domains = self._source._domain_of[list(scope)].tolist()
        if (key := frozenset(domains)) not in self._known:
            union, places = ascending(np.concatenate([self._source._domains[d] for d in key])), {}
            self.most, fits = max(self.most, len(union)), len(union) <= 64
            for d in key:
                self.arrays.append(numbers := union.searchsorted(self._source._domains[d]))
                places[d], self._length = self._length, self._length + len(numbers)
                fits &= bool(numbers[-1] - numbers[0] < len(numbers))
            self._known[key] = places, fits
        places, fits = self._known[key]
        return [places[d] for d in domains], fits
