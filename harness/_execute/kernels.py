"""The machine code that a run needs, as a worker sees it. It is compiled by a task of its own, never in a run's."""

from collections.abc import Hashable, Iterator
from functools import cache

import solver
from analysis.schema import CONFIGURATION
from harness._execute.measure import Run, config_of
from harness._execute.start_up import SMALLEST
from solver import kernels

_DECIDING = (*CONFIGURATION, "restarts", "traced", "beside_peers", "shape")
_loaded: set[Hashable] = set()


def kind_of(run: Run) -> Hashable:
    """Runs of one kind need the same code."""
    return tuple(run[name] for name in _DECIDING)


def is_ready(run: Run) -> bool:
    """If so, its code is now loaded."""
    kind = kind_of(run)
    if kind not in _loaded and all(
        kernels.is_ready(shape, config, trace=trace) for shape, config, trace in _needs(run)
    ):
        _loaded.add(kind)
    return kind in _loaded


def build(run: Run) -> None:
    for shape, config, trace in _needs(run):
        kernels.build(shape, config, trace=trace)


def _needs(run: Run) -> Iterator[tuple[int, solver.Config, bool]]:
    if not run["external"]:
        yield run["shape"], config_of(run), run["traced"]
        if run["beside_peers"]:
            yield _start_up_shape(), solver.Config(), False


@cache
def _start_up_shape() -> int:
    return kernels.shape_of(solver.generate(SMALLEST[0], **SMALLEST[1]))
