"""The kernel's memory: one block of scalars and array addresses, which Python fills in and compiled code works on.

A kernel function takes the block, `k`, and reads `k.target[arc]` or sets `k.nodes += 1`. No two fields may be
written through overlapping memory, because the compiler is told that they never do.

x, y and z are variables, a and b are values, and c is a constraint. A variable y has a *slot* for each neighbour x,
in ascending order, and that slot is the arc that prunes x against y. Its slots are grouped in *words* of 64.
"""

from enum import IntEnum
from typing import Any, Generic, NamedTuple, TypeVar, get_args, get_type_hints

import numpy as np

LUBY_UNIT = 100
CHS_FIRST_STEP = 0.4
_Stored = TypeVar("_Stored", bound=np.generic)


class Array(Generic[_Stored]):
    """An array as compiled code sees it: no length, no bounds test, and every integer widened to 64 bits."""

    def __getitem__(self, index: int) -> int:
        raise NotImplementedError

    def __setitem__(self, index: int, value: int) -> None:
        raise NotImplementedError


class Shape(IntEnum):
    """How domains and relations are stored."""

    DIFFERENT = 0  # every relation is ≠, over at most 64 values in all: no tables
    LANES_16 = 1  # a domain is one word, and a table's row is 16, 32 or 64 bits
    LANES_32 = 2
    LANES_64 = 3
    WIDE = 4  # a domain is several words


class Mode(IntEnum):
    WEAK = 0
    STRONG = 1
    ADAPTIVE = 2


class Strong(IntEnum):
    LIGHT_MAXRPC = 0
    FULL_MAXRPC = 1
    RESTRICTED_RPC = 2
    NSAC = 3


class Weighting(IntEnum):
    WIPEOUTS = 0
    NONE = 1
    DELETIONS = 2
    CA_CD = 3
    CHS = 4


class Vectors(IntEnum):
    NONE = 0
    SHORT = 1  # 128 bits: SSE2, NEON
    LONG = 2  # AVX2 and up


class Event(IntEnum):
    """What a fruitful revision did. Each includes those before it."""

    DELETION = 0  # H2 watches these
    STRONG_DELETION = 1  # H3
    WIPEOUT = 2  # H1


class Ending(IntEnum):
    EXHAUSTED = 0
    SOLUTIONS = 1  # the buffer of solutions is full; calling again goes on
    STOPPED = 2


class Variant(NamedTuple):
    """The choices that are fixed at compile time. Each variant is compiled from the same source."""

    shape: Shape
    mode: Mode
    traced: bool = False
    extended: bool = False  # it holds all three modes, and picks one at each node


class Specialised:
    """Constants in compiled code: a test on them costs nothing."""

    shape: int
    mode: int
    traced: int
    extended: int
    vectors: int


class Graph:
    n: int
    arcs_at: Array[np.int32]  # [y] its first arc
    words_at: Array[np.int32]  # [y] its first word of slots
    target: Array[np.int32]  # [arc] x
    twin: Array[np.int32]  # [arc] the arc that prunes y against x
    twin_slot: Array[np.int32]  # [arc] the twin's place among all words, in bits
    constraint: Array[np.int32]  # [arc] c


class Tables:
    rows_16: Array[np.uint16]  # all rows of all tables, in the one of these three that fits the shape
    rows_32: Array[np.uint32]
    rows_64: Array[np.int64]
    by_source: Array[np.int32]  # [arc] the table that gives, for a value of y, its supports in x
    by_target: Array[np.int32]  # [arc] the table that gives, for a value of x, its supports in y
    conflicts: Array[np.int32]  # [arc] the most values of y that any value of x conflicts with
    can_prune: Array[np.int64]  # [word * sizes + |D(y)|] the slots whose conflicts reach |D(y)|
    sizes: int
    widest: int  # the size of the largest domain


class Triangles:
    shared_at: Array[np.int64]  # [arc] its first entry in the next three
    shared_word: Array[np.int32]  # [entry] a word of y's, counted from its first
    shared: Array[np.int64]  # [entry] the slots in it that are neighbours of x too
    sides_at: Array[np.int64]  # [entry] where those slots' third sides start
    sides: Array[np.int32]  # [triangle] the arc that prunes x against z
    in_triangle: Array[np.int64]  # [word] the slots that have an entry
    has_sides: int  # 0 where there are too many triangles to list
    slot_of: Array[np.int32]  # [z] scratch
    filling: int  # 0 while the entries are only being counted


class Domains:
    domain: Array[np.int64]  # [x] a bit for each value; when wide, [domain_at[x] + i]
    domain_at: Array[np.int32]  # [x] wide only
    size: Array[np.int32]  # [x] wide only
    trail_variable: Array[np.int32]  # [entry]
    trail_word: Array[np.int32]  # [entry] wide only
    trail_bits: Array[np.int64]  # [entry] the word before the change
    trail_top: int


class Scratch:
    remaining: Array[np.int64]  # [slot of a word] what the weak pass leaves of D(x)
    witness_domain: Array[np.int64]  # [witness]
    witness_side: Array[np.int32]  # [witness] the arc that prunes x against z
    witness_table: Array[np.int32]  # [witness] the table from y to z
    witness_back: Array[np.int32]  # [witness] wide only: the table from z to y
    surveyed: int  # ≠ only: whether the next two are up to date for the current y
    small: Array[np.int64]  # [word] the slots that could refute a pair
    threatened: Array[np.int64]  # [word] the slots whose strong pass could drop a value
    kept: Array[np.int64]  # [i] wide only: D(x) as it is being revised
    pending: Array[np.int64]  # [i] wide only: the values of x with no support found yet
    partners: Array[np.int64]  # [i] wide only: the values of y that may still support one value of x
    covered: Array[np.int64]  # [i] wide only: a union of rows
    residue: Array[np.uint16]  # [residues_at[arc] + a] wide only: the word of D(y) where a's support last was
    residues_at: Array[np.int32]


