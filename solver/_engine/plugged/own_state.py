"""A plug-in's state and parameters, and what is left of it when it fails."""

from typing import Any

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._engine.core.search import Search
from solver._engine.inputs.domain_layout import Ints, starts
from solver._engine.inputs.request import Request
from solver._model import limits

VALUE_BITS = 42
VALUE_MASK = (1 << VALUE_BITS) - 1


class Plugged(Search):
    own: Array[np.int64]  # all its state end to end, with a float as its bits
    own_at: Array[np.int64]  # [state]
    arguments: Array[np.int64]  # its parameters, likewise
    literals_at: Array[np.int64]  # [x] where its values start in state per value
    draws: int  # random numbers so far
    steps: int  # turns of its loops in the current call
    fault: int  # the address of numba's record of its first exception, or 0
    fault_site: int  # its file's number << 32 | the line


def set_up(k: Block, request: Request) -> None:
    network = request.network
    literals_at = network.literals_at
    limits.PLUGGED_VALUES.check(int(network.domains.sizes.max(initial=0)))
    if network.is_mixed and any(state.per == "Value" for state in request.plugins.states):
        literals_at = starts(network.domains.sizes)
        limits.VALUE_STATE.check(int(literals_at[-1]))
    lengths = {"Constraint": network.constraints, "Variable": network.n, "Value": int(literals_at[-1])}
    sizes = np.array([lengths.get(state.per, state.length) for state in request.plugins.states], np.int64)
    k.put(own=np.repeat(_words([state.initial for state in request.plugins.states]), sizes), own_at=starts(sizes))
    k.put(
        arguments=_words(list(request.plugins.arguments(request.config.parameters).values())), literals_at=literals_at
    )


def _words(numbers: list[Any]) -> Ints:
    return np.array([np.float64(one).view(np.int64) if isinstance(one, float) else one for one in numbers], np.int64)


@compiled
def literal_of(k: Plugged, value: int) -> int:
    return k.literals_at[value >> VALUE_BITS] + (value & VALUE_MASK)


@compiled
def own_length(k: Plugged, state: int) -> int:
    return k.own_at[state + 1] - k.own_at[state]


@compiled
def load_own(k: Plugged, state: int, index: int) -> int:
    return k.own[k.own_at[state] + index]


@compiled
def store_own(k: Plugged, state: int, index: int, word: int) -> None:
    k.own[k.own_at[state] + index] = word


@compiled
def argument(k: Plugged, number: int) -> int:
    return k.arguments[number]


@compiled
def begin_call(k: Plugged) -> None:
    k.steps = 0


@compiled
def step(k: Plugged) -> int:
    k.steps += 1
    return k.steps


@compiled
def note_site(k: Plugged, site: int) -> None:
    """The innermost comes first, and is kept."""
    k.fault_site = k.fault_site or site


@compiled
def note_fault(k: Plugged, exception: int) -> None:
    k.fault = k.fault or exception
    k.stop = 1
