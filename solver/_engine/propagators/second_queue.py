"""The revision of global constraints, and their weights. One is taken from the agenda only while no arc waits.

A revision is as an arc's: the weak pass, and then the strong one if the heuristic says so. The sizes that the heuristic
is given are sums over the scope. The only global constraints of a binary network are cliques.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, State, compiled, hook, implements
from solver._compiler.language.bits import bit
from solver._engine.binary import hooks
from solver._engine.core import graph, queue, room, scores
from solver._engine.core import hooks as core
from solver._engine.core.bounds import MOST_COUNTED
from solver._engine.core.domains import size_of
from solver._engine.inputs.constraint_layout import QUADRATIC, module_of
from solver._engine.inputs.request import Request
from solver._engine.propagators import agenda, cliques
from solver._engine.propagators import global_constraints as kinds
from solver._engine.propagators.global_constraints import AWAKE, ENTAILED, SETTLED, is_asleep, sleep
from solver._network.kinds import KINDS

_CLIQUE = len(KINDS)
_WORK_OF_A_VARIABLE = 16  # the most that a strong pass is reckoned to spend on one, in weak revisions


class Propagators(agenda.Agenda, cliques.Cliques):
    latest: int  # in a binary network, the clique that made the trail's entries from `seen` up to the next
    latest_end: int
    weak_work: int  # the variables of all revisions, in a mixed network
    unassigned: Array[np.int32]  # [g] how many of its members are
    unassigned_xor: Array[np.int32]  # [g] of their numbers, which gives the last


def set_up(k: Block, request: Request) -> None:
    layout, members_at = request.network.global_layout, k.arrays["members_at"]
    assert layout
    k.put(**{name: array.copy() for name, array in layout.initial.items()})
    k.zeros(cell_saved_in=len(k.arrays["reversible"]), **layout.scratch)
    for module in map(module_of, {one.kind for one in layout.constraints}):
        if hasattr(module, "set_up"):
            module.set_up(k, request)
    agenda.set_up(k)
    k.put(unassigned=np.diff(members_at), unassigned_xor=np.bitwise_xor.reduceat(k.arrays["members"], members_at[:-1]))
    has_partners = np.repeat(np.diff(members_at) > 1, np.diff(members_at))
    k.arrays["wdeg"] += np.bincount(k.arrays["members"][has_partners], minlength=request.network.n)
    if request.network.is_mixed:
        room.make_room(k)


@hook
def on_strong_revision(k: State, arc: int) -> None:
    """Of a global constraint."""


@implements(graph.has_globals)
def has_globals(k: Propagators) -> bool:
    return True


@implements(core.on_changed)
def announce(k: Propagators, x: int) -> None:
    agenda.announce(k, x, hooks.may_strengthen_globals(k) or hooks.insists_on_strong(k))
    core.on_narrowed(k, x)


@implements(core.propagate_changes)
def propagate(k: Propagators, start: int, end: int) -> None:
    for entry in range(start, start if k.mixed else end):
        x = k.trail_variable[entry]
        for place in range(k.globals_at[x], k.globals_at[x + 1]):
            if k.globals_of[place] != k.latest or entry >= k.latest_end:
                agenda.enlist(k, k.globals_of[place])
    k.latest_end = 0
    while k.waiting_costs and queue.is_empty(k) and not k.failed and not k.stop:
        k.latest = agenda.take_cheapest(k)
        if not is_asleep(k, k.latest):
            _revise(k, k.latest)
        k.latest_end = k.trail_top


@implements(core.wake_globals_of)
def wake_globals_of(k: Propagators, x: int) -> None:
    for place in range(k.globals_at[x], k.globals_at[x + 1]):
        agenda.enlist(k, k.globals_of[place])


@implements(core.on_failure)
def clear(k: Propagators) -> None:
    agenda.empty(k)


@implements(core.on_undo)
def undo(k: Propagators, mark: int) -> None:
    k.latest_end = 0


@compiled
def _is_clique(k: Propagators, g: int) -> bool:
    return not k.mixed or k.kind[g] == _CLIQUE


@compiled
def weak_pass(k: Propagators, g: int) -> int:
    return cliques.count_values(k, g) if _is_clique(k, g) else kinds.weak_pass(k, k.kind[g], g)


@compiled
def _revise(k: Propagators, g: int) -> None:
    arc = k.arcs_at[k.n] + g
    slot, k.removed = k.twin_slot[arc], 0
    k.revisions += 1
    hooks.begin_revisions(k, slot >> 6, arc - (slot & 63), bit(slot))
    state = weak_pass(k, g)
    k.weak_work += kinds.arity(k, g) if k.mixed else 0
    left = _size(k, g, MOST_COUNTED) if not k.mixed or hooks.reads_sizes(k) else 2 * kinds.arity(k, g)
    before, k.removed = left + k.removed, 0
    after = weak = 0 if k.failed else left
    is_strong = weak != 0 and (hooks.decide(k, arc, slot, before, weak) or hooks.insists_on_strong(k))
    if is_strong:
        k.strong_revisions += 1
        hooks.on_strong_work(k, _strong_work(k, g) if k.mixed else weak)
        on_strong_revision(k, arc)
    # At the root, a clique's matching costs next to nothing.
    if state != ENTAILED and (is_strong or (weak and k.depth < 0 and _is_clique(k, g))):
        strong_state = cliques.match(k, g) if _is_clique(k, g) else kinds.strong_pass(k, k.kind[g], g)
        state = min(state, strong_state) if k.removed else state
        after = 0 if k.failed else max(1, weak - k.removed)
    if k.mixed and state != AWAKE and not k.failed:
        k.settled = g
        if state != SETTLED:
            sleep(k, g)
    if after != before:
        k.wipeouts += not after
        hooks.on_fruitful(k, arc, k.woken_by[g], slot, before, weak, after)
    hooks.on_revised(k, slot >> 6, arc - (slot & 63), bit(slot), 0)


@compiled
def _size(k: Propagators, g: int, most: int) -> int:
    total = 0
    for place in range(k.members_at[g], k.members_at[g + 1]):
        total += min(size_of(k, k.members[place]), most)
    return total


@compiled
def _strong_work(k: Propagators, g: int) -> int:
    arity = kinds.arity(k, g)
    return arity * arity // 8 + arity if k.cost[g] == QUADRATIC else _size(k, g, _WORK_OF_A_VARIABLE)


@implements(scores.weight_of_globals)
def weight_of(k: Propagators, x: int) -> int:
    weight = 0
    for place in range(k.globals_at[x], k.globals_at[x + 1]):
        g = k.globals_of[place]
        weight += k.weight[k.arcs_at[k.n] + g] if k.unassigned[g] + k.assigned[x] > 1 else 0
    return weight


@implements(scores.unassigned_in)
def unassigned_in(k: Propagators, arc: int) -> int:
    return k.unassigned[arc - k.arcs_at[k.n]]


@implements(scores.on_global_weight)
def share_weight(k: Propagators, arc: int, added: int) -> None:
    g = arc - k.arcs_at[k.n]
    for place in range(k.members_at[g], k.members_at[g + 1] if k.unassigned[g] > 1 else k.members_at[g]):
        if not k.assigned[k.members[place]]:
            scores.add_to_wdeg(k, k.members[place], added)


@implements(scores.on_assignment)
def count_unassigned(k: Propagators, y: int, assigned: bool) -> None:
    """A constraint's weight leaves the wdeg of its last unassigned variable."""
    for place in range(k.globals_at[y], k.globals_at[y + 1]):
        g = k.globals_of[place]
        others, weight = k.unassigned[g] - assigned, k.weight[k.arcs_at[k.n] + g]
        assert 0 <= others < k.members_at[g + 1] - k.members_at[g]
        if others == 1:
            scores.add_to_wdeg(k, k.unassigned_xor[g] ^ (y if assigned else 0), -weight if assigned else weight)
        k.unassigned[g] = others + (not assigned)
        k.unassigned_xor[g] ^= y
