"""What a suite says about other solvers and their files, as far as the plan. Nothing is run."""

import gzip
import hashlib
import json
import lzma

import pytest

from harness._common.errors import HarnessError
from harness._peers.peer import peer_of
from harness._suite import refusals
from harness._suite.overview import overview
from harness._suite.plan import Plan, make_plan
from solver.instances import FILE_BYTES
from tests.support.commands import suite

MINE = 'commands.mine = ["true", "{file}"]\n'
ORDERED = 'commands.mine = ["true", "{file}", "--order={order}"]\n'
ONE = '[[instances]]\ngenerator = "hanoi"\ndisks = 2\n'
FOLDER = '[[instances]]\npath = "set"\n'
CNF = "p cnf 2 1\n1 2 0\n"
EXAMPLE = r"""
timeout = 60
[commands]
mine = ["./build/solver", "{file}", "--ordering={order}", "--seed={seed}"]
[parameters.mine]
order = ["wdeg", "chs"]
[statistics.mine]
conflicts = 'conflicts: (\d+)'
[[instances]]
path = "competition/**/*.xml.lzma"
"""


def xcsp3(constraint, after=""):
    variables = '<variables><array id="x" size="[3]"> 0..2 </array></variables>'
    return f'<instance format="XCSP3">{variables}<constraints>{constraint}</constraints>{after}</instance>'


@pytest.fixture
def plan(tmp_path):
    def planned(text, files=None):
        for name, content in (files or {}).items():
            file = tmp_path / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes({".gz": gzip.compress, ".lzma": lzma.compress}.get(file.suffix, bytes)(content.encode()))
            file.chmod(0o755)
        return make_plan(suite(tmp_path, text))

    return planned


def names(planned):
    return [instance.name for instance in planned.instances]


def test_a_sweep_of_a_command(plan, tmp_path):
    planned = plan(EXAMPLE, {"build/solver": "#!/bin/sh\n", "competition/a/b/one.xml.lzma": xcsp3("")})
    runs = planned.runs.to_dicts()
    assert [json.loads(run["command"]) for run in runs] == [
        [str(tmp_path / "build/solver"), "{file}", f"--ordering={order}", "--seed={seed}"] for order in ("wdeg", "chs")
    ]
    assert [run["parameters"] for run in runs] == ['{"mine.order":"wdeg"}', '{"mine.order":"chs"}']
    peer = peer_of(runs[0]["peer"])
    assert (peer.patterns, peer.checker, names(planned)) == ({"conflicts": r"conflicts: (\d+)"}, None, ["one"])
    planned.write(tmp_path / "plan.json")
    assert Plan.read(tmp_path / "plan.json").runs.equals(planned.runs)


def test_values_are_spelled_for_the_command_and_kept_apart_in_run_ids(plan, tmp_path):
    values = '["a/b", "a-b", "2", 2, 0.5, true, "True", "", "x y", "my.cfg"]'
    text = f'commands.mine = ["true", "{{file}}", "{{an-option}}"]\nparameters.mine.an-option = {values}\n'
    runs = plan(text + ONE, {"my.cfg": ""}).runs
    spelled = [" ".join(json.loads(command)[2:] or ["dropped"]) for command in runs["command"]]
    assert spelled == ["a/b", "a-b", "2", "2", "0.5", "true", "True", "dropped", "x y", str(tmp_path / "my.cfg")]
    assert runs["run_id"].n_unique() == 10
    assert not runs["run_id"].str.contains("[/ ]").any()


def test_a_further_value_keeps_the_run_ids_and_a_grid_overrides(plan):
    def ids(text):
        return plan(ORDERED + text + ONE).runs["run_id"].to_list()

    assert ids('parameters.mine.order = "1..3"\n')[:2] == ids("parameters.mine.order = [1, 2]\n")
    assert ids("parameters.mine.order = 1\n[[grids]]\nparameters.mine.order = 2\n") == ids(
        "parameters.mine.order = 2\n"
    )


