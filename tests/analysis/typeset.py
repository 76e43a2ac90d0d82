"""Real pdfLaTeX, with the `article` class and booktabs alone."""

import re
import shutil
import subprocess

import pytest


def typeset(body, folder, points=10):
    """The LaTeX, once it has compiled with nothing too wide, too tall, missing or labelled twice."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (folder / "paper.tex").write_text(
        rf"\documentclass[{points}pt]{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    log = (folder / "paper.log").read_text(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert re.findall(r"(?:Overfull|Float too large|Missing character|.*invalid in math).*", log) == []
    labels = re.findall(r"\\newlabel\{(.*?)\}", (folder / "paper.aux").read_text())
    assert len(set(labels)) == len(labels) == body.count(r"\begin{table}") > 0
    return body
