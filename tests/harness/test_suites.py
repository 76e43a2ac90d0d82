import shutil

import pytest

from harness._common.errors import HarnessError
from harness._suite import entries
from harness._suite.plan import Plan, make_plan, suite_file
from harness._suite.sources import Sources
from tests.support.commands import EASY, ROOT, in_process, suite

TRIANGLE = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
ONE = '[[instances]]\ngenerator = "hanoi"\ndisks = 2\n'


def plan(tmp_path, text, instances=None):
    return make_plan(suite(tmp_path, text), Sources(instances))


def test_a_parameter_multiplies_only_the_heuristics_that_read_it(tmp_path):
    runs = plan(tmp_path, 'heuristics = ["AC", "h1", "H12∨", "H4"]\nl = [10, 100]\np = [0, 0.5]\n' + ONE).runs
    assert runs["heuristic", "l1", "l2", "l3", "p"].rows() == [
        ("AC", None, None, None, None),
        ("H1", 10, None, None, None),
        ("H1", 100, None, None, None),
        ("H12or", 10, 10, None, None),
        ("H12or", 100, 100, None, None),
        ("H4", None, None, None, 0),
        ("H4", None, None, None, 0.5),
    ]


def test_single_bounds_defaults_and_ranges(tmp_path):
    runs = plan(
        tmp_path, 'heuristics = "H123or"\nl1 = [1, 2]\nl2 = [3, 4]\nseeds = "0..2"\nrestarts = [false, true]\n' + ONE
    ).runs
    assert len(runs) == runs["run_id"].n_unique() == 24
    assert runs["l3", "timeout"].unique().rows() == [(100, 60)]


def test_run_ids_never_change(tmp_path):
    runs = plan(tmp_path, 'heuristics = "H24and"\np = 0.5\nrestarts = true\nseeds = 7\ntimeout = 3\n' + ONE).runs
    assert runs["run_id"].to_list() == ["cffa801855926ace_H24and_l2=10_p=0.5_restarts_seed=7"]


def test_grids_are_a_union(tmp_path):
    grids = (
        '[[grids]]\nheuristics = ["AC", "H1"]\n[[grids]]\nheuristics = "H1"\n'
        'l = [5, 100]\ntimeout = 9\ninstances = "*-4"\n'
    )
    runs = plan(tmp_path, "timeout = 2\n" + EASY + grids).runs
    assert runs["place", "heuristic", "l1", "timeout"].rows() == [
        (0, "AC", None, 2),
        (0, "H1", 100, 9),
        (1, "AC", None, 2),
        (1, "H1", 100, 2),
        (0, "H1", 5, 9),
    ]