def test_patterns_checkers_and_directions_make_other_verdicts_of_the_same_run(plan):
    additions = [
        "",
        "statistics.mine.n = '(1)'\n",
        "statistics.mine.n = '(2)'\n",
        'checker = ["true"]\n',
        'checker = ["true"]\ncheckers.mine = ["false", "{solution}"]\n',
        'direction = "max"\n',
    ]
    runs = [plan(MINE + text + FOLDER, {"set/a.cnf": CNF}).runs.row(0, named=True) for text in additions]
    assert (len({run["run_id"] for run in runs}), len({run["judged_by"] for run in runs})) == (1, len(additions))
    assert [peer_of(run["peer"]).checker for run in runs[3:5]] == [["true"], ["false", "{solution}"]]


def test_directions_and_tags(plan):
    entries = (
        '[[instances]]\npath = "a.opb"\ntags = { size = 10, kind = "toy" }\n'
        '[[instances]]\npath = "b.opb"\ndirection = "MIN"\n[[instances]]\npath = "a.opb"\ntags.hard = true\n'
    )
    planned = plan(MINE + 'direction = "maximize"\n' + entries + ONE + "tags.size = 2\n", {"a.opb": "a", "b.opb": "b"})
    assert [instance.direction for instance in planned.instances] == ["maximise", "minimise", None]
    tags = ['{"hard":true,"kind":"toy","size":10}', None, '{"disks":2,"size":2}']
    assert planned.labels["tags"].to_list() == tags


def test_files_of_any_format(plan):
    files = ["a.xml", "a.cnf", "b.wcnf.gz", "c.fzn", "g.col", "p/easy/d.cnf", "q/easy/d.cnf", "README.md"]
    found = names(plan(MINE + FOLDER, {f"set/{name}": name for name in files}))
    assert found == ["a.cnf", "a", "b", "c", "g", "p/easy/d.cnf", "q/easy/d.cnf"]
    assert names(plan('heuristics = "AC"\n' + FOLDER + "colors = 3\n")) == ["a-3", "g-3"]
    assert names(plan(MINE + '[[instances]]\npath = "set/a.xml"\n[[instances]]\npath = "set/a.cnf"\n')) == [
        "a",
        "a.cnf",
    ]
    with pytest.raises(HarnessError, match="needs a number of colours"):
        plan(MINE + 'heuristics = "AC"\n' + FOLDER)


def test_a_file_past_the_readers_limit_is_hashed(plan, tmp_path):
    with (tmp_path / "large.cnf").open("w+b") as file:
        file.truncate(FILE_BYTES.most + 1)
        expected = hashlib.file_digest(file, "sha256").hexdigest()
    assert plan(MINE + '[[instances]]\npath = "large.cnf"\n').instances[0].hash == expected


