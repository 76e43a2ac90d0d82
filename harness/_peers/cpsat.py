"""OR-Tools CP-SAT on one thread, behind the competition's output: python -m harness._peers.cpsat FILE SEED"""

import sys

from ortools.sat.python import cp_model

import solver
from solver.instances import is_contradictory, pair_tables, values_of


def main(file: str, seed: str) -> None:
    network, model = solver.load(file), cp_model.CpModel()
    if is_contradictory(network):
        print("s UNSATISFIABLE")
        return
    variables = [
        model.new_int_var_from_domain(cp_model.Domain.from_values(values_of(network, x)), name)
        for x, name in enumerate(network.names)
    ]
    for x, y, (supports, pairs) in pair_tables(network):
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
