"""What release 0.1.0 wrote and offered still holds. That release made `RELEASE`: never write those files anew."""

import io
import json
import shutil
from importlib.util import find_spec

import polars as pl
import pytest

import analysis
from analysis.schema import completed
from harness._store.adoption import adopted
from harness._suite.plan import make_plan
from tests.support.commands import ROOT, in_process, rows
from tests.support.peers import campaign
from tests.support.public_names import public_names

RELEASE = ROOT / "tests/data/release-0.1.0"


@pytest.fixture
def results(tmp_path):
    """A finished campaign with a plug-in, another solver and a trace, moved from where it ran."""
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    return tmp_path / "results"


def test_its_results_load(results):
    stored, loaded = rows(results), analysis.load_results(results)
    assert loaded.select(stored.columns).equals(stored)
    assert (len(loaded), set(loaded["bound"])) == (13, {None, 1, 10})
    assert set(loaded.filter(external=True)["effort", "conflicts"].rows()) == {(3, 3), (5, 5)}
    trace = analysis.load_traces(results)
    assert trace["instance", "config"].unique().rows() == [("queen-4-4", "H1")]
    assert (len(trace), trace["fruitful_at"][0].to_list()) == (76, [6, 7, 12, 13, 14, 19, 20])


def test_the_commands_read_them(results):
    def printed(command, *flags):
        return in_process(command, "results", *flags, cwd=results.parent).stdout

    assert "finished\nruns:       13 done, 0 left, 0 failed, 0 timeouts" in printed("status")
    table = pl.read_csv(io.StringIO(printed("summarize", "--format=csv")))
    assert {"guess(effort=3)", "guess(effort=5)", "recent(bound=1)", "recent(bound=10)"} <= set(table["config"])
    assert "\nqueen-4-4,H1,76,3,46,27," in printed("summarize", "--table=activity", "--format=csv")
    assert printed("output", "--instance=tri*") == "".join(
        f"==> guess(effort={n}) on triangle-2, seed 0: UNSAT <==\nc conflicts: {n}\ns UNSATISFIABLE\n" for n in (3, 5)
    )


def test_its_campaign_resumes_with_nothing_to_do(local, results):
    assert "13 already done, 0 to do" in local("suite.toml", "--out=results").stderr
    then, now = (rows(folder).sort("finished_at") for folder in (RELEASE / "results", results))
    assert now.select(then.columns).drop("run_id", "identity").equals(then.drop("run_id", "identity"))
    assert now.filter(external=False)["run_id"].equals(then.filter(external=False)["run_id"])
    assert not (results / "set-aside").exists()


@pytest.mark.parametrize("moved", [False, True])
def test_its_runs_of_other_solvers_stay_done_and_can_be_judged_again(tmp_path, moved):
    shutil.copytree(ROOT / "tests/data/release-0.1.0-solvers", tmp_path, dirs_exist_ok=True)
    suite = tmp_path / "suite.toml"
    if moved:
        (tmp_path / "say.sh").rename(tmp_path / "renamed.sh")
        suite.write_text(suite.read_text().replace("say.sh", "renamed.sh"))
    found, executed = campaign(suite)
    assert (found["status", "objective", "conflicts"].rows(), executed) == ([("TIMEOUT", 5, 9), ("SAT", None, 4)], [])
    suite.write_text(suite.read_text().replace("conflicts = ", "runs = 'restarts: (.)'\nconflicts = "))
    found, executed = campaign(suite)
    assert (found["exact_objective", "runs", "solved"].rows(), executed) == ([("5", 3, False), (None, 2, True)], [])


@pytest.mark.parametrize("name", ["broad", pytest.param("built-in", marks=pytest.mark.slow)])
def test_its_run_ids_stand_for_todays_runs_unless_a_solvers_flags_were_corrected(results, monkeypatch, name):
    if name == "built-in" and not (shutil.which("java") and find_spec("ortools") and find_spec("cosoco_bin")):
        pytest.skip("needs Java and the extra `peers`")
    monkeypatch.setattr("solver.kernels.check", lambda _: None)  # nothing is compiled
    planned = make_plan(results.parent / f"{name}.toml")
    then = pl.DataFrame({"run_id": (RELEASE / f"{name}.ids").read_text().splitlines()}).with_columns(
        heuristic=pl.col("run_id").str.extract(r"^[^_]+_([^_]+)"), external=pl.col("run_id").str.contains("_external_")
    )
    now, corrected = adopted(completed(then), planned), pl.col("heuristic").is_in(["ACE", "Choco"])
    assert set(planned.runs.filter(~corrected)["run_id"]) == set(now.filter(~corrected)["run_id"])
    assert set(now["run_id"]).isdisjoint(planned.runs.filter(corrected)["run_id"])
    assert planned.runs.filter(external=False)["run_id"].equals(then.filter(external=False)["run_id"])


def test_every_public_name_parameter_and_flag_is_still_there():
    then, now = json.loads((RELEASE / "public-names.json").read_text()), public_names()
    assert {name: [word for word in now[name] if word in then[name]] for name in then if name in now} == then