def test_plan_foresees_refusals(plan, monkeypatch):
    files = {
        "set/fine.xml": xcsp3("<!-- <stretch> --><allDifferent> x[] </allDifferent>"),
        "set/formula.cnf.gz": CNF,
        "set/global.xml.lzma": xcsp3("<stretch><list> x[] </list></stretch>"),
        "set/sum.xml": xcsp3("<sum><list> x[] </list><condition> (eq,2) </condition></sum>"),
        "set/objective.xml": xcsp3("", "<objectives><minimize> x[0] </minimize></objectives>"),
        "set/table.xml": xcsp3("<extension><list> x[] </list><supports> (0,1,2) </supports></extension>"),
        "set/ternary.xml": xcsp3("<intension> eq(x[0],add(x[1],x[2])) </intension>"),
    }
    planned = plan(MINE + 'heuristics = "AC"\ncommands.old = ["true", "{instance}"]\n' + FOLDER, files)
    monkeypatch.setattr(refusals, "_READING_S", 1000)
    shown = overview(planned)
    assert "2 instances will be refused for the built-in solver, old:" in shown
    assert "1 instance will be refused for the built-in solver:\n  objective: it is an optimisation problem" in shown
    assert "  global: the constraint <stretch> is not supported" in shown
    assert "  fine:" not in shown
    assert "refused" not in overview(plan(MINE + FOLDER))
    monkeypatch.setattr(refusals, "_READING_S", -1)
    found, unread = refusals.foreseen(planned)
    assert ([one.instance for one in found], unread) == (["formula", "global", "objective"], 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ORDERED, r"commands.mine: unknown placeholder \{order\}.*parameters.mine"),
        (ORDERED + "parameters.mine.ordre = 1\n", "did you mean 'ordre'"),
        (MINE + "parameters.mine.order = 1\n", r"parameters.mine.order: no argument .* \{order\}"),
        (MINE + "parameters.mine.seed = 1\n", "use the setting seeds"),
        (MINE + "parameters.mine.timeout = 1\n", "belongs above"),
        (MINE + 'parameters.mine."a.b" = 1\n', "names a column"),
        (MINE + "parameters.mien.order = 1\n", "did you mean 'mine'"),
        ('solver.x.extends = "y"\nsolver.y.extends = "x"\n', "extends . in turn"),
        ('solver.x.extends = "cadicl"\n', "did you mean 'cadical'"),
        ("solver.x.cores = 2\n", "needs a command or `extends`"),
        ('solver.cadical.program = "./none"\n', "solver.cadical: .* there is no file"),
        ('solver.cadical.program = "true"\nparameters.Cadical.phase = 1\n', "shipped solver's `arguments`"),
        (MINE + 'solver.mine.command = ["true", "{file}"]\n', "has a command of that name too"),
        (MINE + 'solver.mine.answers.SATT = "a"\n', "should be 'SAT', 'UNSAT'"),
        (MINE + 'solver.mine.keep = "../a"\n', "inside the run's own folder"),
        (MINE + "solver.mine.timeout = 1\n", "belongs above the first table"),
        (ORDERED + 'parameters.mine.order = [["a", "b"]]\n', "must be an argument on its own"),
        (MINE + 'clock = "real"\n', "clock: should be 'cpu' or 'wall'"),
        (MINE + '[[instances]]\npath = "suite.toml"\nfiles.model = "none"\n', "files.model: there is no file"),
        (MINE + '[[instances]]\npath = "suite.toml"\nfiles.seed = "suite.toml"\n', "cannot be a placeholder"),
        (
            'commands.x = ["true", "{m}", "{file}"]\n[[instances]]\npath = "suite.toml"\nfiles.m = "suite.toml"\n',
            "the instance hanoi-2 has no files.m",
        ),
        ("solvers = []\n", "heuristics: this key is required"),
        (ORDERED + 'parameters.mine.order = "0..99999"\n', "100,000 combinations"),
        (MINE + "statistics.mine.n = '('\n", "statistics.mine.n: .* not a regular expression"),
        (MINE + "statistics.mine.n = 'n'\n", "needs one pair of parentheses"),
        (MINE + "statistics.mien.n = '(1)'\n", "statistics: 'mien' .*did you mean 'mine'"),
        (MINE + 'checker = ["true", "{instance}"]\n', "checker: unknown placeholder"),
        (MINE + 'checkers.mine = ["./none"]\n', "checkers.mine: .* there is no file"),
        (MINE + 'checker = "check {file}"\n', "should be a list of arguments"),
        ('commands.mine = ["./suite.toml", "{file}"]\n', "not executable"),
        ('commands.mine = ["true"]\n', r"\{instance\} or \{file\}"),
        (MINE + 'direction = "up"\n', "direction: should be minimise or maximise"),
        (MINE + ONE + 'direction = "min"\n', "has no objective"),
        (MINE + ONE + "tags.size = [1]\n", "tags.size: should be"),
        (MINE + ONE + "tags.disks = 1\n", "is a parameter of hanoi"),
    ],
)
def test_mistakes(plan, text, cause):
    with pytest.raises(HarnessError, match=f"suite.toml: .*{cause}"):
        plan(text + ONE)


def test_patterns_that_no_solver_uses_get_a_warning(plan, capsys):
    plan(MINE + "statistics.ace.n = '(1)'\n" + ONE)
    assert "statistics.ACE does nothing here" in capsys.readouterr().err
