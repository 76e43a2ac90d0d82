"""What must hold of any comparison, on drawn results with timeouts, failures, seeds, gaps and uneven limits."""

import json
import math
import re

import numpy as np
import polars as pl
import pytest

import analysis
from analysis._statistics.sign_flips import geometric_ratio

SEEDS = range(12)
OF_A_PAIR = [
    *("compared", "wins", "losses", "solved_by_both", "speedup_both_solved", "speedup_bound"),
    *(f"{ratio}{part}" for ratio in ("speedup", "node_ratio") for part in ("", "_low", "_high", "_p_uncorrected")),
]


def drawn(seed, speeds=None, instances=None, gaps=0.1):
    """`speeds` gives each configuration's factor on the time. Times are rounded, so that some are 0 and some tie."""
    chance = np.random.default_rng(seed)
    speeds = speeds or {name: chance.lognormal(0, 1) for name in "ABC"}
    limits, rows = [10.0, 10.0, 30.0][: 2 + seed % 2], []
    for instance in range(instances or chance.integers(8, 30)):
        hardness = chance.lognormal(0, 2.5)
        for name, speed in speeds.items():
            for run in range(1 + seed % 3):
                limit, time = chance.choice(limits), round(hardness * speed * chance.lognormal(0, 1), 2)
                status = "TIMEOUT" if time > limit else "SAT"
                if chance.random() < 0.06:
                    status = chance.choice(["ERROR", "CRASHED", "MEMOUT"]).item()
                if chance.random() >= gaps:
                    rows.append((f"i{instance}", name, run, status, min(time, limit), limit, int(50 * time)))
    return pl.DataFrame(rows, ["instance", "heuristic", "seed", "status", "cpu_s", "timeout", "nodes"], orient="row")


def pair(runs, baseline="A", other="B"):
    return analysis.ranking(runs, baselines=[baseline]).data.filter(config=other).row(0, named=True)


def picked(row, names):
    return {name: row[name] for name in names}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_third_configuration_changes_no_pair(seed):
    runs = drawn(seed)
    alone = pair(runs.filter(pl.col("heuristic") != "C"))
    assert picked(pair(runs), OF_A_PAIR) == picked(alone, OF_A_PAIR)


@pytest.mark.parametrize("seed", SEEDS)
def test_swapping_the_sides_inverts_it_and_compare_agrees(seed):
    runs = drawn(seed)
    one, other = pair(runs), pair(runs, "B", "A")
    assert (one["wins"], one["losses"]) == (other["losses"], other["wins"])
    assert one["speedup_p_uncorrected"] == pytest.approx(other["speedup_p_uncorrected"])
    for ours, theirs in (("speedup", "speedup"), ("speedup_low", "speedup_high"), ("node_ratio", "node_ratio")):
        assert one[ours] == pytest.approx(other[theirs] and 1 / other[theirs])
    before, after = (runs.filter(heuristic=name).with_columns(heuristic=pl.lit("mine")) for name in "AB")
    shared = [name for name in OF_A_PAIR if "node" not in name]
    assert picked(analysis.compare(before, after).data.row(0, named=True), shared) == picked(one, shared)
    by_nodes = analysis.compare(before, after, metric="nodes").data.row(0, named=True)
    assert (by_nodes["speedup"], by_nodes["speedup_low"]) == (one["node_ratio"], one["node_ratio_low"])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_faster_run_or_one_more_solved_never_harms_its_side(seed):
    runs, chance = drawn(seed).filter(pl.col("heuristic") != "C"), np.random.default_rng(seed)
    before = pair(runs)
    mine = runs.with_row_index().filter(heuristic="B").sort(pl.col("status") == "SAT")["index"].to_list()
    for place in [*mine[:3], *mine[-2:]]:
        run = runs.row(place, named=True)
        runs[place, "cpu_s"] = round(run["cpu_s" if run["status"] == "SAT" else "timeout"] * chance.random(), 2)
        runs[place, "status"] = "SAT"
        after = pair(runs)
        assert (
            after["wins"] - after["losses"] >= before["wins"] - before["losses"]
            or after["compared"] > before["compared"]
        )
        if after["compared"] == before["compared"]:  # and not an instance that neither could load until now
            assert all(after[name] >= before[name] * (1 - 1e-9) for name in ("speedup", "speedup_low", "speedup_high"))
        before = after


