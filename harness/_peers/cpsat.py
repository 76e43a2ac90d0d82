"""OR-Tools CP-SAT on one thread, behind the competition's output: python -m harness._peers.cpsat FILE SEED"""

import sys

from ortools.sat.python import cp_model

import solver
from solver.instances import (
    STAR,
    Distinct,
    Linear,
    Lookup,
    TableOf,
    is_contradictory,
    larger_constraints,
    pair_tables,
    values_of,
    variable_count,
)


def main(file: str, seed: str) -> None:
    network, model = solver.load(file), cp_model.CpModel()
    if is_contradictory(network):
        print("s UNSATISFIABLE")
        return
    variables = [
        model.new_int_var_from_domain(cp_model.Domain.from_values(values_of(network, x)), f"x{x}")
        for x in range(variable_count(network))
    ]
    for x, y, (supports, pairs) in pair_tables(network):
        if pairs is None:
            model.add(variables[x] != variables[y])
        else:
            (model.add_allowed_assignments if supports else model.add_forbidden_assignments)(
                [variables[x], variables[y]], pairs
            )
    for constraint in larger_constraints(network):
        _add(model, constraint, [variables[x] for x in constraint.scope])
    search = cp_model.CpSolver()
    search.parameters.num_workers, search.parameters.random_seed = 1, int(seed) % 2**31
    status = search.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        print("s SATISFIABLE\nv", *map(search.value, variables[: len(network.names)]))
    else:
        print("s UNSATISFIABLE" if status == cp_model.INFEASIBLE else "s UNKNOWN")


def _add(
    model: cp_model.CpModel, constraint: TableOf | Distinct | Linear | Lookup, scope: list[cp_model.IntVar]
) -> None:
    match constraint:
        case Distinct():
            model.add_all_different(scope)
        case Linear():
            total = cp_model.LinearExpr.weighted_sum(scope, constraint.coefficients)
            model.add_linear_constraint(total, constraint.low, constraint.high)
        case Lookup():
            model.add_element(scope[0] - constraint.start, scope[2:], scope[1])
        case TableOf(supports=False):
            model.add_forbidden_assignments(scope, constraint.tuples.tolist())
        case TableOf() if len(constraint.tuples) and STAR not in constraint.tuples:
            model.add_allowed_assignments(scope, constraint.tuples.tolist())
        case TableOf():  # CP-SAT's tables have no stars
            chosen = [model.new_bool_var("") for _ in constraint.tuples]
            model.add_bool_or(chosen)
            for is_chosen, row in zip(chosen, constraint.tuples.tolist(), strict=True):
                for variable, value in zip(scope, row, strict=True):
                    if value != STAR:
                        model.add(variable == value).only_enforce_if(is_chosen)


if __name__ == "__main__":
    main(*sys.argv[1:])
