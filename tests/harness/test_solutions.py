"""Checking solutions against instances as they were published."""

import bz2
import gzip
import lzma
import random
import shutil
import subprocess

import pytest

from harness._peers.checks import checker, clauses, solutions
from harness._peers.formats import decompressed, is_xcsp3
from harness._peers.goals import goal_of
from solver import InputError
from solver.instances import WrongSolutionError
from tests.support.peers import published, run, verdict_on

XCSP3 = """<instance format="XCSP3" type="CSP"><variables>
<var id="s" type="symbolic"> red blue </var>
<array id="x" size="[2][3]"><domain for="x[0][] x[1][1]"> 0..3 </domain></array>
</variables><constraints>
<intension> eq(s,blue) </intension><intension> lt(x[0][0],x[1][1]) </intension>
</constraints></instance>"""
OPTIMISING = XCSP3.replace("</instance>", "<objectives><maximize> x[0][0] </maximize></objectives></instance>")
# Our search cannot take it.
WIDE = f"""<instance><variables><array id="x" size="[3]"> 0..{2**61} </array></variables><constraints>
<noOverlap><origins> x[0..1] </origins><lengths> 5 5 </lengths></noOverlap>
<extension><list> x[2] </list><conflicts> 0..{2**40} </conflicts></extension>
</constraints></instance>"""
CNF = "c a comment\np cnf 4 3\n1 -2 0 2\n3 0\nc another\n4 -4 0\n%\n0\n"
OLD_WCNF = "p wcnf 2 4 99\n99 1 2 0\n3 -1 0\n5 -2 0\n1 0\n"
NEW_WCNF = "c new\nh 1 2 0\n3 -1 0\n5 -2 0\n0 2 0\n1 0\n"
OPB = "* comment\nmin: +1 x1 +2 x2 -4 x3 ~x2;\n+1 x1 +1 x2\n >= 1 ;\n-1 x1 -1 x2 = -1;\n"
WBO = "soft: 5 ;\n[2] +1 x1 >= 1 ;\n[3] +1 x2 >= 1 ;\n-1 x1 -1 x2 >= -1 ;\n"
HEAVY = f"h 1 0\n{2**62 + 1} -1 0\n{2**62} -1 0\n"


def listed(names, values):
    return f"v <instantiation>\nv <list>{names}</list>\nv <values>{values}</values>\nv </instantiation>\n"


@pytest.fixture
def judged(tmp_path):
    def judge(text, answer, **how):
        (file := tmp_path / "instance").write_text(text)
        row = verdict_on(file, "s SATISFIABLE\n" + answer, **how)
        if row["status"] == "ERROR":
            raise WrongSolutionError(row["error"])
        return row["checked"]

    return judge


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (XCSP3, listed("s x[][]", "blue 0x3 * 1 *")),
        (XCSP3, listed("s x[][]", "blue 0 *x2 1")),
        (XCSP3, listed("x[1][1] x[0][0..1] s aux", "3 2 2 blue 7")),
        (XCSP3, listed("s x[][]", "blue 0x3 1") + listed("s x[][]", "blue 0x3 2")),
        (XCSP3, "v blue 0 0\nv 0 1\n"),
        (XCSP3, "v blue 0 0 0 2\nv blue 0 0 0 1\n"),
        (OPTIMISING, listed("s x[][]", "blue 0x3 1")),
        (OPTIMISING, "o 0\no 2\n" + listed("s x[][]", "blue 2x3 3")),
        (WIDE, f"v {2**60} {2**60 + 5} *\n"),
        (CNF, "v 1 2 0\n"),
        (CNF, "v -1 -2\nv 3 -4\nv 0\n"),
        (CNF, "v 1 3 0\nv 1 2 0\n"),
        (CNF, "v 0010\n"),
        ("p cnf 1 1\n1", "v 1\nv 0\n"),
        ("p cnf 0 0\n", "v 0\n"),
        *[(text, answer) for text in (OLD_WCNF, NEW_WCNF) for answer in ("o 4\nv 10\n", "o 6\nv -1 2\no 4\nv 1 -2\n")],
        (HEAVY, f"o {2**63 + 1}\nv 1\n"),
        (NEW_WCNF, "o 6\nv 01\no 4\nv 10\n"),
        (NEW_WCNF, "o 4\nv 1\nv 0\n"),
        (OPB, "o -3\nv x1 -x2\nv x3\n"),
        (OPB, "o 2\nv -x1 x2 -x3\no -3\nv x1=v1 x2=v0 x3=v1\n"),
        (WBO, "o 2\nv -x1 x2\n"),
    ],
)
def test_a_right_solution_is_checked(judged, text, answer):
    assert judged(text, answer) is True


