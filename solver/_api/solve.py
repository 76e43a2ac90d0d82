"""A network and a configuration become an outcome."""

import time
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver._api import trace as traces
from solver._check.solutions import check
from solver._compiler import loader, watch
from solver._compiler.block import Block
from solver._engine import variants
from solver._engine.core.room import make_room
from solver._engine.core.search import Ending
from solver._engine.inputs.prepare import prepare
from solver._engine.inputs.request import Request
from solver._engine.plugged.faults import raise_any_fault
from solver._errors import InputError
from solver._model.limits import Limit
from solver._model.rules import Values
from solver._network.cliques import with_cliques
from solver._network.network import Network
from solver.options import COUNTERS, Config

Solution = dict[str, int | str]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a search found, and what it took."""

    status: Literal["SAT", "UNSAT", "TIMEOUT"]
    nodes: int = 0
    revisions: int = 0
    strong_revisions: int = 0
    wipeouts: int = 0
    restart_count: int = 0
    cpu_s: float = 0.0  # the search alone
    setup_s: float = 0.0  # wall time to lay out its memory
    solution: Solution | None = None  # the first one found, in declaration order
    solutions: int | None = None  # when counting; a lower bound after a timeout
    trace: traces.Trace | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `outcome` holds its counters so far."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__()
        self.outcome = outcome


def solve(
    network: Network,
    config: Config | None = None,
    *,
    timeout: float | None = None,
    count: bool = False,
    trace: bool = False,
) -> Outcome:
    """Search for a solution, or with `count` for all of them, for at most `timeout` seconds of CPU time.

    Every solution is checked against the constraints as they were given. `trace` records constraint activity, which
    changes no counter but slows the search. Ctrl-C raises `Interrupted`, and a plug-in that fails `PluginError`.
    """
    if timeout is not None and not timeout > 0:
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")
    config, network = config or Config(), network._for_counting() if count else network
    if network._contradictory:
        return Outcome(status="UNSAT", solutions=0 if count else None, trace=traces.empty(network) if trace else None)
    started = time.perf_counter()
    network = with_cliques(network) if config.cliques else network
    prepared = prepare(network)
    setup_s = time.perf_counter() - started
    plugins = config._selection()
    in_use = variants.techniques_of(
        config, plugins, trace=trace, is_mixed=prepared.is_mixed, cliques=bool(network._globals)
    )
    variant, *others = variants.needed(prepared.shape, in_use, plugins, is_mixed=prepared.is_mixed)
    loader.preload(others)
    with loader.loaded(variant) as entry:
        started = time.perf_counter()
        search = _Search(network, variants.new_state(Request(prepared, config, plugins, count), in_use), entry, count)
        setup_s += time.perf_counter() - started
        interrupted = watch.run(search.k, search.run, timeout)
        raise_any_fault(search.k, plugins)
    finished = search.ending != Ending.STOPPED and (timeout is None or search.cpu_s <= timeout)
    outcome = Outcome(
        status=("SAT" if search.found else "UNSAT") if finished else "TIMEOUT",
        **{name: search.k[name] for name in COUNTERS},
        cpu_s=search.cpu_s,
        setup_s=setup_s,
        solution=search.first if finished or count else None,
        solutions=search.found if count else None,
        trace=traces.collect(search.k, network) if trace else None,
    )
    if interrupted:
        raise Interrupted(outcome)
    return outcome


def all_solutions(network: Network, limit: Limit) -> Values:
    """Of a mixed network, unchecked. The limit is on their values together."""
    config, prepared = Config(heuristic="AC"), prepare(network)
    in_use = variants.techniques_of(config, config._selection(), trace=False, is_mixed=True)
    k = variants.new_state(Request(prepared, config, config._selection(), counting=True), in_use)
    found: list[Values] = []
    with loader.loaded(variants.needed(prepared.shape, in_use, config._selection(), is_mixed=True)[0]) as entry:
        while _go_on(entry, k) == Ending.SOLUTIONS:
            found.append(_taken(k).copy())
            limit.check(len(found) * found[0].size)
    return np.concatenate([*found, _taken(k)])


def _go_on(entry: loader.Entry, k: Block) -> int:
    while (ending := entry(k)) == Ending.CRAMPED:
        make_room(k)
    return ending


def _taken(k: Block) -> Values:
    """The solutions in the buffer, which is then free for the next."""
    count = k["solution_count"]
    k.put(solution_count=0)
    return k.arrays["solutions"][: count * k["n"]].reshape(count, k["n"])


@dataclass
class _Search:
    network: Network
    k: Block
    entry: loader.Entry
    count: bool
    ending: int = Ending.STOPPED
    cpu_s: float = 0.0
    found: int = 0
    first: Solution | None = None

    def run(self) -> None:
        while True:
            started = time.thread_time()
            self.ending = _go_on(self.entry, self.k)
            self.cpu_s += time.thread_time() - started
            self._take_solutions()
            if not self.count or self.ending != Ending.SOLUTIONS:
                return

    def _take_solutions(self) -> None:
        if not len(solutions := _taken(self.k)):
            return
        check(self.network._model, solutions)
        if not self.found:
            spelled = (
                self.network._spelled(x, value)
                for x, value in enumerate(solutions[0, : len(self.network.names)].tolist())
            )
            self.first = dict(zip(self.network.names, spelled, strict=True))
        self.found += len(solutions)
