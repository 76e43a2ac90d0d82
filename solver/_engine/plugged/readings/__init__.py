"""The attributes of the views in `solver/plugin.py`: `Variable.size` is `variable_size`.

A view is one integer. For a constraint, that is the arc which prunes the variable that it was reached from. To iterate,
the function gives the position after a given one, starting from and ending with END; if there is one with `_at` after
its name, that turns a position into the member.
"""

import numpy as np

from solver._compiler.language import Array, Shape, compiled
from solver._compiler.language.bits import (
    bit,
    count,
    shift_right,
)
from solver._engine.binary.revise import Revision
from solver._engine.binary.tables import row
from solver._engine.core.chance import mix
from solver._engine.core.domains import NO_VALUE, size_of, value_after, width_of
from solver._engine.core.graph import has_globals, is_global, source_of
from solver._engine.core.scores import weight_of_globals
from solver._engine.plugged.heuristic import COUNTERS, DEL, DEL_S, DWO, REV, Counted
from solver._engine.plugged.own_state import VALUE_BITS, VALUE_MASK
from solver._engine.propagators.second_queue import Propagators

END = -1


class Observed(Counted, Revision, Propagators):
    by_strong_pass: int
    lost: Array[np.int64]  # [x] scratch
    word_seen: Array[np.uint8]  # [word of a domain] scratch


@compiled
def _following(position: int, start: int, end: int) -> int:
    position = start if position == END else position + 1
    return position if position < end else END


@compiled
def search_nodes(k: Observed, _: int) -> int:
    return k.nodes


@compiled
def search_wipeouts(k: Observed, _: int) -> int:
    return k.wipeouts


@compiled
def search_restarts(k: Observed, _: int) -> int:
    return k.restart_count


@compiled
def any_depth(k: Observed, _: int) -> int:
    return k.depth + 1


@compiled
def any_search(k: Observed, _: int) -> int:
    return 0


@compiled
def search_variable_count(k: Observed, _: int) -> int:
    return k.n


@compiled
def search_constraint_count(k: Observed, _: int) -> int:
    return (k.arcs_at[k.n] >> 1) + k.global_count


@compiled
def search_variables(k: Observed, _: int, x: int) -> int:
    return _following(x, 0, k.n)


@compiled
def search_constraints(k: Observed, _: int, arc: int) -> int:
    for later in range(arc + 1, k.arcs_at[k.n] + k.global_count):
        if later <= k.twin[later]:
            return later
    return END


@compiled
def search_random(k: Observed, _: int) -> float:
    k.draws += 1
    return shift_right(mix(mix(~k.seed) + k.draws), 11) / 2**53


@compiled
def variable_index(k: Observed, x: int) -> int:
    return x


@compiled
def variable_size(k: Observed, x: int) -> int:
    return size_of(k, x)


@compiled
def variable_initial_size(k: Observed, x: int) -> int:
    return k.initial_size[x]


@compiled
def variable_degree(k: Observed, x: int) -> int:
    return k.arcs_at[x + 1] - k.arcs_at[x] + (k.globals_at[x + 1] - k.globals_at[x] if has_globals(k) else 0)


@compiled
def variable_assigned(k: Observed, x: int) -> bool:
    return k.assigned[x] != 0


@compiled
def variable_future_degree(k: Observed, x: int) -> int:
    degree = 0
    if has_globals(k):
        for place in range(k.globals_at[x], k.globals_at[x + 1]):
            degree += k.unassigned[k.globals_of[place]] + k.assigned[x] > 1
    if k.assigned[x]:
        for arc in range(k.arcs_at[x], k.arcs_at[x + 1]):
            degree += 1 - k.assigned[k.target[arc]]
        return degree
    for word in range(k.words_at[x], k.words_at[x + 1]):
        degree += count(k.free[word])
    return degree


@compiled
def variable_wdeg(k: Observed, x: int) -> int:
    if not k.assigned[x]:
        return k.wdeg[x]
    total = weight_of_globals(k, x)
    for arc in range(k.arcs_at[x], k.arcs_at[x + 1]):
        total += 0 if k.assigned[k.target[arc]] else k.weight[k.twin[arc]]
    return total


@compiled
def variable_values(k: Observed, x: int, a: int) -> int:
    return value_after(k, x, a)


@compiled
def variable_values_at(k: Observed, x: int, a: int) -> int:
    return x << VALUE_BITS | a


@compiled
def variable_neighbours(k: Observed, x: int, arc: int) -> int:
    return _following(arc, k.arcs_at[x], k.arcs_at[x + 1])


@compiled
def variable_neighbours_at(k: Observed, x: int, arc: int) -> int:
    return k.target[arc]


@compiled
def variable_constraints(k: Observed, x: int, place: int) -> int:
    return _following(place, 0, variable_degree(k, x))


