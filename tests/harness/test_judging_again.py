"""A change to how a solver is judged reruns nothing, unless what the new verdict needs was not kept."""

import json

import pytest

from harness._store import kept, records
from tests.support.commands import in_process, rows, suite
from tests.support.peers import campaign

SOLVER = """echo 'best 7'; echo 'c early 1'; seq "$1"; echo 'c middle 2'; echo 'best 9'; seq "$1"
echo 'c late 3'; echo 'all done'; echo steps >proof.txt"""
ANSWERS = "answers.OPTIMUM = 'all done'\n"
OBJECTIVE = ANSWERS + "objective = 'best (\\d+)'\n"


@pytest.fixture
def judged(tmp_path, monkeypatch):
    """The row, and whether its run was made."""
    monkeypatch.setattr(records, "_STORED_AT_EACH_END", 1000)
    (tmp_path / "solver.sh").write_text(SOLVER)
    (tmp_path / "a.txt").write_text("a problem")

    def judge(keys="", lines=1, settings=""):
        command = f'command = ["sh", "solver.sh", "{lines}", "{{file}}"]'
        text = f'{settings}\n[solver.mine]\n{command}\n{keys}\n[[instances]]\npath = "a.txt"\n'
        results, executed = campaign(suite(tmp_path, text))
        [row] = results.to_dicts()
        return row, bool(executed)

    return judge


def test_patterns_a_direction_and_a_checker_judge_the_stored_output(judged):
    first, _ = judged()
    assert (first["status"], first["exit_code"], json.loads(first["executed"])[2]) == ("ERROR", 0, "1")
    for keys, settings, expected in [
        (ANSWERS, "", {"status": "OPTIMUM", "objective": None, "error": None}),
        (OBJECTIVE + "statistics.n = 'late (.)'", "", {"objective": 9, "n": 3, "direction": "minimise"}),
        (OBJECTIVE, 'direction = "max"', {"direction": "maximise", "statistics": None, "checked": False}),
        (OBJECTIVE + 'checker = ["grep", "-q", "best", "{solution}"]', "", {"status": "OPTIMUM", "checked": True}),
    ]:
        row, was_made = judged(keys, settings=settings)
        expected |= {name: first[name] for name in ("run_id", "wall_s", "output")}
        assert ({name: row[name] for name in expected}, was_made) == (expected, False)


def test_a_second_verdict_by_the_same_rules_is_the_first(judged):
    first, _ = judged(OBJECTIVE, lines=5000)
    judged(ANSWERS, lines=5000)
    again, was_made = judged(OBJECTIVE, lines=5000)
    moments = {"finished_at": 0, "redone_from": 0}
    assert (again | moments, was_made) == (first | moments, False)
    assert [value for _, value in json.loads(again["bounds"])] == [7, 9]


def test_only_a_pattern_that_may_match_in_what_was_cut_reruns(judged):
    judged(ANSWERS, lines=5000)
    row, was_made = judged(ANSWERS + "statistics.n = 'late (.)'", lines=5000)
    assert (row["n"], was_made) == (3, False)
    row, was_made = judged(ANSWERS + "statistics.n = 'middle (.)'", lines=5000)
    assert (row["n"], was_made) == (2, True)


def test_a_checker_that_needs_a_file_reruns_only_if_that_was_not_kept(judged, tmp_path):
    def checker(word):
        return ANSWERS + f'checker = ["grep", "-q", "{word}", "proof.txt"]\n'

    judged(ANSWERS)
    for keys, status, is_made in [
        (checker("steps"), "OPTIMUM", True),
        (checker("steps") + "statistics.n = 'late (.)'", "OPTIMUM", False),
        (checker("steps") + 'keep = "*.txt"', "OPTIMUM", True),
        (checker("step") + 'keep = "*.txt"', "OPTIMUM", False),
        (checker("other") + 'keep = "*.txt"', "ERROR", False),
    ]:
        row, was_made = judged(keys)
        assert (row["status"], was_made) == (status, is_made)
    assert (tmp_path / "results" / row["kept"] / "proof.txt").read_text() == "steps\n"


def test_an_edit_to_a_checkers_script_judges_again(judged, tmp_path):
    for code, status in ((0, "OPTIMUM"), (1, "ERROR")):
        (tmp_path / "check.sh").write_text(f"exit {code}")
        assert judged(ANSWERS + 'checker = ["sh", "check.sh"]')[0]["status"] == status


def test_files_are_kept_up_to_a_cap(tmp_path, monkeypatch):
    monkeypatch.setattr(kept, "MOST_BYTES", 10)
    for name, size in (("a.drat", 8), ("b.drat", 8), ("log", 1)):
        (tmp_path / name).write_text("x" * size)
    found = kept.gathered(tmp_path, ["*.drat"])
    assert (list(found.contents), found.others, len(found.warnings)) == (["a.drat"], {"b.drat": 8, "log": 1}, 1)


def test_a_pattern_that_never_matches_is_named(judged, capsys):
    judged(OBJECTIVE + "statistics.n = 'lost (.)'")
    [warning] = [line for line in capsys.readouterr().err.splitlines() if "warning" in line.lower()]
    assert "the pattern statistics.n of mine has matched in no run" in warning


def test_a_campaign_and_its_plan_say_that_runs_are_only_judged(judged, local, tmp_path):
    first, _ = judged()
    suite(tmp_path, (tmp_path / "suite.toml").read_text().replace("[[instances]]", ANSWERS + "[[instances]]"))
    planned = in_process("plan", "suite.toml", "--out=results", cwd=tmp_path).stdout
    assert "1 done, 0 to run.\n  1 run of mine: a pattern, checker or direction has changed" in planned
    assert "1 already done, 0 to do" in local("suite.toml", "--out=results").stderr
    assert rows(tmp_path / "results")["status", "wall_s", "host"].rows() == [
        ("OPTIMUM", first["wall_s"], first["host"])
    ]
