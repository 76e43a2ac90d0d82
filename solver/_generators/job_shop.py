"""Job-shop scheduling against a deadline."""

from itertools import combinations, pairwise

from solver._generators.chance import Chance
from solver._generators.conditions import needs
from solver._model.draft import Draft
from solver._model.rules import Ranges


@needs(lambda jobs, machines, longest: min(jobs, machines, longest) >= 1, "it takes a job, a machine and a duration")
@needs(lambda jobs, machines: jobs * machines <= 1000, "it takes at most 1000 tasks")
@needs(lambda jobs, machines, longest: max(jobs, machines) * longest <= 2000, "the deadline could pass 4000")
def job_shop(*, jobs: int, machines: int, slack: float, longest: int = 20, seed: int = 0) -> Draft:
    """A variable for each task: its start. Each job visits every machine, in an order of its own.

    The deadline lies `slack` above the work of the busiest job or machine.
    """
    chance, tasks = Chance(seed), jobs * machines
    duration = [1 + chance.below(longest) for _ in range(tasks)]
    machine_of = [machine for _ in range(jobs) for machine in chance.sample(machines, machines)]
    by_job = [list(range(start, start + machines)) for start in range(0, tasks, machines)]
    by_machine = [[x for x in range(tasks) if machine_of[x] == machine] for machine in range(machines)]
    deadline = round((1 + slack) * max(sum(duration[x] for x in group) for group in by_job + by_machine))
    draft = Draft()
    draft.variables(tasks, deadline)
    for x in range(tasks):
        draft.post(Ranges(((0, deadline - duration[x]),), supports=True), x, x)
    for x, y in (pair for job in by_job for pair in pairwise(job)):
        draft.post(draft.formula(("ge", ("sub", "y", "x"), duration[x])), x, y)
    for x, y in (pair for group in by_machine for pair in combinations(group, 2)):
        apart = "or", ("ge", ("sub", "y", "x"), duration[x]), ("ge", ("sub", "x", "y"), duration[y])
        draft.post(draft.formula(apart), x, y)
    return draft
