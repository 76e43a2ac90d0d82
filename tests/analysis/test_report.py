"""The report, in a real browser and through a real LaTeX."""

import shutil

import polars as pl
import pytest
from playwright.sync_api import expect, sync_playwright

import analysis
from tests.analysis.test_table5 import frame
from tests.analysis.typeset import typeset
from tests.analysis.wide import LONG, campaign, traces
from tests.support.commands import EASY, harness, in_process, suite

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


def opened(browser, file, width=1280):
    """Once every chart is drawn, without an error and without a request."""
    page, faults = browser.new_page(offline=True, viewport={"width": width, "height": 800}), []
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


@pytest.mark.slow
def test_the_tables_compile(report, tmp_path):
    files = list(report.parent.glob("tables/*.tex"))
    assert len(files) == 7
    assert "Provenance" in typeset("".join(file.read_text() for file in files), tmp_path)


@pytest.fixture(scope="module")
def wide_report(tmp_path_factory):
    """It has every kind of figure and table."""
    rows = campaign(LONG, 4, seeds=2)
    sweep = [rows.filter(heuristic="Łódź").with_columns(heuristic=pl.lit("H1"), l1=bound) for bound in (1, 10)]
    results = pl.concat([rows, *sweep], how="diagonal")
    return analysis.write_report(results, tmp_path_factory.mktemp("wide"), traces=traces(LONG[:3]))


@pytest.mark.slow
def test_ten_long_names_fit_in_every_table(wide_report, tmp_path):
    files = list(wide_report.parent.glob("tables/*.tex"))
    assert len(files) == 9
    assert "8375C" in typeset("".join(file.read_text() for file in files), tmp_path)


@pytest.mark.parametrize("width", [1280, 375])
def test_every_figure_is_whole_and_names_the_instance_under_the_pointer(browser, wide_report, width):
    page = opened(browser, wide_report, width)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    charts = page.locator(".chart svg").all()
    assert len(charts) == 9
    for chart in charts:
        box = chart.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= width
        assert box["width"] / float(chart.get_attribute("width")) > 0.6  # it can still be read
        chart.locator(".mark-symbol.role-mark path").last.hover(force=True)
        expect(page.locator("#vg-tooltip-element.visible")).to_contain_text("Rlfap-graph-")
        page.mouse.move(0, 0)
        expect(page.locator("#vg-tooltip-element.visible")).to_have_count(0)


def test_every_table_of_figures_sorts_both_ways(browser, wide_report):
    tables = opened(browser, wide_report).locator("table:has([data-value])").all()
    assert len(tables) >= 9
    for table in tables:
        column = 2 if table.locator("td:nth-child(2)[data-value]").count() else 3
        for descending in (False, True):
            table.locator(f".columns th:nth-child({column})").click()
            cells = table.locator(f"td:nth-child({column})[data-value]")
            values = cells.evaluate_all("all => all.map(td => +td.dataset.value)")
            assert values
            assert values == sorted(values, reverse=descending)


@pytest.mark.parametrize("times", [(0, 0), (None, None), (1,)], ids=["one instance", "all timeouts", "one run"])
def test_the_smallest_results(browser, tmp_path, times):
    results = frame(*(("a", heuristic, time) for heuristic, time in zip(["AC", "H1"], times, strict=False)))
    assert opened(browser, analysis.write_report(results, tmp_path)).locator(".chart svg").count() >= 1


def test_from_a_traced_suite_to_its_figures(browser, tmp_path):
    suite(tmp_path, 'heuristics = ["AC", "maxRPC"]\ntrace = true\n' + EASY)
    assert "Table 5: nodes" in harness("local", "suite.toml", "--out=out", cwd=tmp_path).stdout
    assert len(pl.read_ipc(tmp_path / "out/**/*.arrow")) == len(list(tmp_path.glob("out/traces/*"))) == 4
    in_process("report", cwd=tmp_path)
    assert [file.stem for file in sorted(tmp_path.glob("out/report/figures/*.svg"))] == [
        "figure1",
        "figure2",
        "figure3",
    ]
    assert "Table 1" in opened(browser, tmp_path / "out/report/index.html").inner_text("body")

    in_process("generate", "queen", "size=5", "colors=4", "--out=q.xml", cwd=tmp_path)
    harness("solve", "q.xml", "--heuristic=AC", "--trace=q.arrow", cwd=tmp_path)
    alone, in_suite = (
        in_process("summarize", path, "--table=activity", "--format=csv", cwd=tmp_path).stdout
        for path in ("q.arrow", "out")
    )
    assert alone.splitlines()[1].removeprefix("q.xml") in in_suite
    assert "class queen" in in_process("summarize", "--table=2", "--by-class", "--class=queen", cwd=tmp_path).stdout
    assert "did you mean 'queen'" in in_process("summarize", "--class=quen", cwd=tmp_path, expect=2).stderr
