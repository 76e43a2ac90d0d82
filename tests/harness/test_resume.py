"""Running the same command again, after the suite, an instance or the folder has changed."""

import shutil
import signal
import subprocess
import sys

import polars as pl
import pytest

import analysis
from analysis import storage
from harness._printing.gather import Request, gather
from harness._slurm.status import status
from harness._store import stock
from harness._store.store import Store
from harness._store.writer import MOST_SMALL_FILES
from harness._suite.plan import make_plan
from solver.options import PRESETS
from tests.support.commands import EASY, ROOT, in_process, rows, suite

CAMPAIGN = ("suite.toml", "--out=results")


@pytest.fixture
def old(tmp_path):
    """A finished campaign of 48 runs, as schema version 1 wrote it. Never write these files anew."""
    shutil.copytree(ROOT / "tests/data/results-v1", tmp_path, dirs_exist_ok=True)
    return rows(tmp_path / "results")


def edit(file, before, after):
    assert before in file.read_text()
    file.write_text(file.read_text().replace(before, after))


def unchanged(old, tmp_path):
    return len(rows(tmp_path / "results").join(old, on=old.columns, nulls_equal=True))


def test_schema_version_1_opens_and_resumes(local, old, tmp_path):
    assert analysis.load_results(tmp_path / "results").select(old.columns).equals(old)
    assert "48 done, 0 left, 12 failed, 12 timeouts" in in_process("status", "results", cwd=tmp_path).stdout
    edit(tmp_path / "suite.toml", '"H124or"]', '"H124or", "H1"]')
    done = local(*CAMPAIGN)
    assert "48 already done, 16 to do" in done.stderr
    assert "the solver has changed: 48 stored runs" in done.stderr
    assert "mix code versions" in done.stdout
    assert unchanged(old, tmp_path) == 48
    assert len(pl.read_ipc(tmp_path / "results/**/*.arrow")) == 64

    done = local(*CAMPAIGN, "--rerun-stale")
    assert "48 to do" in done.stderr
    assert "mix code versions" not in done.stdout
    assert (len(rows(tmp_path / "results")), len(pl.read_ipc(tmp_path / "results/set-aside/*"))) == (64, 48)


def test_a_higher_timeout_runs_only_the_timeouts(local, old, tmp_path):
    edit(tmp_path / "suite.toml", "0.05", "0.01")
    assert "0 to do" in local(*CAMPAIGN).stderr
    edit(tmp_path / "suite.toml", "0.01", "0.06")
    assert "12 to do" in local(*CAMPAIGN).stderr
    assert rows(tmp_path / "results").filter(status="TIMEOUT")["timeout"].to_list() == [0.06] * 12
    assert unchanged(old, tmp_path) == 36


def test_repeats_and_a_changed_instance(local, old, tmp_path):
    edit(tmp_path / "suite.toml", "p = ", "repeats = 3\np = ")
    edit(tmp_path / "triangle.col", "p edge 3", "p edge 4")
    done = local(*CAMPAIGN)
    assert "triangle-2 has changed since it was run. Its 12 old rows are set aside" in done.stderr
    assert "24 to do" in done.stderr
    answers = rows(tmp_path / "results").filter(pl.col("status").str.ends_with("SAT"))
    assert answers["repeats"].to_list() == [3] * 24
    assert answers["cpu_spread_s"].null_count() == 0
    assert len(rows(tmp_path / "results")) == 48


def test_renaming_and_moving_run_nothing(local, old, tmp_path):
    (tmp_path / "triangle.col").rename(tmp_path / "k3.col")
    edit(tmp_path / "suite.toml", '"triangle.col"', '"k3.col"\nrandom = true')
    assert "0 to do" in local(*CAMPAIGN).stderr
    assert len(rows(tmp_path / "results").filter(instance="k3-2", random=True)) == 12


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-50], lambda data: data[:3000] + bytes([data[3000] ^ 1]) + data[3001:]]
)
def test_a_damaged_file_is_named_set_aside_and_made_good(local, old, tmp_path, damage):
    [file] = tmp_path.rglob("*.arrow")
    damaged = damage(file.read_bytes())
    file.write_bytes(damaged)
    assert f"{file.name} is damaged" in in_process("summarize", "results", cwd=tmp_path, expect=2).stderr
    assert f"{file.name} is damaged" in local(*CAMPAIGN).stderr
    assert [aside.read_bytes() for aside in tmp_path.rglob("*.damaged")] == [damaged]
    assert sorted(rows(tmp_path / "results")["run_id"]) == sorted(old["run_id"])


def test_a_newer_schema_is_refused_by_name(old, tmp_path):
    old.with_columns(schema_version=2).write_ipc(tmp_path / "results/runs/new.arrow")
    for command in (("local", *CAMPAIGN), ("summarize", "results")):
        assert "new.arrow has schema version 2" in in_process(*command, cwd=tmp_path, expect=2).stderr
    assert len(list(tmp_path.rglob("*.arrow"))) == 2


def test_folders_summarize_together(old, tmp_path):
    for name, part in old.group_by(pl.col("heuristic") == "AC"):
        (tmp_path / str(name[0])).mkdir()
        part.write_ipc(tmp_path / str(name[0]) / "part.arrow")
    together, whole = (
        in_process("summarize", *paths, "--format=csv", cwd=tmp_path).stdout
        for paths in (["True", "False"], ["results"])
    )
    assert together == whole


