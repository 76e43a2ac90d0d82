"""The propagation queue.

The paper's queue holds arcs. Waking y appends all its arcs (x, y) in a row, and D(y) cannot change while they are
revised, so they are always queued all together or not at all. A FIFO queue of variables gives the same order.
"""

from solver._engine.kernel.lowering import compiled
from solver._engine.layout import Kernel


@compiled
def wake(k: Kernel, y: int) -> None:
    # Written without a branch, which could not be predicted.
    k.queue[k.tail & k.queue_mask] = y
    k.tail += 1 - k.queued[y]
    k.queued[y] = 1


@compiled
def take(k: Kernel) -> int:
    y = k.queue[k.head & k.queue_mask]
    k.head += 1
    k.queued[y] = 0
    return y


@compiled
def clear(k: Kernel) -> None:
    while k.head != k.tail:
        take(k)
    k.head = k.tail = 0