def test_a_marked_p_goes_with_an_interval_on_the_estimates_side():
    rows = [row for seed in range(30) for row in analysis.ranking(drawn(seed), baselines=["A"]).data.to_dicts()]
    tests = [(row, name) for row in rows for name in ("speedup", "node_ratio") if row.get(f"{name}_p") is not None]
    for row, name in tests:
        low, mean, high = row[f"{name}_low"], row[name], row[f"{name}_high"]
        assert (row[f"{name}_p_uncorrected"] < 0.05) == (low > 1 or high < 1)
        assert not row[f"{name}_significant"] or 1 < low <= mean or mean <= high < 1
    assert 10 < sum(row[f"{name}_significant"] for row, name in tests) < len(tests)


@pytest.mark.parametrize("instances", [6, 7, 10, 14, 40])
def test_the_level_and_the_coverage_between_equals(instances):
    chance = np.random.default_rng(instances)
    found = []
    for _ in range(1500):
        times = chance.lognormal(0, 2, instances) * chance.lognormal(0, 1.5, (2, instances))
        found.append(geometric_ratio(np.divide(*times.clip(0.01, 100))))
    margin = 2 * math.sqrt(0.05 * 0.95 / len(found))  # of these draws
    assert np.mean([ratio.p < 0.05 for ratio in found]) <= 0.05 + margin
    assert np.mean([ratio.low <= 1 <= ratio.high for ratio in found]) >= 0.93


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_equal_solvers_are_rarely_told_apart_in_a_ranking(seed):
    runs = drawn(seed, dict.fromkeys(map(str, range(24)), 1.0), instances=16)
    data = analysis.ranking(runs, baselines=["0", "1"]).data.drop_nulls("speedup_p")
    assert len(data) == 46
    assert data["speedup_significant"].mean() <= 0.05


@pytest.mark.parametrize("seeds", [([0], [0, 1]), ([0, 1, 2], [0, 1, 2, 3]), ([0], [1, 2])])
def test_more_seeds_alone_decide_nothing(seeds):
    chance = np.random.default_rng(0)
    runs = [(f"i{i}", name, seed) for i in range(200) for name, own in zip("AB", seeds, strict=True) for seed in own]
    runs = pl.DataFrame(runs, ["instance", "heuristic", "seed"], orient="row")
    leads = marks = 0
    for _ in range(20):
        times = chance.lognormal(0, 2, len(runs))
        tables = analysis.ranking(runs.with_columns(cpu_s=times, timeout=3.0), baselines=["A"])
        leads += "is significant" in tables.shown[0].lead
        marks += tables.data["speedup_significant"].any()
    assert max(leads, marks) <= 3  # at 5%, more has a chance below 2%


@pytest.mark.parametrize("seed", range(4))
def test_a_longer_limit_alone_changes_nothing(seed):
    runs = drawn(seed, {"A": 1, "B": 1}, instances=40).filter(status="SAT")
    equal = runs.with_columns(timeout=1.0)
    longer = runs.with_columns(timeout=pl.when(heuristic="A").then(1.0).otherwise(100.0))
    one, other = (analysis.ranking(each, baselines=["A"]) for each in (equal, longer))
    assert (one.data.equals(other.data), one.shown[0].lead) == (True, other.shown[0].lead)
    assert any("time limits differ" in message for _, message in analysis.problems(longer))


def test_a_significant_lead_does_not_rest_on_a_third_configuration():
    claims = 0
    for seed in range(20):
        runs = drawn(seed, {"A": 1, "B": 3, "C": 30}, instances=40, gaps=0.2)
        if found := re.match(r"(\w) leads (\w) .* is significant (.*)", analysis.ranking(runs).shown[0].lead):
            alone = analysis.ranking(runs.filter(pl.col("heuristic").is_in(found.groups()[:2]))).shown[0].lead
            assert re.match(rf"{found[1]} leads {found[2]} .* is significant {re.escape(found[3])}", alone)
            claims += 1
    assert claims


