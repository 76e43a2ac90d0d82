"""Real pdfLaTeX, with booktabs and graphicx alone."""

import re
import shutil
import subprocess

import pytest

# Debian has no LIPIcs class, so `article` stands in for it, with its width, height and font.
_LIPICS = r"{article}\usepackage[T1]{fontenc}\usepackage{lmodern}\textwidth140mm\textheight222mm\linespread{1.083}"
DOCUMENTS = [
    *(("article", f"[{points}pt]{{article}}") for points in (10, 11, 12)),
    ("lncs", "{llncs}"),
    ("lipics", _LIPICS),
    ("two-column", "[twocolumn]{article}"),
    ("two-column", "[conference]{IEEEtran}"),
    ("9cm", r"{article}\textwidth9cm"),
]


def typeset(body, folder, document="{article}"):
    """The LaTeX, once it has compiled with nothing too wide, too tall, missing or labelled twice."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (folder / "paper.tex").write_text(
        rf"\documentclass{document}\usepackage{{booktabs,graphicx}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    log = (folder / "paper.log").read_text(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert re.findall(r"(?:Overfull|Float too large|Missing character|.*invalid in math).*", log) == []
    labels = re.findall(r"\\newlabel\{(.*?)\}", (folder / "paper.aux").read_text())
    assert len(set(labels)) == len(labels) == body.count(r"\begin{table") - body.count(r"\addtocounter{table}") > 0
    return body
