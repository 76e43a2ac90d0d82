import random
import re

import pytest

import analysis
from tests.analysis.test_table5 import cells, frame


def messages(results, **options):
    return [f"{kind}: {message}" for kind, message in analysis.problems(results, **options)]


def test_sound_results_have_none():
    assert messages(frame(("a", "H1", 1, {"run_id": "1"}), ("a", "AC", 3, {"run_id": "2"}), expect="SAT")) == []


def test_contradictions_come_first():
    results = frame(
        ("a", "AC", 0, {"status": "ERROR", "error": "no luck"}),
        ("b", "AC", 1),
        ("b", "H1", 1, {"status": "UNSAT", "restarts": True}),
        ("c", "AC", 1, {"expect": "UNSAT"}),
    )
    assert messages(results) == [
        "contradiction: b: SAT by AC, but UNSAT by H1",
        "contradiction: c: SAT by AC, but UNSAT is expected",
        "failure: AC: 1 run on a ended as ERROR: no luck",
    ]


@pytest.mark.parametrize("seed", range(5))
def test_a_line_on_failures_is_true_of_every_run_that_it_counts(seed):
    chance = random.Random(seed)
    causes = [f"gone after {chance.randint(1, 3)}.5 s (exit code {chance.choice([134, 139, 1, 13])})" for _ in range(9)]
    results = frame(*((f"i{n}", "AC", 0, {"status": "CRASHED", "error": cause}) for n, cause in enumerate(causes)))
    lines = [re.fullmatch(r"failure: AC: (\d+) runs? on .* ended as CRASHED: (.*)", one) for one in messages(results)]
    assert len(lines) == len({cause.partition("(")[2] for cause in causes})
    for line in lines:
        pattern = re.escape(line[2]).replace("N", r"[\d.]+")
        assert int(line[1]) == sum(bool(re.fullmatch(pattern, cause)) for cause in causes)


def test_mixed_machines_and_versions():
    results = frame(
        ("a", "H1", 1, {"cpu_model": "one", "code_version": "x"}),
        ("a", "AC", 3, {"cpu_model": "two", "code_version": "y"}),
    )
    assert messages(results) == [
        "mixture: these results mix CPU models: one (1 run), two (1 run)",
        "mixture: these results mix code versions: x (1 run), y (1 run)",
    ]


def test_instances_of_one_name_are_kept_apart():
    results = frame(("a", "H1", 1, {"instance_hash": "1" * 64}), ("a", "AC", 3, {"instance_hash": "2" * 64}))
    assert "a@11111111, a@22222222" in messages(results)[0]
    assert cells(results) == ["0/0"] * 3


def test_a_run_in_two_folders_counts_once():
    results = frame(
        ("a", "H1", None, {"run_id": "1"}), ("a", "H1", 1, {"run_id": "1"}), ("a", "AC", 3, {"run_id": "2"})
    )
    assert "1 run with several rows" in messages(results)[0]
    assert cells(results) == ["1/0", "1/0", "0/0"]


def test_wins_inside_the_noise():
    results = frame(("a", "H1", 1, {"run_id": "1", "cpu_spread_s": 0.3}), ("a", "AC", 1.2, {"run_id": "2"}))
    assert "1 of the 1 wins and losses" in messages(results)[0]
    assert messages(results, tolerance=0.25) == []


def test_wall_time_far_above_cpu_time():
    [message] = messages(frame(("a", "AC", 1, {"wall_s": 2.0, "waited_s": 1.0, "host": "n7"})))
    assert "wall time is far above CPU time in 1 run, on n7" in message
