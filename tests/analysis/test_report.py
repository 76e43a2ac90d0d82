"""The report, in a real browser and through a real LaTeX."""

import shutil
import subprocess

import polars as pl
import pytest
from playwright.sync_api import sync_playwright

import analysis
from tests.analysis.test_table5 import frame
from tests.support.commands import EASY, harness, suite

NASTY = '</script><img src=x onerror="window.pwned=1">\\input{no}_&%$#\x07é日'
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program:
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


def opened(browser, file):
    """Once every chart is drawn, without an error and without a request."""
    page, faults = browser.new_page(offline=True), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url != file.as_uri() and faults.append(request.url))
    page.goto(file.as_uri())
    page.wait_for_function(
        "[...document.querySelectorAll('.chart')].every(chart => chart.querySelector('.role-mark path'))"
    )
    assert faults == []
    return page


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    runs = [
        (
            name,
            heuristic,
            None if (place + seed) % 7 == 6 else (1 + place) * (1 + seed) * speed,
            {"l1": l1, "seed": seed, "nodes": 50 + place},
        )
        for place, name in enumerate([NASTY, "i10", "i9", *"abcd"])
        for heuristic, l1, speed in (("AC", None, 0.4), ("H1", 1, 0.2), ("H1", 9, 0.1), (NASTY, None, 0.3))
        for seed in range(3)
    ]
    results = frame(*runs, revisions=9, strong_revisions=3, expect="UNSAT", host=NASTY, **{"class": NASTY})
    return analysis.write_report(results, tmp_path_factory.mktemp("report"))


def test_the_page(browser, report):
    page = opened(browser, report)
    assert page.locator("h2").first.inner_text() == "Problems"
    assert page.locator(".chart svg").count() == len(list(report.parent.glob("figures/*.pdf"))) == 5
    page.locator(".chart").first.locator(".mark-symbol.role-mark path").first.hover(force=True)
    assert "<img src=x" in page.locator("#vg-tooltip-element").inner_text()
    assert page.evaluate("[window.pwned, document.images.length]") == [None, 0]

    table = page.locator("h3:has-text('Per instance') + div").first
    for expected in (["i10", "i9"], ["i9", "i10"]):
        table.get_by_role("button", name="AC").click()
        assert [name for name in table.locator("td:first-child").all_inner_texts() if name in expected] == expected


def test_the_tables_compile(report):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    inputs = "".join(rf"\input{{{file.name}}}\clearpage" for file in report.parent.glob("tables/*.tex"))
    (report.parent / "tables/all.ltx").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{inputs}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.ltx"],
        cwd=report.parent / "tables",
        capture_output=True,
    )
    assert done.returncode == 0, done.stdout[-2000:]
    assert inputs.count("input") == 7


@pytest.mark.parametrize("times", [(0, 0), (None, None), (1,)], ids=["one instance", "all timeouts", "one run"])
def test_the_smallest_results(browser, tmp_path, times):
    results = frame(*(("a", heuristic, time) for heuristic, time in zip(["AC", "H1"], times, strict=False)))
    assert opened(browser, analysis.write_report(results, tmp_path)).locator(".chart svg").count() >= 1


def test_from_a_traced_suite_to_its_figures(browser, tmp_path):
    suite(tmp_path, 'heuristics = ["AC", "maxRPC"]\ntrace = true\n' + EASY)
    assert "Table 5: nodes" in harness("local", "suite.toml", "--out=out", cwd=tmp_path).stdout
    assert len(pl.read_ipc(tmp_path / "out/**/*.arrow")) == len(list(tmp_path.glob("out/traces/*"))) == 4
    harness("report", cwd=tmp_path)
    assert [file.stem for file in sorted(tmp_path.glob("out/report/figures/*.svg"))] == [
        "figure1",
        "figure2",
        "figure3",
    ]
    assert "Table 1" in opened(browser, tmp_path / "out/report/index.html").inner_text("body")

    harness("generate", "queen", "size=5", "colors=4", "--out=q.xml", cwd=tmp_path)
    harness("solve", "q.xml", "--heuristic=AC", "--trace=q.arrow", cwd=tmp_path)
    alone, in_suite = (
        harness("summarize", path, "--table=activity", "--format=csv", cwd=tmp_path).stdout
        for path in ("q.arrow", "out")
    )
    assert alone.splitlines()[1].removeprefix("q.xml") in in_suite
    assert "class queen" in harness("summarize", "--table=2", "--by-class", "--class=queen", cwd=tmp_path).stdout
    assert "did you mean 'queen'" in harness("summarize", "--class=quen", cwd=tmp_path, expect=2).stderr