@pytest.mark.parametrize(
    ("text", "answer", "cause"),
    [
        (XCSP3, listed("s x[][]", "blue 1x4"), "broken by"),
        (XCSP3, listed("s x[][]", "red 0x3 1"), "broken by s"),
        (XCSP3, listed("s x[][]", "blue 0x3 9"), "outside its domain"),
        (XCSP3, listed("s x[][]", "blue 0"), "2 values for 5"),
        (XCSP3, listed("s x[0..2][]", "blue 0x9"), "does not fit"),
        (XCSP3, listed("y", "1"), "no variable"),
        (OPTIMISING, listed("s x[][]", "blue 3x4"), "broken by"),
        (OPTIMISING, "o 3\n" + listed("s x[][]", "blue 2x3 3"), "objective is 2, but it claims 3"),
        (WIDE, f"v {2**60} {2**60 + 4} *\n", "broken by"),
        (CNF, "v -1 2 0\n", "clause 1 "),
        (CNF, "v -2 0\n", "clause 2 "),
        (CNF, "v 1 2 -1 0\n", "both true and false"),
        (CNF, "v yes\n", "neither literals"),
        ("p cnf 1 2\n1 0\n0\n", "v 1 0\n", "clause 2 "),
        *[(text, "o 1\nv 00\n", "hard clause 1 ") for text in (OLD_WCNF, NEW_WCNF)],
        *[(text, "o 4\nv 01\n", "objective is 6") for text in (OLD_WCNF, NEW_WCNF)],
        (HEAVY, f"o {2**63}\nv 1\n", "objective is"),
        (XCSP3, listed("s x[][]", "red 0x4") + listed("s x[][]", "blue 0x3 2"), "broken by"),
        (CNF, "v -1 2 0\nv 1 2 0\n", "clause 1 "),
        (CNF.replace("\n", "\r"), "v -1 2 0\n", "clause 1 "),
        (NEW_WCNF, "v 00\nv 10\n", "hard clause 1 "),
        (OPB, "v x1 x2 x3\n", "constraint 2 is broken"),
        (OPB, "o -4\nv x1 -x2 x3\n", "objective is -3"),
        (NEW_WCNF, "o -7\n", "below 0"),
        (WBO, "v -x1 -x2\n", "must be below 5"),
    ],
)
def test_a_wrong_solution_is_refused(judged, text, answer, cause):
    with pytest.raises(WrongSolutionError, match=cause):
        judged(text, answer)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (CNF, "s SATISFIABLE\n"),
        (XCSP3, listed("s x[][]", "1 0x3 1")),
        ("p cnf 2 1\nx 1 2 0\n", "v 1 -2 0\n"),
        ("0 1: (0 0) (1 1)\n", "v x0=0 x1=1\n"),
        ("var 1..3: x;\nsolve satisfy;\n", "v x = 1\n"),
    ],
)
def test_what_cannot_be_interpreted_is_unchecked(judged, text, answer):
    assert judged(text, answer) is False


def test_a_solver_that_was_stopped_while_printing_is_not_wrong(judged):
    killed = {"stopped": "TIMEOUT", "exit_code": -15}
    assert judged(XCSP3, "v <instantiation> <list>s x[][]</list>\n", **killed) is False
    assert judged(CNF, "v 1 2 -1", **killed) is False
    assert judged(OPTIMISING, "o 1\nv blue 2 2 2 3\n", **killed) is True
    assert judged(NEW_WCNF, "o 6\nv 01\no 4\n", **killed) is True
    with pytest.raises(WrongSolutionError):
        judged(CNF, "v -1 2 0\n", **killed)


def test_a_file_is_read_once_for_its_runs(judged, monkeypatch):
    assert judged(XCSP3, "v blue 0 0 0 1\n")
    monkeypatch.delattr(solutions, "read")
    assert judged(XCSP3, "v blue 0 0 0 2\n")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cadical"), reason="needs cadical")
def test_a_real_model_is_checked_across_blocks(judged, monkeypatch):
    monkeypatch.setattr(clauses, "_BLOCK", 50)
    chance = random.Random(0)
    rows = [[x * chance.choice((1, -1)) for x in chance.sample(range(1, 101), 3)] + [0] for _ in range(300)]
    body = "".join(f"{literal}\n" for row in rows for literal in row)
    said = subprocess.run(["cadical", "-q"], input="p cnf 100 300\n" + body, capture_output=True, text=True).stdout
    assert judged("p cnf 100 300\n" + body, said)
    with pytest.raises(WrongSolutionError, match=r"clause 30[12] "):
        judged("p cnf 100 302\n" + body + "1 0 -1 0\n", said)


