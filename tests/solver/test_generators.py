import hashlib

import pytest

import solver
from solver._generators import GENERATORS
from solver._generators.chance import Chance

SAMPLES = {
    "qcp": {"order": 6, "holes": 20},
    "qwh": {"order": 6, "holes": 20},
    "mycielski": {"order": 3, "colors": 4},
    "queen": {"size": 4, "colors": 5},
    "random_graph": {"vertices": 12, "edges": 30, "colors": 3},
    "model_rb": {"variables": 10},
    "model_b": {"variables": 10, "values": 4, "density": 0.4, "tightness": 0.25},
    "geometric": {"variables": 12, "values": 4},
    "composed": {"variables": 6, "satellites": 2, "links": 3, "satellite_size": 4, "values": 4},
    "frequency": {"links": 8},
    "black_hole": {"ranks": 4, "suits": 2},
    "hanoi": {"disks": 3},
    "langford": {"numbers": 4},
    "knights_tour": {"size": 4},
    "job_shop": {"jobs": 3, "machines": 2, "slack": 0.2, "longest": 4},
    "subgraph": {"pattern": 4, "target": 6, "pattern_density": 0.7, "target_density": 0.6},
}
# Results are stored under a generator's parameters, so an instance must never change.
FINGERPRINTS = {
    "qcp": "bb04a17131e2",
    "qwh": "8fec40656d08",
    "mycielski": "b379fd5cc485",
    "queen": "e25cccd39a35",
    "random_graph": "0380cf777d3e",
    "model_rb": "7a7a024c9ca0",
    "model_b": "a11f0eb42552",
    "geometric": "de0d72be4578",
    "composed": "649dd7e06587",
    "frequency": "1701e405d748",
    "black_hole": "23da787306e6",
    "hanoi": "0400ea94d729",
    "langford": "63696540c3cb",
    "knights_tour": "3daa0a6fb1b9",
    "job_shop": "a6ec503b0f57",
    "subgraph": "487516583bdf",
}


def fingerprint(network):
    domains = [network.domain(name) for name in network.names]
    tables = [network._relations[r].matrix().tolist() for r in network._relation_of]
    return hashlib.sha256(repr((network.names, domains, network._pairs.tolist(), tables)).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", GENERATORS)
def test_an_instance_is_the_same_everywhere(name):
    assert fingerprint(solver.generate(name, **SAMPLES[name])) == FINGERPRINTS[name]


@pytest.mark.parametrize(
    "name", sorted(GENERATORS.keys() - {"mycielski", "queen", "hanoi", "langford", "knights_tour"})
)
def test_the_seed_matters(name):
    assert fingerprint(solver.generate(name, **SAMPLES[name], seed=1)) != FINGERPRINTS[name]


def test_chance_is_splitmix64():
    chance = Chance(1234567)
    assert [chance.below(2**64) for _ in range(2)] == [6457827717110365317, 3203168211198807973]


@pytest.mark.parametrize("seed", range(5))
def test_forced_instances_have_a_solution(seed):
    for network in (
        solver.generate("qwh", order=8, holes=5 * seed, seed=seed),
        solver.generate("model_rb", variables=12, tightness=0.7, seed=seed),
    ):
        assert solver.solve(network).status == "SAT"


def test_sizes_of_the_published_series():
    def sizes(name, **parameters):
        network = solver.generate(name, **parameters)
        return len(network.names), network.constraint_count

    assert sizes("mycielski", order=5, colors=5) == (47, 236)
    assert sizes("queen", size=5, colors=5) == (25, 160)
    assert sizes("qcp", order=15, holes=120) == (225, 3150)
    frb = solver.generate("model_rb", variables=35)
    assert (len(frb.domain("x0")), len(frb._model.binaries)) == (17, 346)


def test_known_answers():
    assert solver.solve(solver.generate("hanoi", disks=4), count=True).solutions == 1
    assert solver.solve(solver.generate("qwh", order=4, holes=16), count=True).solutions == 576
    assert [solver.solve(solver.generate("mycielski", order=4, colors=k)).status for k in (4, 5)] == ["UNSAT", "SAT"]
    # With every card on its own pile, 0 is followed by 1 2 3 or by 3 2 1.
    assert solver.solve(solver.generate("black_hole", ranks=4, suits=1, pile=1), count=True).solutions == 2


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("qhw", {}, "did you mean qwh"),
        ("qwh", {"order": 5}, "needs the parameter holes"),
        ("qwh", {"order": 5, "holes": 26}, "no room"),
        ("qwh", {"ordr": 5, "holes": 2}, "did you mean order"),
        ("geometric", {"tightness": 1.5}, "share"),
        ("random_graph", {"vertices": 4, "edges": 7, "colors": 2}, "more edges than pairs"),
    ],
)
def test_bad_parameters(name, parameters, cause):
    with pytest.raises(solver.InputError, match=cause):
        solver.generate(name, **parameters)


def test_model_b_has_its_exact_shares_and_a_phase_transition():
    network = solver.generate("model_b", **SAMPLES["model_b"])
    assert network.constraint_count == 18
    assert {int(relation.matrix().sum()) for relation in network._relations} == {12}
    sizes = {"variables": 15, "values": 6, "density": 0.5}
    satisfiable = [
        sum(solver.solve(solver.generate("model_b", **sizes, tightness=t, seed=s)).status == "SAT" for s in range(12))
        for t in (0, 0.2, 0.39, 0.6, 1)
    ]
    assert satisfiable[:2] == [12, 12] and 0 < satisfiable[2] < 12 and satisfiable[3:] == [0, 0]


@pytest.mark.parametrize(
    ("generator", "parameters", "solutions"),
    [
        ("langford", {"numbers": 6}, 0),
        ("langford", {"numbers": 7}, 2 * 26),  # OEIS A014552, and their mirror images
        ("langford", {"numbers": 9, "copies": 3}, 2 * 3),  # A059107
        ("knights_tour", {"size": 4}, 0),
        ("knights_tour", {"size": 5}, 304),
        ("subgraph", {"pattern": 3, "target": 5, "pattern_density": 1, "target_density": 0.9}, 7 * 6),
        ("job_shop", {"jobs": 4, "machines": 1, "slack": 0}, 24),
        ("job_shop", {"jobs": 1, "machines": 4, "slack": 0}, 1),
    ],
)
def test_known_counts(generator, parameters, solutions):
    assert solver.solve(solver.generate(generator, **parameters), count=True).solutions == solutions