@pytest.mark.parametrize("seed", [1, 4, 5, 8])
def test_a_side_wins_nothing_with_one_lucky_seed(seed):
    is_cut = (pl.col("heuristic") == "B") & (pl.col("seed") > 0)
    runs = drawn(seed, gaps=0).with_columns(status=pl.when(is_cut).then(pl.lit("TIMEOUT")).otherwise("status"))
    assert pair(runs)["wins"] == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_leaves_a_table_without_a_line(seed):
    runs = drawn(seed, dict.fromkeys("ABCDE", 1.0), instances=3, gaps=0.5)
    runs = runs.with_columns(
        nodes=pl.when(pl.col("heuristic") != "E").then("nodes"), external=pl.col("heuristic") == "E"
    )
    runs = runs.with_columns(revisions="nodes", strong_revisions=0)
    warned = " ".join(message for _, message in analysis.problems(runs))
    loadable = runs.filter(
        ~pl.col("instance").is_in([i for i in runs["instance"] if f"{i} failed for everyone" in warned])
    )
    ranking = analysis.ranking(runs)
    assert set(ranking.data["config"]) >= set(loadable["heuristic"])
    for table in ranking.shown:
        ranked = [row[0].text for row in table.rows[1:]]
        ran = (
            loadable.filter(pl.col("heuristic").is_in(ranked)).group_by("instance").agg(pl.col("heuristic").n_unique())
        )
        assert table.notes[0].startswith(f"{len(ran.filter(heuristic=len(ranked)))} instance")
        for instance in ran.filter(pl.col("heuristic") < len(ranked))["instance"]:
            assert instance in " ".join(table.notes)
    for table in [*analysis.per_instance(runs).shown, *analysis.strong_share(runs).shown]:
        words = re.findall(r"\w+", " ".join([*table.columns, *(row[0].text for row in table.rows), *table.notes]))
        assert set(runs["heuristic"]) <= set(words)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_shorter_timeout_gives_what_that_limit_would_have(tmp_path, seed):
    long = drawn(seed).with_columns(timeout=30.0).filter(pl.col("status") != "TIMEOUT")
    is_late = (pl.col("cpu_s") > 2) & (pl.col("status") != "ERROR")
    short = long.with_columns(
        status=pl.when(is_late).then(pl.lit("TIMEOUT")).otherwise("status"),
        cpu_s=pl.when(is_late).then(2.0).otherwise("cpu_s"),
        nodes=pl.when(~is_late).then("nodes"),
        timeout=2.0,
    )
    long.with_columns(run_id=None, schema_version=1).write_ipc(tmp_path / "long.arrow")
    cut = analysis.load_results(tmp_path / "long.arrow", timeout=2)
    for table in (analysis.ranking, analysis.table5):
        assert analysis.render(table(cut, baselines=["A"])) == analysis.render(table(short, baselines=["A"]))


def optimising(seed):
    """B's bounds are at least as good as A's at every moment. A lies on some instances, and overruns on others."""
    chance, rows = np.random.default_rng(seed), []
    for instance in range(8):
        found, has_history = sorted(chance.uniform(0, 100, 2).round(1)), chance.random() < 0.6
        for run in range(2):
            runs = {
                "A": [
                    ("TIMEOUT", 100.0, [[found[1], 50]]),
                    ("OPTIMUM", 500.0, [[found[1], 50], [400, 20]]),
                    ("OPTIMUM", 1.0, [[1, 60]]),
                    ("UNSAT", 1.0, []),
                ][chance.integers(4)],
                "B": ("TIMEOUT", 100.0, [[found[0], 40], [found[1], 30]]),
            }
            for name, (status, time, bounds) in runs.items():
                history, objective = json.dumps(bounds) if has_history else None, bounds[-1][1] if bounds else None
                rows.append((f"i{instance}", name, run, status, time, objective, history, name == "B" or None))
    names = ["instance", "heuristic", "seed", "status", "cpu_s", "objective", "bounds", "checked"]
    return pl.DataFrame(rows, names, orient="row").with_columns(timeout=100.0, direction=pl.lit("minimise"))


@pytest.mark.filterwarnings("ignore::analysis.ResultsWarning")
@pytest.mark.parametrize(("seed", "timeout"), list(enumerate([None, 100, 60, 60, 20, 5])))
def test_no_limit_or_filter_lets_a_false_or_late_claim_win(tmp_path, seed, timeout):
    runs = optimising(seed)
    runs.with_columns(run_id=None, schema_version=1).write_ipc(tmp_path / "runs.arrow")
    disputes = [line for kind, line in analysis.problems(runs) if kind == "contradiction"]
    cut = analysis.load_results(tmp_path / "runs.arrow", timeout=timeout)
    assert disputes and disputes == [line for kind, line in analysis.problems(cut) if kind == "contradiction"]
    for part in (cut, analysis.where(cut, "seed=1"), analysis.where(cut, "heuristic=A")):
        assert analysis.ranking(part).data.filter(config="A")["solved_runs"].item() == 0
    bounds = dict(analysis.ranking(cut).data["config", "best_bounds"].rows())
    assert bounds["A"] == 0
    before, after = (runs.filter(heuristic=name).with_columns(heuristic=pl.lit("mine")) for name in "AB")
    compared = analysis.compare(before.filter(pl.col("cpu_s") > 1), after, timeout=timeout)
    assert not compared.worse_than(1.1)
    compared = analysis.compare(after, before, timeout=timeout)
    assert (compared.data["solved_after"].item(), compared.problems[0].kind) == (0, "contradiction")