def checked_by(command, folder, says="s SATISFIABLE", role="checker"):
    solver = ["sh", "-c", f'echo proof >proof; echo spoiled >"$0"; echo {says}', "{file}"]
    row = run(solver, published(folder, "a.txt", "its last words"), checker_hashes={role: ""}, **{role: command})
    return row["status"], row["checked"], row["error"]


def test_a_checker_decides_beside_the_solvers_files_on_the_untouched_instance(tmp_path):
    line = 'cmp - "$2" && test -f proof && grep -q " SAT" "$2" || { cat "$1"; exit 3; }'
    command = ["sh", "-c", line, "sh", "{file}", "{solution}"]
    assert checked_by(command, tmp_path) == ("SAT", True, None)
    assert checked_by(command, tmp_path, "s OPTIMUM FOUND")[2].endswith("code 3: its last words")
    assert checked_by(command, tmp_path, "s UNSATISFIABLE") == ("UNSAT", None, None)


def test_a_checker_of_proofs_is_asked_on_unsat(tmp_path):
    assert checked_by(["cat", "proof"], tmp_path, "s UNSATISFIABLE", "unsat_checker") == ("UNSAT", True, None)
    assert checked_by(["false"], tmp_path, "s UNSATISFIABLE", "unsat_checker")[0] == "ERROR"
    assert checked_by(["false"], tmp_path, "s SATISFIABLE", "unsat_checker") == ("SAT", False, None)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["./absent"], "cannot start"),
        (["sh", "-c", "./absent"], "cannot start"),
        (["sh", "-c", "kill $$"], "signal"),
        (["sleep", "60"], "did not end"),
    ],
)
def test_a_broken_checker_is_no_wrong_solution(tmp_path, monkeypatch, command, cause):
    if cause == "did not end":
        monkeypatch.setattr(checker, "LIMIT_S", 0.05)
    _, _, error = checked_by(command, tmp_path)
    assert (cause in error, "wrong" in error) == (True, False)


@pytest.mark.parametrize(
    ("name", "text", "direction"),
    [
        ("a.lp", "\\ minimize later\nMAXIMIZE\n obj: x\nEnd\n", "maximise"),
        ("a.lp", "/* lp_solve */\nmin: 3 x;\n", "minimise"),
        ("a.mps", "NAME a\nOBJSENSE\n    MAX\nROWS\n", "maximise"),
        ("a.mps", "NAME a\n* OBJSENSE MAX\nROWS\n", "minimise"),
        ("a.smt2", "; (minimize x)\n(maximize x)\n", "maximise"),
        ("a.cfn", '{"problem": {"name": "a", "mustbe": ">-100.0"}}', "maximise"),
        ("a.smt2", "(check-sat)\n", None),
        ("a.mzn", '/* solve minimize x; */ solve maximize sum(x);\noutput ["minimize x;"];\n', "maximise"),
    ],
)
def test_the_direction_of_formats_that_their_names_tell(tmp_path, name, text, direction):
    (tmp_path / name).write_text(text)
    assert goal_of(tmp_path / name)[:2] == (direction, True)


@pytest.mark.parametrize(
    ("text", "direction"),
    [
        ("", None),
        (XCSP3 + "<!-- <objectives><minimize/> -->", None),
        (OPTIMISING, "maximise"),
        (OPTIMISING.replace("maximize> x[0][0]", "maximize>" + " x[0][0]" * 20000).replace("max", "min"), "minimise"),
        ('<instance><presentation type="WCSP"/></instance>', "minimise"),
        ('<instance><presentation type="CSP"/></instance>', None),
        ("var 1..3: x;\nsolve :: int_search([x],a,b,c)\n maximize x; % minimize x;\n", "maximise"),
        ("constraint c(x);\nsolve minimize x[1];", "minimise"),
        ("var 1..3: minimize_me;\nsolve satisfy;\n", None),
        ("* #variable= 1\nmin: +1 x1 ;\n+1 x1 >= 1;\n", "minimise"),
        ("* min: none\n+1 x1 >= 1;\n", None),
        (CNF, None),
        (OLD_WCNF, "minimise"),
        (NEW_WCNF, "minimise"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_direction_comes_from_the_file(tmp_path, text, direction):
    (file := tmp_path / "instance").write_text(text)
    assert goal_of(file).direction == direction
    assert is_xcsp3(file) == ("XCSP3" in text)


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: lzma.compress(data, lzma.FORMAT_ALONE)]
)
def test_compression_is_told_by_content(tmp_path, pack):
    (file := tmp_path / "a.cnf.gz").write_bytes(pack(CNF.encode()))
    assert decompressed(file, tmp_path) == tmp_path / "a.cnf"
    assert (tmp_path / "a.cnf").read_text() == CNF
    file.write_bytes(file.read_bytes()[:-12])
    with pytest.raises(InputError, match=r"a\.cnf\.gz: .* cut short"):
        decompressed(file, tmp_path)