KILLED_MERGE = """
import os, pathlib, signal, sys
from harness._store.store import Store
steps = iter(range(int(sys.argv[1]), -1, -1))
def die_at_the_chosen_step(event, arguments):
    if event in ("os.rename", "os.remove") and next(steps) == 0:
        os.kill(os.getpid(), signal.SIGKILL)
store = Store(pathlib.Path("results"))
store.scan(["run_id"])
sys.addaudithook(die_at_the_chosen_step)
store.merge()
"""


@pytest.mark.parametrize("step", range(4))
def test_a_kill_at_each_step_of_a_merge(local, old, tmp_path, step):
    shutil.rmtree(tmp_path / "results/runs")
    (tmp_path / "results/runs").mkdir()
    for number, part in enumerate(old.iter_slices(16)):
        (tmp_path / f"results/runs/20260101T000000Z-{number:08}.arrow").write_bytes(storage.encode(part))
    assert subprocess.run([sys.executable, "-c", KILLED_MERGE, str(step)], cwd=tmp_path).returncode == -signal.SIGKILL
    assert len(analysis.load_results(tmp_path / "results")) == 48
    assert "0 to do" in local(*CAMPAIGN).stderr
    assert len(rows(tmp_path / "results")) == unchanged(old, tmp_path) == 48
    assert not list(tmp_path.rglob("*.partial"))


def test_files_are_merged_as_they_come(tmp_path):
    store = Store(tmp_path)
    for run in range(120):
        store.add({"run_id": str(run), "status": "SAT"})
        store.save()
        store.merge(beyond=MOST_SMALL_FILES)
        assert len(list(tmp_path.rglob("*.arrow"))) <= MOST_SMALL_FILES
    assert sorted(rows(tmp_path)["run_id"].cast(int)) == list(range(120))


def test_a_preset_that_changes_its_meaning_sets_its_rows_aside(tmp_path, monkeypatch):
    def plan():
        return make_plan(suite(tmp_path, 'heuristics = "AC"\npreset = "best"\n' + EASY))

    store, before = Store(tmp_path / "results"), plan()
    for run in before.runs.iter_rows(named=True):
        store.add(run | before.labels.row(run["place"], named=True) | {"status": "SAT", "cpu_s": 1.0})
    store.save()
    assert len(stock.tidy(store, before)) == 4
    monkeypatch.setitem(PRESETS, "best", PRESETS["best"] | {"ordering": "CHS"})
    plan().write(store.folder / "plan.json")
    [note] = (problem.message for problem in gather([store.folder], Request())[2] if "results" in problem.message)
    assert "has 2 rows of an earlier meaning of best" in note
    assert "2 rows of an earlier meaning of best" in status(store.folder).text
    assert stock.tidy(store, plan())["preset"].to_list() == [None, None]
    for run in plan().runs.filter(preset="best").iter_rows(named=True):
        store.add(run | before.labels.row(run["place"], named=True) | {"status": "SAT", "cpu_s": 0.5})
    store.save()
    assert analysis.compare(store.folder).data["config"].to_list() == ["best"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format": 99}', "from a newer release"),
        ("[1]", "another program"),
        ('{"format": 1, "grids": [[{"x": 1}, []]]}', "another"),
    ],
)
def test_a_newer_or_foreign_plan_gets_one_sentence(local, old, tmp_path, content, cause):
    (tmp_path / "results/plan.json").write_text(content)
    [line] = in_process("status", "results", cwd=tmp_path, expect=2).stderr.splitlines()
    assert ("plan.json" in line, cause in line) == (True, True)
    local(*CAMPAIGN, expect=2 if "99" in content else 0)
    assert content in [file.read_text() for file in tmp_path.rglob("plan.json*")]


def test_an_answer_past_the_limit_in_whole_cost_counts_once_the_limit_is_raised(local, tmp_path):
    def solved():
        return analysis.load_results(tmp_path / "results").filter(heuristic="AC")["solved"].item()

    other = '[commands]\nother = ["sh", "-c", "echo s SATISFIABLE", "{file}"]'
    instances = '[[instances]]\ngenerator = "hanoi"\ndisks = 2'
    # Starting Python alone takes longer than this limit, and the search far less.
    (tmp_path / "suite.toml").write_text(f'timeout = 0.04\nheuristics = ["AC"]\n{other}\n{instances}\n')
    local(*CAMPAIGN)
    assert rows(tmp_path / "results").filter(heuristic="AC")["status"].item() == "SAT"
    assert not solved()
    assert "0 to do" in local(*CAMPAIGN).stderr
    edit(tmp_path / "suite.toml", "0.04", "60")
    local(*CAMPAIGN)
    assert solved()


def test_a_users_own_files_stay_as_they_are(local, old, tmp_path):
    [own] = tmp_path.rglob("*.arrow")
    shutil.copytree(own.parent, tmp_path / "results/backup/runs")
    for name in ("annotated.arrow", "runs/copy.arrow"):
        old.with_columns(note=pl.lit("mine")).write_ipc(tmp_path / "results" / name)
    (tmp_path / "results/broken.arrow").write_text("half a file")
    theirs = {file: file.read_bytes() for file in tmp_path.rglob("*.arrow") if file != own}
    edit(tmp_path / "triangle.col", "p edge 3", "p edge 4")
    said = local(*CAMPAIGN).stderr
    assert ("12 old rows are set aside" in said, "Left alone, as not written by the harness" in said) == (True, True)
    assert {file: file.read_bytes() for file in theirs} == theirs
