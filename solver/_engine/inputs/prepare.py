"""Lays out a network as the arrays that no run changes. They are made once, and shared by all its runs."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver._compiler.block import Block, shared
from solver._engine.inputs.row_summaries import RowSummaries
from solver._engine.inputs.shapes import LANE_BITS, Shape, shape_of, universe_of
from solver._engine.techniques import KERNEL
from solver._errors import UnsupportedError
from solver._model.rules import Values
from solver._network.network import Network, Relation

Ints = NDArray[np.int64]
_RESIDUES = 2**25  # past this many, arcs share residues, which are only hints


@dataclass
class Prepared:
    block: Block
    shape: Shape
    values: Values  # [first_value[x] + a] the value that bit a of D(x) stands for
    first_value: Ints
    sizes: Ints
    domain: Ints
    slots: Ints  # [word] the slots that exist
    source: Network
    residue_count: int = 0
    derived: dict[str, Any] = field(default_factory=dict)  # what techniques keep for the next run

    @property
    def n(self) -> int:
        return len(self.sizes)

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
        return starts(np.full(self.n, len(self.values)) if self.shape == Shape.DIFFERENT else self.sizes)

    @property
    def nbytes(self) -> int:
        of_globals = self.derived["globals"][0] if "globals" in self.derived else {}
        return sum(np.asarray(array).nbytes for array in (*self.block.arrays.values(), *of_globals.values()))


def starts(lengths: NDArray[Any]) -> Ints:
    """Where each of some runs begins when they are laid end to end, and then their total."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def prepare(network: Network) -> Prepared:
    if "engine" not in network._prepared:
        network._prepared["engine"] = _prepare(network)
    prepared: Prepared = network._prepared["engine"]
    return prepared


def _prepare(network: Network) -> Prepared:
    block, sizes = Block(KERNEL), network._sizes()
    order, slot = _lay_out_graph(network, block)
    shape, widest = shape_of(network), int(sizes.max(initial=1))
    if shape == Shape.DIFFERENT:
        values, first_value = universe_of(network), np.zeros(len(sizes), np.int64)
        masks = [sum(1 << a for a in values.searchsorted(domain).tolist()) for domain in network._domains]
        domain = np.array(masks, np.uint64).view(np.int64)[network._domain_of]
    else:
        values = np.concatenate(network._domains)
        first_value = starts(np.array([len(domain) for domain in network._domains]))[network._domain_of]
        domain = full_words(sizes)
        _lay_out_tables(network, block, shape, order)
    block.put(widest=widest, domain_at=starts((sizes + 63) // 64))
    block.put(values=values, first_value=first_value, initial_size=sizes)
    slots = full_words(np.diff(block.arrays["arcs_at"]))
    prepared = Prepared(
        block, shape, values, first_value, sizes, shared(domain), shared(slots), replace(network, _prepared={})
    )
    if shape == Shape.WIDE:
        residues_at = starts(sizes[block.arrays["target"]])
        block.put(residues_at=residues_at % _RESIDUES)
        prepared.residue_count = min(int(residues_at[-1]), _RESIDUES + widest)
    elif shape != Shape.DIFFERENT:
        block.put(can_prune=_can_prune(block.arrays["conflicts"], slot, len(prepared.slots), widest), sizes=widest + 1)
    if network._globals:
        _add_global_arcs(network, prepared)
    return prepared


def _add_global_arcs(network: Network, prepared: Prepared) -> None:
    """Each global constraint gets one more arc, its own twin, with a slot in words that belong to no variable."""
    arrays, g = prepared.block.arrays, np.arange(len(network._globals))
    further: dict[str, Any] = {
        "target": [one.scope[0] for one in network._globals],
        "twin": prepared.arcs + g,
        "twin_slot": 64 * len(prepared.slots) + g,
        "constraint": len(network._pairs) + g,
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
    block.put(constraint=order // 2)
    return order, slot


def full_words(counts: NDArray[Any]) -> Ints:
    """For each count, as many words as it needs, with that many low bits set."""
    words_at = starts((counts + 63) // 64)
    words = np.full(words_at[-1], -1, np.int64)
    partial = counts % 64 != 0
    words[words_at[1:][partial] - 1] = ~(np.int64(-1) << (counts[partial] % 64).astype(np.int64))
    return words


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

    summaries, found = RowSummaries(int(network._sizes().max(initial=1))), []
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