@compiled
def variable_constraints_at(k: Observed, x: int, place: int) -> int:
    past_arcs = k.arcs_at[x] + place - k.arcs_at[x + 1]
    if has_globals(k) and past_arcs >= 0:
        return k.arcs_at[k.n] + k.globals_of[k.globals_at[x] + past_arcs]
    return k.twin[k.arcs_at[x] + place]


@compiled
def value_variable(k: Observed, value: int) -> int:
    return value >> VALUE_BITS


@compiled
def value_value(k: Observed, value: int) -> int:
    return k.values[k.first_value[value >> VALUE_BITS] + (value & VALUE_MASK)]


@compiled
def value_conflicts(k: Observed, value: int) -> int:
    y, b, conflicts = value >> VALUE_BITS, value & VALUE_MASK, 0
    for arc in range(k.arcs_at[y], k.arcs_at[y + 1]):
        x = k.target[arc]
        if k.assigned[x]:
            continue
        if k.shape == Shape.WIDE:
            for i in range(width_of(k, x)):
                conflicts += count(k.domain[k.domain_at[x] + i] & ~k.rows_64[k.by_source[arc] + width_of(k, x) * b + i])
        else:
            conflicts += count(k.domain[x] & (bit(b) if k.shape == Shape.DIFFERENT else ~row(k, k.by_source[arc], b)))
    return conflicts


@compiled
def constraint_index(k: Observed, arc: int) -> int:
    return k.constraint[arc]


@compiled
def constraint_weight(k: Observed, arc: int) -> int:
    return k.weight[arc]


@compiled
def constraint_mean_weight(k: Observed, arc: int) -> float:
    return k.total_weight / (2 * search_constraint_count(k, 0))


@compiled
def constraint_variables(k: Observed, arc: int, place: int) -> int:
    return _following(place, 0, constraint_arity(k, arc))


@compiled
def constraint_arity(k: Observed, arc: int) -> int:
    g = arc - k.arcs_at[k.n]
    return k.scope_at[g + 1] - k.scope_at[g] if is_global(k, arc) else 2


@compiled
def constraint_kind(k: Observed, arc: int) -> int:
    return k.kind[arc - k.arcs_at[k.n]] if is_global(k, arc) else 0


@compiled
def constraint_variables_at(k: Observed, arc: int, place: int) -> int:
    if is_global(k, arc):
        return k.scope[k.scope_at[arc - k.arcs_at[k.n]] + place]
    return source_of(k, arc) if place else k.target[arc]


@compiled
def constraint_variable(k: Observed, arc: int) -> int:
    return k.target[arc]


@compiled
def constraint_size_before(k: Observed, arc: int) -> int:
    return k.size_before


@compiled
def constraint_size_after(k: Observed, arc: int) -> int:
    return k.size_after


@compiled
def _since(k: Observed, arc: int, event: int) -> int:
    c = COUNTERS * k.constraint[arc]
    return k.activity[c + REV] - k.activity[c + event]


@compiled
def revision_since_wipeout(k: Observed, arc: int) -> int:
    return _since(k, arc, DWO)


@compiled
def revision_since_deletion(k: Observed, arc: int) -> int:
    return _since(k, arc, DEL)


@compiled
def revision_since_strong_deletion(k: Observed, arc: int) -> int:
    return _since(k, arc, DEL_S)


@compiled
def deletion_by_strong_pass(k: Observed, arc: int) -> bool:
    return k.by_strong_pass != 0


@compiled
def deletion_values(k: Observed, arc: int, a: int) -> int:
    while not is_global(k, arc):
        a = value_after(k, k.target[arc], a)
        if a == NO_VALUE or not (k.kept[a >> 6] if k.shape == Shape.WIDE else k.surviving) & bit(a):
            return a
    return END


@compiled
def deletion_values_at(k: Observed, arc: int, a: int) -> int:
    return k.target[arc] << VALUE_BITS | a


@compiled
def decision_failed(k: Observed, failed: int) -> bool:
    return failed != 0


@compiled
def decision_variable(k: Observed, _: int) -> int:
    return k.chosen[k.depth]


@compiled
def decision_value(k: Observed, _: int) -> int:
    return k.chosen[k.depth] << VALUE_BITS | k.tried[k.depth]


@compiled
def decision_remaining(k: Observed, failed: int) -> float:
    """A word's first entry in the decision's part of the trail holds what it was before."""
    if failed:
        return 0.0
    for entry in range(k.mark[k.depth], k.trail_top):
        word = _changed_word(k, entry)
        k.lost[k.trail_variable[entry]] += 0 if k.word_seen[word] else count(k.trail_bits[entry] ^ k.domain[word])
        k.word_seen[word] = 1
    share = 1.0
    for entry in range(k.mark[k.depth], k.trail_top):
        x = k.trail_variable[entry]
        share *= size_of(k, x) / (size_of(k, x) + k.lost[x])
        k.lost[x] = k.word_seen[_changed_word(k, entry)] = 0
    return share


@compiled
def _changed_word(k: Observed, entry: int) -> int:
    return k.trail_word[entry] if k.shape == Shape.WIDE else k.trail_variable[entry]
