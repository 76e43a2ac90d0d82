"""regular and mdd, to GAC on the automaton's layered graph. The automaton need not be deterministic.

Each variable has a layer of transitions, of which the live ones come first in the constraint's memory. A transition is
one number, made of its two states and its value's position. A layer is looked at again only if its variable has lost a
value, or a neighbouring layer has lost a state.
"""

from typing import NamedTuple

import numpy as np

from solver._compiler.language import Array, compiled, implements
from solver._compiler.language.bits import bit
from solver._engine.core.bounds import keep
from solver._engine.inputs.constraint_layout import LINEAR, ON_VALUE, Given, Layout
from solver._engine.inputs.domain_layout import full_words, starts
from solver._engine.propagators.global_constraints import (
    SETTLED,
    Globals,
    arity,
    cell,
    exchange,
    number,
    recall,
    set_cell,
    variable,
    weak_pass,
)
from solver._flatten import effort
from solver._flatten.flattener import Flattener
from solver._model import limits
from solver._model.constraints import Regular
from solver._model.rules import Values, ascending
from solver._network.flat_globals import Flat
from solver._network.network import as_array

_BITS = 21
_MASK = 2**_BITS - 1
_TRANSITIONS_AT, _STATES_AT, _PARTS = 0, 1, 2  # its numbers, for each layer and two more
_SEEN, _LIVE = 0, 1  # its cells, for each layer: the variable's size, and how many transitions. Sets of states follow


class Automaton(NamedTuple):
    """States are numbered, with the start as 0."""

    transitions: Values  # rows of (source, value, target)
    is_final: np.ndarray[tuple[int], np.dtype[np.bool_]]


class Layers(Globals):
    is_due: Array[np.uint8]  # [i] the layer has lost a state at one of its ends
    sources: Array[np.int64]  # [w] of the live transitions of one layer
    targets: Array[np.int64]
    labels: Array[np.int64]


def post(flat: Flattener, c: Regular) -> None:
    if (key := ("automaton", id(c.transitions), c.start, c.finals)) not in flat.cache:
        states = {c.start: 0}
        rows = [(states.setdefault(a, len(states)), v, states.setdefault(b, len(states))) for a, v, b in c.transitions]
        limits.STATES.check(len(states))
        transitions = np.array(rows, np.int64).reshape(-1, 3)
        is_final = np.array([state in c.finals for state in states])
        flat.cache[key] = Automaton(transitions, is_final), ascending(transitions[:, 1]), c
    automaton, alphabet, _ = flat.cache[key]
    limits.STATES.check(len(alphabet))
    for term in c.terms:
        flat.restrict(flat.variable(term), alphabet)
    if (unrolled := ("unrolled", id(automaton), len(c.terms))) not in flat.cache:
        flat.cache[unrolled] = _unrolled(automaton, len(c.terms))
    layers = flat.cache[unrolled]
    if not (all(map(len, layers)) if layers else c.start in c.finals):
        flat.require(0)
    elif layers:
        flat.add(Flat("regular", flat.scope(c.terms), layers))


def _unrolled(automaton: Automaton, length: int) -> list[Values]:
    """The transitions of each layer that lie on a path from the start to a final state."""
    layers, reached, total = [], np.arange(len(automaton.is_final)) == 0, 0
    for _ in range(length):
        effort.spend(effort.CELL * len(automaton.transitions))
        layers.append(layer := automaton.transitions[reached[automaton.transitions[:, 0]]])
        limits.TRANSITIONS.check(total := total + len(layer))
        reached = np.bincount(layer[:, 2], minlength=len(reached)) > 0
    reached = automaton.is_final
    for place in reversed(range(length)):
        layers[place] = layers[place][reached[layers[place][:, 2]]]
        reached = np.bincount(layers[place][:, 0], minlength=len(reached)) > 0
    return layers


def lay_out(c: Flat, given: Given) -> Layout:
    return given.once(("regular", id(c.details)), c.scope, lambda: _layout(c, given))._replace(holes=c.scope)


def _layout(c: Flat, given: Given) -> Layout:
    layers, n = c.details, len(c.scope)
    states = [*(ascending(layer[:, 0]) for layer in layers), ascending(layers[-1][:, 2])]
    packed = []
    for i, (x, layer) in enumerate(zip(c.scope, layers, strict=True)):
        values = as_array(given.domain(x))
        positions = values[:-1].searchsorted(layer[:, 1])
        ends = states[i].searchsorted(layer[:, 0]) << _BITS | states[i + 1].searchsorted(layer[:, 2])
        packed.append((ends << _BITS | positions)[values[positions] == layer[:, 1]])
    lengths, counts = np.array(list(map(len, packed))), np.array(list(map(len, states)))
    numbers = np.column_stack([np.append(starts(lengths), 0), 2 * n + starts((counts + 63) // 64)]).ravel()
    cells = np.append(np.column_stack([0 * lengths, lengths]), full_words(counts))
    words = int(max(counts.max(), *(given.size[x] for x in c.scope))) // 64 + 1
    scratch = {"is_due": n, "sources": words, "targets": words, "labels": words}
    return Layout(ON_VALUE, LINEAR, numbers, cells, np.concatenate(packed), scratch, needs_holes=True)


@implements(weak_pass)
def filter_layers(k: Layers, g: int) -> int:
    """Going forwards drops all that cannot be reached, and then going backwards all that leads nowhere."""
    n = arity(k, g)
    for i in range(n):
        k.is_due[i] = cell(k, g, 2 * i + _SEEN) != k.size[variable(k, g, i)]
    for step in range(2 * n):
        i = step if step < n else 2 * n - 1 - step
        if k.is_due[i] and not k.failed:
            _filter_layer(k, g, i)
    return SETTLED


@compiled
def _filter_layer(k: Layers, g: int, i: int) -> None:
    x, at, live = variable(k, g, i), number(k, g, _PARTS * i + _TRANSITIONS_AT), cell(k, g, 2 * i + _LIVE)
    before, after = number(k, g, _PARTS * i + _STATES_AT), number(k, g, _PARTS * (i + 1) + _STATES_AT)
    end = number(k, g, _PARTS * (i + 2) + _STATES_AT)
    for w in range(max(k.width[x], max(after - before, end - after))):
        k.sources[w] = k.targets[w] = k.labels[w] = 0
    for place in range(live - 1, -1, -1):
        transition = recall(k, g, at + place)
        source, target, a = transition >> 2 * _BITS, transition >> _BITS & _MASK, transition & _MASK
        has_ends = cell(k, g, before + (source >> 6)) & bit(source) and cell(k, g, after + (target >> 6)) & bit(target)
        if has_ends and k.domain[k.domain_at[x] + (a >> 6)] & bit(a):
            k.sources[source >> 6] |= bit(source)
            k.targets[target >> 6] |= bit(target)
            k.labels[a >> 6] |= bit(a)
        else:
            live -= 1
            exchange(k, g, at + place, at + live)
    for w in range(k.width[x]):
        keep(k, x, w, k.labels[w])
    for w in range(after - before if i else 0):
        k.is_due[i - 1] |= cell(k, g, before + w) != k.sources[w]
        set_cell(k, g, before + w, k.sources[w])
    for w in range(end - after if i + 1 < arity(k, g) else 0):
        k.is_due[i + 1] |= cell(k, g, after + w) != k.targets[w]
        set_cell(k, g, after + w, k.targets[w])
    set_cell(k, g, 2 * i + _SEEN, k.size[x])
    set_cell(k, g, 2 * i + _LIVE, live)
    k.is_due[i] = 0