@pytest.mark.parametrize("seed", range(6))
def test_uneven_limits_give_the_tables_of_the_shorter_whichever_runs_had_longer(seed):
    chance, runs = np.random.default_rng(seed), drawn(2 * seed, {"A": 1, "B": 1}, instances=40, gaps=0)
    runs = runs.with_columns(status=pl.lit("SAT"), cpu_s=chance.lognormal(2, 2, len(runs)))
    if seed % 2:  # optimisers that stop by themselves
        runs = runs.with_columns(direction=pl.lit("minimise"))
    had_longer = pl.lit(chance.random(len(runs))) < pl.when(heuristic="A").then(0.9).otherwise(0.1)
    equal, uneven = (runs.with_columns(timeout=t) for t in (10.0, pl.when(had_longer).then(100.0).otherwise(10.0)))
    if seed % 2:
        status = pl.when(pl.col("cpu_s") < pl.col("timeout")).then(pl.lit("OPTIMUM")).otherwise("status")
        ended = {"status": status, "cpu_s": pl.min_horizontal("cpu_s", "timeout")}
        equal, uneven = equal.with_columns(**ended), uneven.with_columns(**ended)
    one, other = (analysis.ranking(each, baselines=["A"]) for each in (equal, uneven))
    assert (one.data.equals(other.data), one.shown[0].lead) == (True, other.shown[0].lead)
    assert "Time limits differ, so the scores hold all runs to 10 s." in other.shown[0].notes
    assert any("hold all runs to 10 s" in message for _, message in analysis.problems(uneven))
    shown = ["solved_before", "solved_after", "par2_before", "par2_after", "speedup"]
    one, other = (
        analysis.compare(*(each.filter(heuristic=name).with_columns(heuristic=pl.lit("x")) for name in "AB")).data
        for each in (equal, uneven)
    )
    assert one[shown].row(0) == pytest.approx(other[shown].row(0))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("spelling", [".3g", ".2g", ".3f"])
def test_times_above_0_are_taken_as_they_are_written(seed, spelling):
    times = np.array([float(f"{t:{spelling}}") for t in 10 ** np.random.default_rng(seed).uniform(-3, 3, 60)])
    runs = pl.DataFrame({"instance": np.arange(60) % 30, "heuristic": ["A"] * 30 + ["B"] * 30, "cpu_s": times})
    assert pair(runs)["speedup"] == pytest.approx(np.exp(np.log(times[:30] / times[30:]).mean()))


@pytest.mark.filterwarnings("ignore::analysis.ResultsWarning")
@pytest.mark.parametrize(("seed", "timeout"), [(0, None), (1, None), (2, 10), (3, 10)])
def test_a_third_configurations_unknown_bounds_erase_none_of_a_pairs(tmp_path, seed, timeout):
    chance, is_third = np.random.default_rng(seed), pl.col("heuristic") == "C"
    runs = drawn(0, gaps=0, instances=20).with_columns(status=pl.lit("SAT"), run_id=None, schema_version=1)
    overruns = is_third & pl.lit(chance.random(len(runs)) < 0.5)
    runs = runs.with_columns(
        objective=chance.integers(9, size=len(runs)),
        cpu_s=pl.when(overruns).then(20.0).otherwise(10.0),
        timeout=pl.when(is_third).then(20.0 if timeout else 10.0).otherwise(10.0),
    )
    found = []
    for part in (runs, runs.filter(~is_third)):
        part.write_ipc(tmp_path / "runs.arrow")
        loaded = analysis.load_results(tmp_path / "runs.arrow", timeout=timeout)
        reversed_ = loaded.with_columns(8 - pl.col("objective"))
        changes = analysis.compare(loaded, reversed_).data.filter(config="A")["changed_answers"].item()
        found.append((picked(pair(loaded), ["better_bounds", "worse_bounds"]), changes))
    assert found[0] == found[1]
    assert sum(found[0][0].values()) > 10
