"""CP-SAT behind the competition's output: python -m harness._peers.cpsat FILE SEED

It uses as many threads as OMP_NUM_THREADS says, or one.
"""

import os
import signal
import socket
import sys
import threading
from pathlib import Path

from ortools.sat.python import cp_model

from harness._peers.cpsat.translation import translated
from solver import InputError
from solver._api.models import read

_ANSWERS = {cp_model.OPTIMAL: "SATISFIABLE", cp_model.FEASIBLE: "SATISFIABLE", cp_model.INFEASIBLE: "UNSATISFIABLE"}


class _Bounds(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, cost: cp_model.LinearExprT) -> None:
        super().__init__()
        self._cost = cost

    def on_solution_callback(self) -> None:
        print("o", self.value(self._cost), flush=True)


def main(file: str, seed: str) -> None:
    try:
        terms, cost = translated(model := read(Path(file)))
        if complaint := terms.cp.validate():
            raise InputError(complaint[:200])
    except InputError as error:
        print("s UNSUPPORTED")
        sys.exit(str(error))
    search = cp_model.CpSolver()
    search.parameters.num_workers = int(os.environ.get("OMP_NUM_THREADS") or 1)
    search.parameters.random_seed = int(seed) % 2**31
    if cost is not None:
        _stop_on_sigterm(search)
    status = search.solve(terms.cp, None if cost is None else _Bounds(cost))
    print("s", "OPTIMUM FOUND" if status == cp_model.OPTIMAL and cost is not None else _ANSWERS.get(status, "UNKNOWN"))
    if _ANSWERS.get(status) == "SATISFIABLE":
        values = enumerate(search.value(terms.variables[name]) for name in model.names)
        print("v", *(model.symbols[a] if x in model.symbolic else a for x, a in values))


def _stop_on_sigterm(search: cp_model.CpSolver) -> None:
    """So that it prints its best solution. Python's handlers do not run during the search, so a thread waits."""

    def wait() -> None:
        arrived.recv(1)
        search.stop_search()

    arrived, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach())
    signal.signal(signal.SIGTERM, lambda *_: None)
    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    main(*sys.argv[1:])
