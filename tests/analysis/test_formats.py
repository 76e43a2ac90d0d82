import csv
import io

import analysis
from tests.analysis.test_table5 import frame

NASTY = "=cmd|[bold]\x1b[2J<b>\\input{x}_%&\n"


def rendered(format):
    return analysis.render(analysis.table5(frame(("a", NASTY, 1), ("a", "AC", 2))), format)


def test_text_keeps_markup_and_shows_control_characters():
    assert r"=cmd|[bold]\x1b[2J<b>\input{x}_%&\n" in rendered("text")


def test_markdown():
    [row] = [line for line in rendered("markdown").splitlines() if "cmd" in line]
    assert row == r"| =cmd\|\[bold\]\\x1b\[2J&lt;b>\\input{x}\_%&amp;\\n | 1/0 | 1/0 | 0/0 |"


def test_latex():
    latex = rendered("latex")
    assert r"\input" not in latex
    assert r"\textbackslash{}input\{x\}\_\%\&" in latex
    assert r"\cmidrule(l){2-4}" in latex


def test_csv_cannot_run_as_a_formula():
    first = next(csv.DictReader(io.StringIO(rendered("csv"))))
    assert first["heuristic"] == "'" + NASTY
    assert list(first)[:8] == [
        "heuristic",
        "baseline",
        "factor",
        "wins",
        "wins_random",
        "losses",
        "losses_random",
        "ties",
    ]
