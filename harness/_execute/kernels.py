"""The machine code that a run needs, as a worker sees it. It is compiled by a task of its own, never in a run's."""

from collections.abc import Iterator
from functools import cache

import solver
from harness._execute.start_up import SMALLEST
from harness._suite.run import Run
from solver import kernels

Kind = tuple[str, int]
_loaded: set[Kind] = set()


def kind_of(run: Run, shape: int) -> Kind:
    """Runs of one kind need the same code. `shape` is that of the run's network."""
    return run.configuration.key, shape


def is_ready(run: Run, shape: int) -> bool:
    """If so, its code is now loaded."""
    kind = kind_of(run, shape)
    if kind not in _loaded and all(kernels.is_ready(*need, trace=trace) for need, trace in _needs(run, shape)):
        _loaded.add(kind)
    return kind in _loaded


def build(run: Run, shape: int) -> None:
    for need, trace in _needs(run, shape):
        kernels.build(*need, trace=trace)


def _needs(run: Run, shape: int) -> Iterator[tuple[tuple[int, solver.Config], bool]]:
    if not run.configuration.peer:
        yield (shape, run.config()), run.configuration.is_traced
        if run.configuration.is_beside_peers:
            yield (_start_up_shape(), solver.Config()), False


@cache
def _start_up_shape() -> int:
    return kernels.shape_of(solver.generate(SMALLEST[0], **SMALLEST[1]))
