"""A run's constraint activity."""

from typing import NamedTuple

import numpy as np

from solver._compiler.block import Block
from solver._engine.inputs.domain_layout import Ints, starts
from solver._engine.policies.trace import make_room
from solver._engine.techniques import KERNEL
from solver._network.network import Network


class Events(NamedTuple):
    """Constraint c's revision numbers, counted from 1, are ``revisions[starts[c]:starts[c + 1]]``."""

    totals: Ints  # for the whole run, also where the list is cut
    starts: Ints
    revisions: Ints


class Trace(NamedTuple):
    scopes: list[tuple[str, ...]]  # the binary constraints first
    revisions: Ints
    fruitful: Events
    wipeouts: Events


def empty(network: Network) -> Trace:
    make_room(k := Block(KERNEL), network.constraint_count)
    return collect(k, network)


def collect(k: Block, network: Network) -> Trace:
    names = network._all_names
    scopes: list[tuple[str, ...]] = [(names[x], names[y]) for x, y in network._pairs.tolist()]
    scopes += [tuple(names[x] for x in constraint.scope) for constraint in network._globals]

    def events(kind: int) -> Events:
        kept = slice(kind * k["event_room"], kind * k["event_room"] + k.arrays["events_kept"][kind])
        owners = k.arrays["event_constraint"][kept]
        by_owner = k.arrays["event_revision"][kept][np.argsort(owners, kind="stable")]
        return Events(
            k.arrays["event_totals"][kind::2].copy(), starts(np.bincount(owners, minlength=len(scopes))), by_owner
        )

    return Trace(scopes, k.arrays["rev"], events(0), events(1))
