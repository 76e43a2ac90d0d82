"""Gaps, primal integrals and the pairwise score, against their definitions written out in plain Python."""

import json
import random
from statistics import mean

import polars as pl
import pytest

import analysis

LIMIT = 10.0
OF_A_PAIR = [f"{name}_gain{part}" for name in ("score", "gap", "primal_integral") for part in ("", "_p_uncorrected")]


def run(instance, name, *bounds, proved=None, **more):
    return {
        "instance": instance,
        "heuristic": name,
        "status": "TIMEOUT" if proved is None else "OPTIMUM",
        "cpu_s": LIMIT if proved is None else proved,
        "objective": float(bounds[-1][1]) if bounds else None,
        "bounds": json.dumps(bounds) if bounds else None,
        "timeout": LIMIT,
        "direction": "minimise",
    } | more


def frame(runs):
    return pl.DataFrame(runs, infer_schema_length=None)


def scores(runs, *names):
    return {row["config"]: [row[name] for name in names] for row in analysis.ranking(frame(runs)).data.to_dicts()}


def drawn(seed, seeds=1):
    chance, runs = random.Random(seed), []
    for instance in range(9):
        sign, optimum = chance.choice([1, -1]), chance.choice([0, 5, -7, 100])
        facts = {"direction": "minimise" if sign > 0 else "maximise"}
        facts["best_known"] = chance.choice([None, optimum, optimum + sign * 3])
        for name in "ABC":
            for number in range(seeds):
                excess = sorted(chance.sample(range(12), chance.randrange(5)), reverse=True)
                times = sorted(chance.uniform(0, 9) for _ in excess)
                bounds = [(at, optimum + sign * more) for at, more in zip(times, excess, strict=True)]
                proved = times[-1] + 0.5 if excess and not excess[-1] and chance.random() < 0.7 else None
                runs.append(run(f"i{instance}", name, *bounds, proved=proved, seed=number, **facts))
    return runs


def gap_at(one, runs, moment):
    known = [one["best_known"], *(other["objective"] for other in runs if other["instance"] == one["instance"])]
    values = [value for at, value in json.loads(one["bounds"] or "[]") if at <= moment]
    if not values:
        return 1
    best = (min if one["direction"] == "minimise" else max)(value for value in known if value is not None)
    return (
        0
        if values[-1] == best
        else 1
        if values[-1] * best < 0
        else abs(values[-1] - best) / max(map(abs, (best, values[-1])))
    )


def integral(one, runs):
    moments = [0, *(at for at, _ in json.loads(one["bounds"] or "[]")), LIMIT]
    return sum(gap_at(one, runs, start) * (end - start) for start, end in zip(moments, moments[1:], strict=False))  # noqa: RUF007


def points(one, other):
    def worth(own):
        sign = -1 if own["direction"] == "minimise" else 1
        return own["objective"] is not None, own["status"] == "OPTIMUM", sign * (own["objective"] or 0)

    if one["objective"] is None or worth(one) != worth(other):
        return worth(one) > worth(other)
    return other["cpu_s"] / (one["cpu_s"] + other["cpu_s"])


@pytest.mark.parametrize("seed", range(6))
def test_the_scores_and_the_curve_follow_their_definitions(seed):
    runs = drawn(seed, seeds=1 + seed % 2)
    found = scores(runs, "gap", "primal_integral", "score")
    curves = (
        next(figure for figure in analysis.figures(frame(runs)) if figure.name == "gap").chart.data
        if seed < 2
        else None
    )
    for name in "ABC":
        own = [one for one in runs if one["heuristic"] == name]
        expected = [mean(gap_at(one, runs, LIMIT) for one in own), mean(integral(one, runs) for one in own)]
        assert found[name][:2] == pytest.approx(expected)
        rivals = [(a, b) for a in own for b in runs if b["instance"] == a["instance"] and b["heuristic"] != name]
        assert seed % 2 or found[name][2] == pytest.approx(sum(points(*pair) for pair in rivals))
        for moment, gap in () if curves is None else curves.filter(config=name)["seconds", "gap"].rows():
            assert gap == pytest.approx(mean(gap_at(one, runs, moment * 1.0001) for one in own), abs=1e-4)


def test_where_nothing_is_proved_and_all_end_alike_the_sooner_wins():
    runs = [run(f"i{n}", name, (at + n / 10, 7)) for n in range(8) for name, at in (("early", 1), ("late", 4))]
    tables = analysis.ranking(frame(runs), baselines=["late"])
    assert tables.shown[0].lead.startswith("early leads late in primal integral, 1.35 to 4.35. That is significant")
    row = tables.data.row(1, named=True)
    assert (row["primal_integral_gain"], row["primal_integral_gain_significant"]) == (pytest.approx(3), True)
    assert (row["gap_gain"], row["score_gain"], row["score"]) == (0, 0, 4)
    assert "speed-up" not in analysis.render(tables)


@pytest.mark.parametrize("seed", range(3))
def test_a_gain_is_of_the_pair_alone_and_changes_sign_with_the_sides(seed):
    def gains(runs, baseline, other):
        return analysis.ranking(frame(runs), baselines=[baseline]).data.filter(config=other).select(OF_A_PAIR).row(0)

    runs = drawn(seed, seeds=2)
    found = gains(runs, "A", "B")
    assert found == gains([one for one in runs if one["heuristic"] != "C"], "A", "B")
    assert gains(runs, "B", "A") == pytest.approx(
        [value * (1 if place % 2 else -1) for place, value in enumerate(found)]
    )


def test_a_longer_limit_gains_no_area_and_a_wrong_answer_has_none():
    longer = run("i", "long", (5, 20), (50, 1), timeout=100.0, cpu_s=100.0)
    runs = [longer, run("i", "short", (5, 10)), run("i", "wrong", (0, 2), status="ERROR", wall_s=1.0)]
    assert scores(runs, "gap", "primal_integral") == {
        "virtual best": [0, 5],
        "short": [0, 5],
        "long": [0.5, 7.5],
        "wrong": [1, 10],
    }


def test_without_the_times_of_bounds_there_is_a_gap_but_no_integral():
    data = analysis.ranking(frame([run("i", "a", (1, 5), bounds=None), run("i", "b", (1, 10))])).data
    assert data["gap"].to_list() == [0, 0, 0.5]
    assert "primal_integral" not in data


def test_the_best_known_value_disputes_an_optimum_and_may_be_beaten():
    runs = [run("i", "a", (1, 5), proved=2.0, best_known=4), run("j", "a", (1, 5), best_known=6)]
    assert analysis.problems(frame(runs)) == [
        ("contradiction", "i: OPTIMUM 5 by a, but 4 is the best known"),
        ("mixture", "a bound beats the suite's best known value on j (5 by a)"),
    ]
