"""Lays out a network as the arrays that no run changes. They are made once, and shared by all its runs."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver._compiler.block import Block, shared
from solver._engine.inputs import domain_layout
from solver._engine.inputs.constraint_layout import ConstraintLayout, lay_out_constraints
from solver._engine.inputs.domain_layout import DomainLayout, Ints, full_words, starts
from solver._engine.inputs.row_summaries import RowSummaries
from solver._engine.inputs.shapes import LANE_BITS, Shape, shape_of
from solver._engine.techniques import KERNEL
from solver._errors import UnsupportedError
from solver._network.flat_globals import FlatGlobal, FlatPair
from solver._network.network import Network, Relation

_RESIDUES = 2**25  # past this many, arcs share residues, which are only hints


@dataclass
class Prepared:
    block: Block
    shape: Shape
    domains: DomainLayout
    global_layout: ConstraintLayout | None
    slots: Ints  # [word] the slots that exist
    source: Network
    residue_count: int = 0
    derived: dict[str, Any] = field(default_factory=dict)  # what techniques keep for the next run

    @property
    def is_mixed(self) -> bool:
        return self.source._is_mixed

    @property
    def n(self) -> int:
        return len(self.domains.sizes)

    @property
    def depths(self) -> int:
        """More than the decisions on any branch. A split at least halves the span of a domain."""
        if not self.is_mixed:
            return self.n + 1
        return int(np.frexp(self.domains.high - self.domains.low)[1].sum()) + self.n + 1

    @property
    def constraints(self) -> int:
        return self.source.constraint_count

    @property
    def arcs(self) -> int:
        return len(self.block.arrays["target"])

    @property
    def degrees(self) -> Ints:
        return np.diff(self.block.arrays["arcs_at"]).astype(np.int64)

    @property
    def literals_at(self) -> Ints:
        """Where each variable starts in an array with an entry for each of its bits."""
        if self.shape == Shape.DIFFERENT:
            return starts(np.full(self.n, len(self.block.arrays["values"])))
        return starts(self.domains.sizes * (self.block.arrays["width"] > 0) if self.is_mixed else self.domains.sizes)

    @property
    def nbytes(self) -> int:
        of_runs = self.global_layout.initial.values() if self.global_layout else ()
        return sum(array.nbytes for array in (*self.block.arrays.values(), *of_runs))


def prepare(network: Network) -> Prepared:
    if "engine" not in network._prepared:
        network._prepared["engine"] = _prepare(network)
    prepared: Prepared = network._prepared["engine"]
    return prepared


def _prepare(network: Network) -> Prepared:
    block, shape = Block(KERNEL), shape_of(network)
    arcs, numbers, constraints = _arcs_and_globals(network)
    laid_out = lay_out_constraints(network, constraints, shape) if constraints or network._is_mixed else None
    if laid_out and network._is_mixed:
        laid_out.with_holes[arcs._pairs] = True
        domains = domain_layout.of_mixed(network, laid_out.with_holes)
    else:
        domains = domain_layout.of_binary(network, shape)
    widest = int((domains.sizes[arcs._pairs] if network._is_mixed else domains.sizes).max(initial=1))
    block.put(widest=widest, **domains.fields)
    order, slot = _lay_out_graph(arcs, block)
    block.put(constraint=numbers[order // 2])
    if shape != Shape.DIFFERENT:
        _lay_out_tables(arcs, block, shape, order)
    slots = shared(full_words(np.diff(block.arrays["arcs_at"])))
    prepared = Prepared(block, shape, domains, laid_out, slots, replace(network, _prepared={}))
    if shape == Shape.WIDE:
        residues_at = starts(domains.sizes[block.arrays["target"]])
        block.put(residues_at=residues_at % _RESIDUES)
        prepared.residue_count = min(int(residues_at[-1]), _RESIDUES + widest)
    elif shape != Shape.DIFFERENT:
        block.put(can_prune=_can_prune(block.arrays["conflicts"], slot, len(prepared.slots), widest), sizes=widest + 1)
    if laid_out:
        block.put(**laid_out.fields)
        _add_global_arcs(prepared, numbers[len(arcs._pairs) :])
    return prepared


def _arcs_and_globals(network: Network) -> tuple[Network, Ints, list[FlatGlobal]]:
    """In a mixed network, a binary constraint on a domain of several words gets a propagator, so that arcs stay narrow.

    Gives a network of the arcs alone, the numbers of its constraints and then of the others, and those others.
    """
    numbers = np.arange(network.constraint_count)
    if not network._is_mixed:
        return network, numbers, list(network._globals)
    is_wide = (network._sizes()[network._pairs] > 64).any(axis=1)
    used, relation_of = np.unique(network._relation_of[~is_wide], return_inverse=True)
    relations = [network._relations[number] for number in used]
    arcs = replace(
        network, _pairs=network._pairs[~is_wide], _relations=relations, _relation_of=relation_of.astype(np.int32)
    )
    wide = zip(network._pairs[is_wide].tolist(), network._relation_of[is_wide].tolist(), strict=True)
    numbers[: len(network._pairs)] = np.argsort(is_wide, kind="stable")
    return arcs, numbers, [*(FlatPair(tuple(pair), number) for pair, number in wide), *network._globals]


def _add_global_arcs(prepared: Prepared, numbers: Ints) -> None:
    """Each global constraint gets one more arc, its own twin, with a slot in words that belong to no variable."""
    arrays, g = prepared.block.arrays, np.arange(len(numbers))
    further: dict[str, Any] = {
        "target": arrays["members"][arrays["members_at"][:-1]],
        "twin": prepared.arcs + g,
        "twin_slot": 64 * len(prepared.slots) + g,
        "constraint": numbers,
    }
    prepared.block.put(global_count=len(g), **{name: np.append(arrays[name], more) for name, more in further.items()})
    prepared.slots = shared(np.append(prepared.slots, full_words(np.array([len(g)]))))


def _lay_out_graph(network: Network, block: Block) -> tuple[Ints, Ints]:
    """Sort the arcs into slots. Before that, arc 2c prunes c's second variable and 2c + 1 its first."""
    n = len(network._domain_of)
    source, target = network._pairs.ravel(), network._pairs[:, ::-1].ravel()
    order = np.argsort(source.astype(np.int64) << 32 | target)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    degree = np.bincount(source, minlength=n)
    arcs_at, words_at = starts(degree), starts((degree + 63) // 64)
    slot = np.arange(len(order)) + (64 * words_at - arcs_at)[source[order]]
    twin = place[order ^ 1]
    block.put(n=n, arcs_at=arcs_at, words_at=words_at, target=target[order], twin=twin, twin_slot=slot[twin])
    return order, slot


def _lay_out_tables(network: Network, block: Block, shape: Shape, order: Ints) -> None:
    """Store each relation by rows and by columns, with equal tables once."""
    lane = LANE_BITS.get(shape, 64) // 8
    places: dict[bytes, int] = {}
    end = 0

    def store(relation: Relation) -> tuple[int, int]:
        nonlocal end
        height, width = relation.rows.shape
        rows = np.zeros((height, -(-width // lane) * lane), np.uint8)
        rows[:, :width] = relation.rows
        content = rows.tobytes()
        if content not in places:
            places[content], end = end, end + len(content) // lane
        return places[content], relation.columns - int(np.bitwise_count(rows).sum(axis=1).min())

    summaries, found = RowSummaries(block["widest"]), []
    for relation in network._relations:
        transposed = relation.transposed()
        found += [store(relation), store(transposed)]
        if shape == Shape.WIDE:
            summaries.add(relation, transposed)
    stored = np.array(found, np.int64).reshape(-1, 2)
    if end >= 2**31:
        raise UnsupportedError("the tables take more than 2^31 words")
    table = 2 * network._relation_of[order // 2] + order % 2
    # A vector load may run 64 rows past the start of the last table.
    pool = np.frombuffer(b"".join([*places, bytes(64 * lane)]), {2: np.uint16, 4: np.uint32, 8: np.int64}[lane])
    block.put(**{f"rows_{8 * lane}": pool})
    block.put(by_source=stored[table, 0], by_target=stored[table ^ 1, 0], conflicts=stored[table ^ 1, 1])
    if shape == Shape.WIDE:
        block.put(**summaries.fields(table ^ 1))


def _can_prune(conflicts: NDArray[Any], slot: Ints, words: int, widest: int) -> Ints:
    exactly = np.zeros((words, widest + 1), np.int64)
    np.bitwise_or.at(exactly, (slot // 64, conflicts), np.int64(1) << slot % 64)
    return np.bitwise_or.accumulate(exactly[:, ::-1], axis=1)[:, ::-1]
