"""The tutorial's own commands, as they stand on its page."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import analysis
from tests.support.commands import HARNESS, ROOT, in_process

PAGE = (ROOT / "docs/tutorial.md").read_text()


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_what_it_quotes_is_what_init_writes(tmp_path):
    in_process("init", "new folder", cwd=tmp_path)
    assert blocks("python")[0] in (tmp_path / "new folder/mine.py").read_text()
    assert blocks("toml")[0] in (tmp_path / "new folder/sat.toml").read_text()
    (tmp_path / "new folder/mine.py").write_text("my work")
    assert "exists already" in in_process("init", "new folder", cwd=tmp_path, expect=2).stderr
    assert (tmp_path / "new folder/mine.py").read_text() == "my work"


@pytest.mark.slow
def test_from_an_empty_folder_to_a_paper(tmp_path):
    path = {"PATH": f"{Path(HARNESS).parent}{os.pathsep}{os.environ['PATH']}"}
    script = ["bash", "-ec", "".join(blocks("sh"))]
    done = subprocess.run(script, cwd=tmp_path, env=os.environ | path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "c conflicts: " in done.stdout
    assert "16 old rows are set aside" in done.stderr

    folder = tmp_path / "experiment"
    own, sat = (analysis.load_results(folder / "results" / name) for name in ("suite", "sat"))
    assert (len(own), set(own["status"]), set(own["bound"])) == (100, {"SAT", "UNSAT"}, {None, 1, 100})
    assert (len(sat), set(sat["status"])) == (16, {"SAT", "UNSAT"})
    assert sat.filter(status="SAT")["checked"].all(ignore_nulls=False)
    assert sat["conflicts"].sum() > 0 and sat["decisions"].min() > 0
    assert in_process("output", "results/sat", "--solver=dpll", cwd=folder).stdout.count("==> ") == 16
    assert "did you mean" in in_process("output", "results/sat", "--solver=dpl", cwd=folder, expect=2).stderr
    assert len(list(folder.glob("results/sat/outputs/*"))) == 2

    if not shutil.which("pdflatex"):
        pytest.skip("its last step needs pdflatex")
    (folder / "paper.tex").write_text(blocks("latex")[0])
    typeset = subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=folder, capture_output=True, input=b"")
    assert typeset.returncode == 0, typeset.stdout
    assert b"Overfull" not in typeset.stdout
