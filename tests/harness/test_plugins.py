"""Plug-ins in `harness solve`, in plans and in campaigns."""

import json

import polars as pl
import pytest

import analysis
import solver
from harness._common.errors import HarnessError
from harness._store import stock
from harness._store.store import Store
from harness._suite.plan import Plan, make_plan
from harness._suite.run import runs_of
from tests.harness.example import MINE, SWEEP
from tests.support.commands import COUNTERS, EASY, harness, in_process, rows, suite

ONE = '[[instances]]\ngenerator = "queen"\nsize = 5\ncolors = 4\n'
HEAD = 'plugins = "mine.py"\nheuristics = "recent"\n'
FAULTY = """from solver import plugin
from limits import NEVER

@plugin.heuristic
def faulty(c: plugin.Revision, divisor: int = 0) -> bool:
    turns = c.depth // divisor
    while turns != NEVER:
        turns = turns * turns % 7
    return True
"""


@pytest.fixture(autouse=True)
def _files(tmp_path):
    for name, text in {"mine.py": MINE, "faulty.py": FAULTY, "limits.py": "NEVER = 5 - 8\n"}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "g.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """Without compiling."""
    monkeypatch.setattr("solver.kernels.check", lambda _: None)
    return lambda text: make_plan(suite(tmp_path, text + ONE))


def counters(network, folder, **options):
    outcome = solver.solve(network, solver.Config(plugins=[folder / "mine.py"], **options))
    return {name: getattr(outcome, name) for name in COUNTERS}


def test_solve(tmp_path):
    in_process("generate", "queen", "size=6", "colors=6", "--out=q.xml", cwd=tmp_path)
    flags = ("--plugin", "mine.py", "--heuristic", "recent", "--set", "bound=10", "--ordering", "smallest")
    answer = json.loads(harness("solve", "q.xml", *flags, "--json", cwd=tmp_path).stdout)
    network = solver.load(tmp_path / "q.xml")
    expected, default = (
        counters(network, tmp_path, heuristic="recent", ordering="smallest", parameters=given)
        for given in ({"bound": 10}, {})
    )
    assert {name: answer[name] for name in COUNTERS} == expected != default


def test_solve_reports_a_hang_and_bad_flags(tmp_path):
    def solve(*flags, expect=2):
        return harness("solve", "g.col", "--colors=3", *flags, cwd=tmp_path, expect=expect)

    hung = solve("--plugin=faulty.py", "--heuristic=faulty", "--set=divisor=1", "--timeout=0.2", "--json")
    assert (json.loads(hung.stdout)["status"], "error: faulty.py:" in hung.stderr) == ("HUNG", True)
    assert "such as bound=10" in solve("--set=bound").stderr
    assert "recent.bound must be a whole" in solve("--plugin=mine.py", "--heuristic=recent", "--set=bound=.5").stderr
    assert solve("--plugin=mine.py", "--heuristic=AC", "--nogoods", expect=0).stderr.splitlines()[:2] == [
        "warning: --nogoods does nothing without --restarts",
        "warning: mine.py is not used; it offers --heuristic recent, --ordering smallest",
    ]


def test_a_parameter_multiplies_only_the_users_of_its_function(plan):
    runs = plan('ordering = ["dom/wdeg", "smallest"]\n' + SWEEP.replace(", 100]", "]").replace('"H1", ', "")).runs
    identity = runs["identity"].max()
    assert [run_id[17:].replace(identity, "ID") for run_id in runs["run_id"]] == [
        "AC_seed=0",
        "AC_ordering=smallest_seed=0_identity=ID",
        "recent_recent.bound=1_seed=0_identity=ID",
        "recent_recent.bound=10_seed=0_identity=ID",
        "recent_ordering=smallest_recent.bound=1_seed=0_identity=ID",
        "recent_ordering=smallest_recent.bound=10_seed=0_identity=ID",
    ]
    assert plan(HEAD + "trace = true\nlast_conflict = 1\n").runs["traced"].to_list() == [True]
    stated = plan(HEAD + "[parameters.recent]\nbound = 100\n")
    assert plan(HEAD).runs.equals(stated.runs)


def test_an_option_without_a_column_of_the_schema_reaches_the_solver(plan, tmp_path):
    (tmp_path / "mine.py").write_text(MINE + "@plugin.value_ordering\ndef any_(a):\n    return 0.0\n")
    planned = plan(HEAD + 'value_ordering = ["ascending", "any_"]\n')
    configs = [run.config() for run in runs_of(planned, planned.runs)]
    assert [config.value_ordering for config in configs] == ["ascending", "any_"]
    assert [config.identity() for config in configs] == planned.runs["identity"].to_list()


def test_reading_a_plan_runs_no_plug_in(plan, tmp_path):
    mark = tmp_path / "ran"
    (tmp_path / "mine.py").write_text(f"{MINE}open({str(mark)!r}, 'w').close()\n")
    planned = plan(SWEEP)
    planned.write(tmp_path / "plan.json")
    mark.unlink()
    thawed = Plan.read(tmp_path / "plan.json")
    assert (thawed.runs.equals(planned.runs), thawed.plugins, mark.exists()) == (True, planned.plugins, False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD.replace("recent", "recnt"), "heuristics: unknown heuristic 'recnt'; did you mean recent"),
        (HEAD + '[[grids]]\nordering = "smalest"\n', r"grids\[1\].ordering: .*did you mean smallest"),
        (HEAD + "[parameters.recnt]\nbound = 1\n", "no plug-in has a function 'recnt'; did you mean 'recent'"),
        (HEAD + "[parameters.recent]\nbond = 1\n", "parameters.recent: unknown parameter 'bond'; did you mean 'bound'"),
        (HEAD + "[parameters.recent]\ntimeout = 1\n", "belongs above this table"),
        (HEAD + "[parameters.recent]\nbound = [1, 0.5]\n", "parameters.recent.bound: should be a whole number"),
        (HEAD + "[parameters.recent]\nbound = [[1]]\n", "parameters.recent.bound: should be a whole number"),
        (HEAD + '[commands]\nrecent = ["true", "{instance}"]\n', "'recent' is also a plug-in's heuristic"),
        (HEAD + 'seeds = "0..9999"\n[parameters.recent]\nbound = "0..9999"\n', "100,000,000 runs"),
    ],
)
def test_refusals(plan, text, cause):
    with pytest.raises(HarnessError, match=f"suite.toml: .*{cause}"):
        plan(text)


def test_what_is_not_used_gets_a_warning(plan, capsys):
    plan(SWEEP.replace(', "recent"]', "]"))
    said = capsys.readouterr().err
    assert "parameters.recent.bound does nothing here" in said
    assert "plugins: mine.py does nothing here" in said


def test_a_mistake_is_reported_before_anything_runs(tmp_path):
    (tmp_path / "mine.py").write_text(MINE.replace("since_wipeout", "since_wipe_out"))
    suite(tmp_path, SWEEP + EASY)
    assert "error: mine.py:5:" in in_process("local", "suite.toml", cwd=tmp_path, expect=2).stderr
    assert not (tmp_path / "results").exists()


def test_an_edit_sets_aside_whatever_its_parameters_were_and_so_does_a_corrected_search(plan, tmp_path):
    text = 'plugins = "mine.py"\nheuristics = ["AC", "recent"]\nlast_conflict = [0, 1]\n'
    store = Store(tmp_path / "results")
    for run in plan(text).runs.iter_rows(named=True):
        store.add(run | {"status": "SAT"} | ({"identity": None} if run["heuristic"] == "AC" else {}))
    store.save()
    (tmp_path / "mine.py").write_text(MINE.replace("bound", "most"))
    assert stock.tidy(store, plan(text))["heuristic", "last_conflict"].rows() == [("AC", None)]
    assert rows(store.folder).columns[-4:] == ["schema_version", "most", "colors", "size"]


def test_a_campaign_its_faults_and_an_edit(local, tmp_path):
    faulty = (
        '[[grids]]\n[[grids]]\nheuristics = "faulty"\ninstances = "*-5"\n[grids.parameters.faulty]\ndivisor = [0, 1]\n'
    )
    suite(tmp_path, "timeout = 0.5\n" + SWEEP.replace('"mine.py"', '"mine.py", "faulty.py"') + EASY + faulty)
    out = tmp_path / "results/suite"
    assert "recent(bound=10)" in local("suite.toml").stdout
    first = pl.read_ipc(out / "**/*.arrow")
    failed = first.filter(heuristic="faulty").sort("divisor")
    assert failed["divisor", "status"].rows() == [(0, "ERROR"), (1, "HUNG")]
    assert failed["error"][0].startswith("faulty.py:6:")
    assert sorted(file.name for file in (out / "plugins" / failed["identity"][0]).iterdir()) == [
        "faulty.py",
        "limits.py",
    ]
    network = solver.generate("queen", size=5, colors=4)
    for bound in (1, 10, 100):
        [row] = first.filter(bound=bound, instance="queen-5-4").select(COUNTERS).to_dicts()
        assert row == counters(network, tmp_path, heuristic="recent", parameters={"bound": bound})

    edited = MINE.replace(" or ", " and ")
    (tmp_path / "mine.py").write_text(edited)
    said = local("suite.toml").stderr
    assert "recent has changed since it was run. Its 6 old rows are set aside" in said
    assert "6 already done, 6 to do" in said
    second = analysis.load_results(out)
    assert second.drop("config", "solved").schema == first.schema
    identities = [frame.filter(heuristic="recent")["identity"].unique().item() for frame in (first, second)]
    assert [(out / "plugins" / identity / "mine.py").read_text() for identity in identities] == [MINE, edited]
