"""OR-Tools CP-SAT on one thread, behind the competition's output: python -m harness._peers.cpsat FILE SEED"""

import sys
from functools import cache
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

import solver


def main(file: str, seed: str) -> None:
    network, model = solver.load(file), cp_model.CpModel()
    if network._contradictory:
        print("s UNSATISFIABLE")
        return
    variables = [
        model.new_int_var_from_domain(cp_model.Domain.from_values(network._values(x).tolist()), name)
        for x, name in enumerate(network.names)
    ]

    @cache
    def table(relation: int, dx: int, dy: int) -> tuple[bool, Any]:
        """Whether the pairs are supports, and the pairs; None for ≠."""
        if network._is_different(relation, dx, dy):
            return False, None
        matrix, xs, ys = network._relations[relation].matrix(), network._domains[dx], network._domains[dy]
        supports = 2 * matrix.sum() <= matrix.size
        rows, columns = np.nonzero(matrix if supports else ~matrix)
        return bool(supports), np.column_stack([xs[rows], ys[columns]]).tolist()

    for (x, y), relation in zip(network._pairs.tolist(), network._relation_of.tolist(), strict=True):
        supports, pairs = table(relation, int(network._domain_of[x]), int(network._domain_of[y]))
        if pairs is None:
            model.add(variables[x] != variables[y])
        else:
            (model.add_allowed_assignments if supports else model.add_forbidden_assignments)(
                [variables[x], variables[y]], pairs
            )
    search = cp_model.CpSolver()
    search.parameters.num_workers, search.parameters.random_seed = 1, int(seed) % 2**31
    status = search.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        print("s SATISFIABLE\nv", *map(search.value, variables))
    else:
        print("s UNSATISFIABLE" if status == cp_model.INFEASIBLE else "s UNKNOWN")


if __name__ == "__main__":
    main(*sys.argv[1:])