class Queue:
    queue: Array[np.int32]  # a ring of variables, each standing for all the arcs that it wakes
    queued: Array[np.uint8]  # [y]
    queue_mask: int
    head: int
    tail: int
    free: Array[np.int64]  # [word] the slots whose x is unassigned
    source_unchanged: int  # the head of the queue was assigned its only value, so its weak passes drop nothing
    failed_arc: int
    failed_source: int


class Activity:
    hot: Array[np.int64]  # [word] the slots whose constraint is counting down
    countdown: Array[np.int64]  # [c] the revisions for which it stays hot
    floor: Array[np.int64]  # [2 * c + event] in a conjunction, the countdown at which that event's bound runs out
    renewal: Array[np.int64]  # [event] the countdown that it starts
    span: Array[np.int64]  # [event] l + 1 where the event has a floor, and otherwise 0
    has_floors: int
    conjunctive: int
    uses_h4: int
    p: float


class Ordering:
    weight: Array[np.int64]  # [arc] its share in x's wdeg; in the paper's search, the same as its twin's
    wdeg: Array[np.int64]  # [x] up to date while x is unassigned
    score: Array[np.int32]  # [x] wdeg / |D(x)| as the bits of a float32, or -1; padded to a multiple of 64
    assigned: Array[np.uint8]  # [x]
    seed: int


class Search:
    chosen: Array[np.int32]  # [depth] the variable
    tried: Array[np.int32]  # [depth] its latest value
    mark: Array[np.int64]  # [depth] the top of the trail before that value
    depth: int  # -1 before the root is propagated
    restarts: int
    cutoff: float
    backtracks: int
    solutions: Array[np.int32]  # [solution * n + x]
    solution_count: int
    solution_room: int
    stop: int  # set by another thread


class Counters:
    nodes: int
    revisions: int
    strong_revisions: int
    wipeouts: int
    restart_count: int


class Tracing:
    rev: Array[np.int64]  # [c]
    event_totals: Array[np.int64]  # [2 * c + kind] kind 0 is a fruitful revision, and 1 a wipe-out
    events_kept: Array[np.int64]  # [kind]
    event_constraint: Array[np.int32]  # [kind * event_room + i]
    event_revision: Array[np.int64]  # [kind * event_room + i]
    event_room: int


class ExtendedSearch:
    level: int  # the mode at this node
    strong: int
    two_way: int
    is_luby: int
    was_choice: Array[np.uint8]  # [depth] whether the variable had several values
    last_conflict: int
    conflicting: Array[np.int32]  # [i] the variables of the latest failures, or -1
    weighting: int
    own_weight: Array[np.int64]  # [x] from the failures of cliques
    last_wipeout: Array[np.int64]  # [c] CHS only
    step: float  # CHS only


class Singletons:
    suspects: Array[np.int32]  # a stack of variables to test
    suspect_count: int
    accused_by: Array[np.int32]  # [x] 1 + the arc that put it there, or 0
    in_scope: Array[np.int64]  # [x] `stamp` if it is in the neighbourhood under test
    stamp: int


class Auto:
    is_auto: int
    rest: int  # stretches of plain AC before the next try
    revisions_before: int  # this and the next three cover the current stretch
    strong_work: int
    strong_gain: int
    weak_gain: int


class Nogoods:
    nogoods: int
    refuted: Array[np.int64]  # a stack of the literals that failed on this branch
    refuted_above: Array[np.int32]  # [entry] the depth of the last decision above it
    refuted_mark: Array[np.int64]  # [depth]
    refuted_top: int
    literals_at: Array[np.int64]  # [x]
    watchers: Array[np.int64]  # [literals_at[x] + a] 2 * the first nogood that watches it + its side, or 0
    pool: Array[np.int64]
    pool_top: int
    pool_room: int


class Cliques:
    has_cliques: int
    members_at: Array[np.int64]  # [clique]
    clique_members: Array[np.int32]
    cliques_at: Array[np.int64]  # [x]
    cliques_of: Array[np.int32]
    touched: Array[np.int32]  # a list of the cliques to count again
    touched_count: int
    is_touched: Array[np.uint8]  # [clique]


class Kernel(
    Specialised,
    Graph,
    Tables,
    Triangles,
    Domains,
    Scratch,
    Queue,
    Activity,
    Ordering,
    Search,
    Counters,
    Tracing,
    ExtendedSearch,
    Singletons,
    Auto,
    Nogoods,
    Cliques,
):
    pass


class Field(NamedTuple):
    place: int  # in 8-byte cells from the start of the block
    dtype: np.dtype[Any]
    is_array: bool


CONSTANTS = tuple(get_type_hints(Specialised))
FIELDS = {
    name: Field(place, np.dtype(*get_args(hint) or [np.float64 if hint is float else np.int64]), bool(get_args(hint)))
    for place, (name, hint) in enumerate(get_type_hints(Kernel).items())
    if name not in CONSTANTS
}
