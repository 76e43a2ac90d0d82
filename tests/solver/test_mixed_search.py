"""The search of networks that are not binary: wide domains, splits, restarts and rotation."""

import csv
import random
import tracemalloc
from itertools import combinations, permutations

import pytest

import solver
from solver import plugin
from solver._model import constraints as stated
from solver.instances import Distinct, Linear, Lookup, TableOf, as_xcsp3, larger_constraints
from tests.support.agreement import changed, random_options, slow
from tests.support.models import Model
from tests.support.problems import HEURISTICS, colouring, counters
from tests.support.thresholds import flatten_as_if_large, search_as_if_wide

BEST = solver.Config.preset("best")


def built(width, *expressions, names="xyz"):
    builder = solver.NetworkBuilder()
    for name in names:
        builder.variable(name, range(width))
    for expression in expressions:
        builder.require(expression)
    return builder.build()


def test_memory_and_nodes_do_not_follow_the_width_of_a_range():
    peaks, nodes = [], []
    for width in (10**5, 10**5, 10**15):  # the first run imports
        tracemalloc.start()
        network = built(width, "le(add(x,3),y)", "eq(add(x,y),z)", "ne(mod(z,7),3)", f"gt(z,{width // 2})")
        nodes.append(solver.solve(network, timeout=10).nodes)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]
    assert 0 < nodes[2] < 200


def test_a_wide_domain_is_halved():
    outcome = solver.solve(
        built(10**8, "eq(add(x,y),z)", f"eq(add(mul(x,x),y,z),{10**14 + 10**7 + 2})", "lt(y,x)"), timeout=10
    )
    assert (outcome.status, outcome.nodes < 200) == ("SAT", True)


@pytest.mark.parametrize(
    ("width", "expressions", "count"),
    [
        (10**15, ["eq(mod(x,y),3)", "eq(div(x,y),2)", "lt(y,7)", "eq(z,0)"], 3),
        (10**9, ["eq(pow(x,3),y)", "lt(y,1001)", "eq(z,0)"], 11),
        (17, ["eq(pow(x,y),mul(z,1))", "gt(x,1)", "gt(y,1)"], 5),
        (10**12, ["eq(1000,mul(x,x,x,y,y,y,z,z,z))", "gt(x,0)", "gt(y,0)", "gt(z,0)"], 9),
        (2**61, ["lt(x,y)", "lt(y,z)", f"gt(x,{2**61 - 5})"], 4),
        (2**61, ["eq(mul(x,y),z)", f"gt(x,{2**60 - 3})", "gt(y,1)"], 2),
    ],
)
def test_arithmetic_near_the_limits(width, expressions, count):
    for heuristic in ("AC", "maxRPC"):
        outcome = solver.solve(built(width, *expressions), solver.Config(heuristic=heuristic), count=True, timeout=20)
        assert (outcome.status, outcome.solutions) == ("SAT", count)


def test_fixed_variables_are_not_branched_on():
    outcome = solver.solve(built(10, "eq(add(x,y,z),27)"), count=True)
    assert (outcome.solution, outcome.solutions, outcome.nodes) == (dict.fromkeys("xyz", 9), 1, 0)


def test_bounds_that_creep_can_be_stopped():
    network = built(10**15, "lt(x,y)", "lt(y,z)", "lt(z,x)")
    assert solver.solve(network, timeout=0.05).status == "TIMEOUT"


def test_a_wide_domain_with_gaps():
    builder = solver.NetworkBuilder()
    builder.variable("x", range(10**12))
    builder.require(f"or(lt(x,3),and(gt(x,{10**11}),lt(x,{10**11 + 3})))")
    builder.table(["x", builder.variable("y", range(10**12))], [(1, "*"), (10**11 + 1, 5)], supports=False)
    builder.require("in(y,set(5,70000))")
    assert solver.solve(builder.build(), count=True).solutions == 5 * 2 - 2 - 1