def test_paths_names_and_identity(tmp_path):
    (tmp_path / "a [b]/graphs").mkdir(parents=True)
    for name in ("one.col", "copy.COL.gz"):
        (tmp_path / "a [b]/graphs" / name).write_text(TRIANGLE)
    text = 'heuristics = "AC"\n[[instances]]\npath = "graphs/*"\ncolors = [2, 3]\n'
    beside, under = plan(tmp_path / "a [b]", text), plan(tmp_path, text, tmp_path / "a [b]")
    assert [(i.name, i.class_) for i in beside.instances] == [
        (n, "graphs") for n in ("copy-2", "copy-3", "one-2", "one-3")
    ]
    assert beside.runs.equals(under.runs)
    assert (beside.runs["run_id"].n_unique(), len({i.hash for i in beside.instances})) == (4, 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('heuristic = "AC"\n' + ONE, "unknown key 'heuristic'; did you mean 'heuristics'"),
        ('heuristics = ["AC", "maxRCP"]\n' + ONE, "heuristics: unknown heuristic 'maxRCP'; did you mean maxRPC"),
        ("heuristics = []\n" + ONE, "heuristics: the list is empty"),
        (ONE, "heuristics: this key is required"),
        ('heuristics = "AC"\n', "instances: this key is required"),
        ('heuristics = "AC"\nl = [1, -1]\n' + ONE, "l: should be greater than or equal to 0, not -1"),
        ('heuristics = "AC"\nseeds = true\n' + ONE, "seeds: should be a valid integer"),
        ('heuristics = "AC"\ntimeout = nan\n' + ONE, "timeout: "),
        ('heuristics = "AC"\nmemory = "lots"\n' + ONE, "memory: should be"),
        ('heuristics = "AC"\n' + ONE + "timeout = 3\n", r"instances\[1\]: 'timeout' belongs above"),
        ('heuristics = "AC"\n' + ONE + "disk = 3\n", "did you mean 'disks'"),
        ('heuristics = "AC"\n' + ONE + 'expect = "sta"\n', "expect: .*did you mean 'SAT'"),
        ('heuristics = "AC"\n' + ONE.replace("hanoi", "hanio"), "did you mean 'hanoi'"),
        ('heuristics = "AC"\n' + ONE.replace("2", "99"), "disks must be from 1 to 8"),
        ('heuristics = "AC"\n' + ONE + '[[grids]]\ninstances = "hano"\n', r"grids\[1\].instances.*'hanoi'"),
        ('heuristics = "AC"\n[[instances]]\npath = "gg.col"\n', "no file matches 'gg.col'.*did you mean 'g.col'"),
        ('heuristics = "AC"\n[[instances]]\npath = "g.col"\n', "needs a number of colours"),
        ('heuristics = "AC"\n[[instances]]\nname = "x"\n', "either path or generator"),
        ('heuristics = "AC"\n' + ONE + 'name = "x"\n' + ONE.replace("2", "3") + 'name = "x"\n', "both named 'x'"),
        ('heuristics = "AC\n', "not valid TOML.*line 1"),
        ('heuristics = "H123or"\nl1 = "0..9999"\nl2 = "0..9999"\nl3 = "0..9999"\n' + ONE, "1,000,000,000,000 runs"),
    ],
)
def test_refusals_name_the_file_and_key(tmp_path, text, cause):
    (tmp_path / "g.col").write_text(TRIANGLE)
    with pytest.raises(HarnessError, match=f"suite.toml: .*{cause}"):
        plan(tmp_path, text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "S.TOML").write_bytes(f'heuristics = "AC"\n{ONE}name = "tür"\n'.replace("\n", "\r\n").encode(encoding))
    assert make_plan(tmp_path / "S.TOML", None).instances[0].name == "tür"


def test_a_frozen_plan_gives_the_same_runs(tmp_path):
    planned = plan(tmp_path, 'heuristics = ["H14or", "AC"]\nl = [1, 2]\nmemory = "1G"\nrepeats = 2\n' + EASY)
    (tmp_path / "plan.json").write_text(planned.to_json())
    thawed = Plan.read(tmp_path / "plan.json")
    assert thawed.instances == planned.instances
    assert thawed.runs.equals(planned.runs)


def test_the_papers_suites(shared, tmp_path):
    table5, full = (
        make_plan(ROOT / f"suites/{name}.toml", Sources(shared / "instances")) for name in ("table5", "full")
    )
    assert (len(table5.runs), len(full.instances)) == (290, 45)
    assert set(table5.runs["run_id"]) < set(full.runs["run_id"])
    assert full.runs["timeout"].unique().to_list() == [7200]


def test_plan_runs_nothing(tmp_path):
    shutil.copy(suite_file(ROOT / "suites/quick.toml"), tmp_path)
    assert (
        "100 runs on 10 instances. Worst case, with every run at its limit: 0.14 core hours"
        in in_process("plan", "quick", cwd=tmp_path).stdout
    )
    assert [file.name for file in tmp_path.iterdir()] == ["quick.toml"]
    assert "did you mean 'table5'" in in_process("plan", "tabel5", cwd=tmp_path, expect=2).stderr


@pytest.mark.parametrize("grid", ["", '[[grids]]\ninstances = "model_rb-*"\n'])
def test_a_suite_past_the_limit_is_refused_before_its_instances_are_all_made(tmp_path, monkeypatch, grid):
    made = []
    monkeypatch.setattr(entries, "digest", lambda *content: made.append(content) or str(len(made)))
    instances = '[[instances]]\ngenerator = "model_rb"\nvariables = 5\nseed = "1..190000"\n'
    with pytest.raises(HarnessError, match="past the limit of 5,000,000"):
        make_plan(tmp_path / "suite.toml", source=f'heuristics = "AC"\nseeds = "1..50000"\n{instances}{grid}')
    assert len(made) == 101 * bool(grid)
