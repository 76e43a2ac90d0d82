"""A program's contents are part of its runs' identity, and no campaign mixes its versions."""

import os
import shutil
import subprocess

import pytest

from harness._common.errors import HarnessError
from harness._peers.peer import peer_of
from harness._printing.summary import print_summary
from harness._store import resume, stock
from harness._store.store import Store
from harness._suite.plan import Plan, make_plan
from harness._suite.programs import planned_command, unmixed
from solver import InputError
from tests.support.commands import in_process, rows, suite

INSTANCE = '[[instances]]\ngenerator = "hanoi"\ndisks = 2\n'


def build(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def planned(folder, words='"./bin/mine"', more=""):
    commands = f'[commands]\nmine = [{words}, "{{instance}}"]\nother = ["echo", "{{instance}}"]\n'
    return make_plan(suite(folder, f'solvers = ["mine", "other"]\n{commands}{more}{INSTANCE}'))


def finish(folder, plan, redo=resume.Redo()):  # noqa: B008
    """Stores a row for each run that is left, and gives those runs."""
    store = Store(folder / "out")
    left = resume.completion(plan, stock.tidy(store, plan), redo).left
    for run in left.to_dicts():
        store.add(run | {"status": "UNSAT", "instance": plan.instances[0].name, "cpu_s": 1.0, "whole_s": 1.0})
    store.save()
    assert resume.completion(plan, stock.tidy(store, plan), resume.Redo()).left.is_empty()
    return left


def output(command):
    return {"output": subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()}


def submitted(folder, plan):
    plan.write(folder / "out/plan.json")
    return Plan.read(folder / "out/plan.json").peers[0], folder / "out"


@pytest.mark.parametrize(
    ("words", "file"),
    [
        ('"./bin/mine"', "bin/mine"),
        ('"mine"', "bin/mine"),
        ('"{python}", "a.jar"', "a.jar"),
        ('"./bin/mine", "--config=my file.txt"', "my file.txt"),
        ('"./bin/mine", "-cp", "a.jar:b.jar"', "b.jar"),
        ('"sh", "-c", "./bin/mine -v >/dev/stdout"', "bin/mine"),
    ],
)
def test_a_rebuild_reruns_that_solver_alone(tmp_path, monkeypatch, words, file):
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    for name in ("bin/mine", "a.jar", "b.jar", "my file.txt"):
        build(tmp_path / name, "echo 1")
    first = finish(tmp_path, planned(tmp_path, words))
    assert str(tmp_path / file) in " ".join(planned_command(peer_of(first["peer"][0]), tmp_path, tmp_path)[0])
    build(tmp_path / file, "echo 1")
    assert finish(tmp_path, planned(tmp_path, words)).is_empty()
    build(tmp_path / file, "echo 2")
    second = finish(tmp_path, planned(tmp_path, words))
    assert second["heuristic"].to_list() == ["mine"]
    assert second["program"][0] not in first["program"]
    assert len(rows(tmp_path / "out")) == 2
    assert len(list((tmp_path / "out/set-aside").iterdir())) == 1


def test_a_file_that_a_value_names_bears_on_that_value_alone(tmp_path):
    def left(*values):
        table = f"[parameters.mine]\nconfig = {list(values)}\n"
        runs = finish(tmp_path, planned(tmp_path, '"./bin/mine", "--config={config}"', table))
        return [text[16:-2] for text in runs["parameters"].drop_nulls()]

    for name in ("bin/mine", "a.cfg", "b.cfg"):
        build(tmp_path / name, name)
    assert left("a.cfg") == ["a.cfg"]
    assert left("a.cfg", "b.cfg") == ["b.cfg"]
    build(tmp_path / "a.cfg", "edited")
    assert left("a.cfg", "b.cfg") == ["a.cfg"]
    assert left("a.cfg") == []
    assert len(rows(tmp_path / "out")) == 3
    build(tmp_path / "bin/mine", "rebuilt")
    assert left("a.cfg") == ["a.cfg"]
    assert len(rows(tmp_path / "out")) == 2


@pytest.mark.parametrize("then", ["rebuild", "rerun"])
def test_rows_without_a_hash_are_kept_with_a_warning(tmp_path, capsys, then):
    build(tmp_path / "bin/mine", "echo 1")
    plan = planned(tmp_path)
    store, bare = Store(tmp_path / "out"), {peer.name: next(iter(peer.released)) for peer in plan.peers}
    for run in plan.runs.drop("program", "judged_by").to_dicts():
        identity = {"identity": bare[run["heuristic"]], "run_id": run["run_id"][:-8] + bare[run["heuristic"]]}
        store.add(run | identity | {"status": "UNSAT", "instance": "hanoi-2", "cpu_s": 1.0, "whole_s": 1.0})
    store.save()
    completion = resume.completion(plan, stock.peek(tmp_path / "out", plan), resume.Redo())
    resume.announce(tmp_path / "out", completion)
    assert completion.done == 2
    assert "2 stored runs came from an earlier release" in capsys.readouterr().err
    assert finish(tmp_path, plan).is_empty()
    kept = rows(tmp_path / "out")
    assert set(kept["run_id"]) == set(plan.runs["run_id"])
    assert set(kept["identity"]) == set(plan.runs["identity"])
    plan.write(tmp_path / "out/plan.json")
    print_summary([tmp_path / "out"])
    assert "no row yet" not in "".join(capsys.readouterr())
    if then == "rebuild":
        build(tmp_path / "bin/mine", "echo 2")
    assert len(finish(tmp_path, planned(tmp_path), resume.Redo(stale=then == "rerun"))) == 1 + (then == "rerun")
    assert len(rows(tmp_path / "out")) == 2


def test_the_planned_version_runs_among_its_neighbours(tmp_path):
    build(tmp_path / "bin/mine", 'echo old "$(cat "$(dirname "$0")/../data")" "$0"')
    (tmp_path / "data").write_text("neighbour")
    run = submitted(tmp_path, planned(tmp_path))
    assert unmixed(*run, output)["output"] == f"old neighbour {tmp_path}/bin/mine"
    build(tmp_path / "bin/mine", "echo new")
    assert unmixed(*run, output)["output"].startswith("old neighbour")
    shutil.rmtree(tmp_path / "bin")
    assert unmixed(*run, output)["output"].startswith("old neighbour")
    assert (tmp_path / "data").exists()
    shutil.rmtree(tmp_path / "out/programs")
    with pytest.raises(InputError, match="bin/mine has changed since the campaign was planned"):
        unmixed(*run, output)


def test_a_run_that_a_rebuild_overtakes_is_made_again(tmp_path):
    def overtaken(command):
        build(tmp_path / "bin/mine", "echo newer")
        return output(command)

    build(tmp_path / "bin/mine", "echo old")
    assert unmixed(*submitted(tmp_path, planned(tmp_path)), overtaken) == {"output": "old"}


def test_a_rebuild_between_planning_and_copying_is_refused(tmp_path):
    build(tmp_path / "bin/mine", "echo old")
    plan = planned(tmp_path)
    build(tmp_path / "bin/mine", "echo new")
    with pytest.raises(HarnessError, match="bin/mine has changed"):
        plan.write(tmp_path / "out/plan.json")
    assert not list((tmp_path / "out/programs").iterdir())


def test_the_same_program_elsewhere_makes_the_same_runs(tmp_path, monkeypatch):
    for name in ("bin/mine", "other/solver"):
        build(tmp_path / name, "echo 1")
    monkeypatch.setenv("PATH", f"{tmp_path / 'other'}{os.pathsep}{os.environ['PATH']}")
    spellings = ['"./bin/mine"', f'"{tmp_path}/other/solver"', '"solver"']
    assert len({tuple(planned(tmp_path, words).runs["run_id"]) for words in spellings}) == 1
    assert planned(tmp_path, '"solver", "-x"').runs["run_id"][0] != planned(tmp_path).runs["run_id"][0]


def test_undoing_an_edit_brings_its_rows_back(tmp_path, capsys):
    def after(text):
        build(tmp_path / "bin/mine", text)
        plan = planned(tmp_path)
        said = in_process("plan", "suite.toml", "--out=out", cwd=tmp_path).stdout
        return len(finish(tmp_path, plan)), said.partition("In out: ")[2]

    after("first")
    first = rows(tmp_path / "out").filter(heuristic="mine")
    assert after("second") == (1, "1 done, 1 to run.\n  1 run of mine: mine has changed\n")
    assert after("first") == (0, "2 done, 0 to run.\n")
    assert rows(tmp_path / "out").filter(heuristic="mine").equals(first)
    assert "Brought back from" in capsys.readouterr().err
