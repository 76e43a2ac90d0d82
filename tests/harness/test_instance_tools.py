"""`generate` and `info`, and files exchanged with PyCSP3 and ACE."""

import importlib.util
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from solver.instances import as_xcsp3
from tests.solver.test_generators import SAMPLES
from tests.support.commands import in_process

# Each with a count that is known apart from any solver.
MODELS = {
    "queens": (
        "q = VarArray(size=7, dom=range(7))\nsatisfy(AllDifferent(q), AllDifferent(q[i] + i for i in range(7)),"
        " [abs(q[i] - q[j]) != j - i for i, j in combinations(7, 2)])",
        40,
    ),
    "latin": (
        "x = VarArray(size=[4, 4], dom=range(4))\nsatisfy(AllDifferent(x, matrix=True), x[0] == [0, 1, 2, 3],"
        " Increasing(x[:, 0], strict=True))",
        4,
    ),
    "cycle": (
        "x = VarArray(size=6, dom=range(3))\nother = {(a, b) for a in range(3) for b in range(3) if a != b}\n"
        "satisfy(Slide((x[i], x[(i + 1) % 6]) in other for i in range(6)), x[0] in {0, 1})",
        (2**6 + 2) * 2 // 3,
    ),
}


def test_generate_then_info(tmp_path):
    in_process("generate", "queen", "size=3", "--colors", "5", "--out=q.xml.xz", cwd=tmp_path)
    facts = json.loads(in_process("info", "q.xml.xz", "--json", cwd=tmp_path).stdout)
    assert (facts["variables"], facts["constraints"], facts["density"]) == (9, 28, 28 / 36)
    assert facts["tightness"]["max"] == pytest.approx(0.2)
    assert "qwh order=N holes=N [seed=0]" in in_process("generate", cwd=tmp_path).stdout
    assert "did you mean size" in in_process("generate", "queen", "sise=3", cwd=tmp_path, expect=2).stderr


def test_info_says_what_was_merged_and_decomposed(tmp_path):
    (tmp_path / "i.xml").write_text(
        '<instance><variables><array id="x" size="[4]">0..3</array></variables><constraints><allDifferent>x[]'
        "</allDifferent><intension>lt(x[0],x[1])</intension><intension>gt(x[2],0)</intension></constraints></instance>"
    )
    facts = dict(
        map(str.strip, line.split(":")) for line in in_process("info", "i.xml", cwd=tmp_path).stdout.splitlines()
    )
    assert [facts[name] for name in ("triangles", "merged", "unary applied", "decomposed")] == [
        "4",
        "1",
        "1",
        "allDifferent",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_files_that_pycsp3_writes(tmp_path, name):
    model, solutions = MODELS[name]
    (tmp_path / "model.py").write_text(f"from pycsp3 import *\n{model}\n")
    subprocess.run([sys.executable, "model.py"], cwd=tmp_path, check=True, capture_output=True)
    assert solver.solve(solver.load(tmp_path / "model.xml"), count=True).solutions == solutions


@pytest.mark.slow
@pytest.mark.parametrize(("name", "parameters"), [*SAMPLES.items(), ("mycielski", {"order": 3, "colors": 3})])
def test_ace_agrees_on_generated_files(tmp_path, name, parameters):
    if not shutil.which("java"):
        pytest.skip("ACE needs Java")
    jar = next(Path(importlib.util.find_spec("pycsp3").origin).parent.glob("solvers/ace/*.jar"))
    network = solver.generate(name, **parameters)
    (tmp_path / "i.xml").write_text(as_xcsp3(network))
    output = subprocess.run(["java", "-jar", jar, "i.xml", "-npc"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert f"\ns {solver.solve(network).status}ISFIABLE" in output
