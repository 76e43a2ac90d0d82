"""The propagation queue.

The paper's queue holds arcs. Waking y appends all its arcs (x, y) in a row, and D(y) cannot change while they are
revised, so they are always queued all together or not at all. A FIFO queue of variables gives the same order.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, State, compiled
from solver._engine.inputs.request import Request


class Queue(State):
    queue: Array[np.int32]  # a ring of variables, each standing for all the arcs that it wakes
    queued: Array[np.uint8]  # [y]
    queue_mask: int
    head: int
    tail: int
    source_unchanged: int  # the head of the queue was assigned its only value, so its weak passes drop nothing


def set_up(k: Block, request: Request) -> None:
    ring = 1 << (request.network.n + 1).bit_length()
    k.put(queue_mask=ring - 1)
    k.zeros(queue=ring, queued=request.network.n)


@compiled
def is_empty(k: Queue) -> bool:
    return k.head == k.tail


@compiled
def wake(k: Queue, y: int) -> None:
    # Written without a branch, which could not be predicted.
    assert k.tail - k.head <= k.queue_mask  # the place after the last is free
    k.queue[k.tail & k.queue_mask] = y
    k.tail += 1 - k.queued[y]
    k.queued[y] = 1


@compiled
def take(k: Queue) -> int:
    y = k.queue[k.head & k.queue_mask]
    assert not is_empty(k) and k.queued[y]
    k.head += 1
    k.queued[y] = 0
    return y


@compiled
def clear(k: Queue) -> None:
    while k.head != k.tail:
        take(k)
    k.head = k.tail = k.source_unchanged = 0