def machine(seed):
    """Tasks in time windows, which are about as likely to fit as not, and whether they do."""
    chance = random.Random(seed)
    lengths = [chance.randint(3, 12) for _ in range(6)]
    earliest = [chance.randint(0, 9) for _ in lengths]
    latest = [
        max(start, sum(lengths) - length - chance.randint(-4, 8))
        for start, length in zip(earliest, lengths, strict=True)
    ]

    def fits(order):
        end = 0
        for task in order:
            if (start := max(end, earliest[task])) > latest[task]:
                return False
            end = start + lengths[task]
        return True

    names = [f"s{task}" for task in range(6)]
    stating = [
        [stated.NoOverlap([[name] for name in names], [[length] for length in lengths])],
        [stated.Cumulative(names, lengths, [2] * 6, stated.Condition("le", 3))],
        [
            stated.Intension(("or", ("le", ("add", x, d), y), ("le", ("add", y, e), x), ("eq", "no", 1)))
            for (x, d), (y, e) in combinations(zip(names, lengths, strict=True), 2)
        ],
    ]
    domains = {name: range(start, end + 1) for name, start, end in zip(names, earliest, latest, strict=True)}
    return Model(domains | {"no": [0]}, stating[seed % 3]), any(map(fits, permutations(range(6))))


@pytest.mark.usefixtures("eager_restarts")
@pytest.mark.parametrize("seeds", [range(18), *slow(range(18, 300))], ids=["few", "many"])
def test_splits_with_restarts_and_nogoods_lose_no_solution(monkeypatch, seeds):
    flatten_as_if_large(monkeypatch)
    search_as_if_wide(monkeypatch)
    statuses, restarts = set(), 0
    for seed in seeds:
        chance, (model, is_satisfiable) = random.Random(seed), machine(seed)
        options = random_options(chance) | {"heuristic": chance.choice([*HEURISTICS[:6], "Hauto"]), "nogoods": True}
        for config in (changed(BEST, seed=seed), changed(BEST, **options)):
            outcome = solver.solve(model.network(), config, timeout=20)
            assert outcome.status == ("SAT" if is_satisfiable else "UNSAT"), (seed, config)
            statuses.add(outcome.status)
            restarts += outcome.restart_count
    assert (statuses, restarts > len(seeds)) == ({"SAT", "UNSAT"}, True)


def test_rotation_changes_the_search_of_a_mixed_network_alone():
    names = [f"x{i}" for i in range(7)]
    pigeons = Model(
        dict.fromkeys(names, range(6)), [stated.Count(names, [a], stated.Condition("le", 1)) for a in range(6)]
    )
    for network, differs in ((pigeons.network(), True), (colouring(225, 20, 4, 0.35).network(), False)):
        one, other = (solver.solve(network, changed(BEST, rotation=is_on)) for is_on in (True, False))
        assert (one.status, counters(one) != counters(other)) == (other.status, differs)


@plugin.value_ordering
def near(a, wanted: int = 0):
    return abs(a.value - wanted)


@pytest.mark.parametrize(("width", "wanted"), [(1000, 617), (10**9, 10**9 - 1)])
def test_a_value_ordering_chooses_the_half(width, wanted):
    config = solver.Config(value_ordering=near, parameters={"wanted": wanted})
    assert solver.solve(built(width, f"lt(add(x,y,z),{3 * width})"), config).solution == dict.fromkeys("xyz", wanted)


def test_other_programs_get_only_the_four_kinds_that_they_know(tmp_path):
    model = Model(dict.fromkeys("xyz", range(3)), [stated.Lex([["x", "y"], ["z", 1]], "lt")])
    (table,) = larger_constraints(model.network())
    assert isinstance(table, TableOf | Distinct | Linear | Lookup)
    assert len(table.tuples) == len(model.solutions())
    (tmp_path / "i.xml").write_text(as_xcsp3(model.network()))
    assert solver.solve(solver.load(tmp_path / "i.xml"), count=True).solutions == len(model.solutions())


@pytest.mark.parametrize("config", [solver.Config(), BEST], ids=["default", "best"])
def test_the_cases_of_scale(shared, config):
    with (shared / "cases/scale/answers.tsv").open() as table:
        for file, right, *_ in list(csv.reader(table, delimiter="\t"))[1:]:
            if right.startswith("refused"):
                with pytest.raises(solver.InputError):
                    solver.load(shared / "cases/scale" / file)
                continue
            outcome = solver.solve(
                solver.load(shared / "cases/scale" / file), config, count=right != "SAT", timeout=120
            )
            assert right in (outcome.status, f"{outcome.solutions} solutions"), file
