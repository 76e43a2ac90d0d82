"""The page, in a real browser."""

import re
import shlex
import shutil
import subprocess

import numpy as np
import polars as pl
import pytest
from playwright.sync_api import expect, sync_playwright

import analysis
from tests.analysis.test_paper import everything
from tests.analysis.test_table5 import frame
from tests.analysis.wide import LONG, campaign, traces
from tests.support import peers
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


def opened(browser, file, width=1280, **options):
    """Once every chart is drawn, without an error and without a request."""
    page, faults = browser.new_page(offline=True, viewport={"width": width, "height": 800}, **options), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url != file.as_uri() and faults.append(request.url))
    page.goto(file.as_uri())
    page.faults = faults
    return settled(page)


def settled(page):
    page.wait_for_function("!document.querySelector('[aria-busy=true]')")
    assert page.faults == []
    return page


def lines(section):
    return [row.split("\t") for row in section.locator(".scroll tbody").evaluate(LINES)]


LINES = "body => [...body.rows].map(row => [...row.cells].map(cell => cell.textContent).join('\\t'))"
MARKS = """chart => [...chart.querySelectorAll('.mark-symbol.role-mark path')].map(path => {
    const box = path.getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2, path.__data__.datum]})"""


def marks(chart):
    """Where the browser has drawn each, and what it was drawn from."""
    chart.scroll_into_view_if_needed()
    return chart.evaluate(MARKS)


def titled(page, title):
    return page.locator(f'section[aria-label^="{title}"]').first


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


def test_it_opens_with_the_conclusion_and_names_stay_text(browser, report):
    page = opened(browser, report)
    opening = page.locator("header").inner_text()
    assert re.search(r"H1\(l1=9\) leads H1\(l1=1\) in PAR2.*What could spoil it\s+Contradiction", opening, re.DOTALL)
    titled(page, "Cactus").locator(".chart").press("End")
    titled(page, "Spread").locator(".chart").press("Home")
    assert "instance: " in page.locator("#tip").inner_text()
    assert "<img src=x" in titled(page, "Per instance").inner_text()
    assert page.evaluate("[window.pwned, document.images.length]") == [None, 0]
    for link in page.locator(".files a").evaluate_all("all => all.map(a => a.getAttribute('href'))"):
        assert (report.parent / link).is_file()

    table = titled(page, "Per instance")
    for expected in (["i10", "i9"], ["i9", "i10"]):
        table.get_by_role("button", name="AC").click()
        assert [row[0] for row in lines(table) if row[0] in expected] == expected


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    runs = campaign(["AC", "H1", "H2", "H3"], 24)
    return runs, analysis.write_report(runs, tmp_path_factory.mktemp("plain"))


@pytest.mark.slow
@pytest.mark.parametrize("touch", [False, True])
def test_every_mark_names_its_own_run(browser, plain, touch):
    page = opened(browser, plain[1], 375 if touch else 1280, has_touch=touch)
    found = marks(titled(page, "Cactus").locator(".chart"))
    assert len(found) == len(plain[0].filter(status="SAT"))
    for x, y, datum in found[:: 1 + 3 * touch]:
        (page.touchscreen.tap if touch else page.mouse.move)(x, y)
        assert f"instance: {datum['instance']}\nconfig: {datum['config']}\n" in page.locator("#tip").inner_text()


@pytest.mark.slow
def test_any_two_by_keyboard_and_each_side_is_told_its_own_outcome(browser, plain):
    page, times = opened(browser, plain[1]), {}
    page.get_by_label("Across").select_option("H3")
    page.locator("select[name=up]").select_option("H2")
    for row in plain[0].to_dicts():
        times[row["instance"], row["heuristic"]] = row["cpu_s"] if row["status"] == "SAT" else None
    chart, seen = settled(page).locator("#pair-figure .chart"), set()
    for _ in range(24):
        chart.press("ArrowRight")
        instance, *sides = page.locator("#tip").inner_text().removeprefix("instance: ").split("\n")
        seen.add(instance)
        for name, said in zip(["H3", "H2"], sides, strict=True):
            assert said.startswith(f"{name}: unsolved") == (times[instance, name] is None)
    rows = lines(page.locator("#pair-table"))
    assert len(seen) == len(rows) == 24
    for instance, *_, ratio in rows:
        across, up = times[instance, "H3"], times[instance, "H2"]
        assert (
            ratio.strip("0123456789.,") == {(0, 0): "-", (0, 1): ">", (1, 0): "<", (1, 1): ""}[bool(across), bool(up)]
        )
        assert ratio == "-" or float(ratio.strip("<>").replace(",", "")) == pytest.approx(
            (across or 10) / (up or 10), 0.01
        )


@pytest.mark.slow
def test_the_choice_hides_rows_columns_and_marks_and_recounts_the_cactus(browser, plain):
    page = opened(browser, plain[1])
    for name in ("H2", "family-0"):
        page.get_by_role("checkbox", name=name).uncheck()
    chosen = plain[0].filter(pl.col("heuristic") != "H2", pl.col("class") != "family-0")
    drawn = [datum for *_, datum in marks(titled(settled(page), "Cactus").locator(".chart"))]
    expected = analysis.figures(chosen)[0].chart.data.drop_nulls("instance")
    assert [(d["config"], d["seconds"], d["solved"]) for d in drawn] == expected["config", "seconds", "solved"].rows()
    for title in ("Cactus", "Ranking", "By family", "Per instance", "Unsolved", "Each configuration"):
        shown = titled(page, title).locator(".scroll, .chart").text_content()
        assert "H2" not in shown and "family-0" not in shown and "graph-0-" not in shown
        expect(titled(page, title).locator(".whole")).to_be_visible(visible=title in ("Ranking", "By family"))
    for button in ("none", "all"):
        page.get_by_role("button", name=button, exact=True).first.click()
        assert (settled(page).locator(".chart:visible").count() > 0) == (button == "all")


@pytest.mark.slow
def test_of_many_the_best_are_drawn_and_the_reader_may_choose_any_other(browser, tmp_path):
    names = [f"s{n}" for n in range(26)] + ["constructor"]
    page = opened(
        browser, analysis.write_report(frame(*(("a", name, 9 - n / 4) for n, name in enumerate(names))), tmp_path)
    )
    chart = titled(page, "Cactus").locator(".chart")
    assert {datum["config"].strip() for *_, datum in marks(chart)} == set(names[3:])
    page.get_by_role("button", name="none", exact=True).click()
    for name in ("s0", "constructor"):
        page.get_by_role("checkbox", name=name, exact=True).check()
    settled(page)
    assert {datum["config"].strip() for *_, datum in marks(chart)} == {"s0", "constructor"}


@pytest.mark.slow
def test_a_group_of_one_family_goes_with_it_and_claims_no_other(browser, tmp_path):
    page = opened(browser, analysis.write_report(campaign(["AC", "H1"]), tmp_path, by="class"))
    page.get_by_role("checkbox", name="family-0").uncheck()
    assert "family-0" not in settled(page).locator("main > :not(#choose)").evaluate_all(
        "all => all.filter(one => one.checkVisibility()).map(one => one.innerText).join()"
    )
    assert page.locator("section[aria-label*=', class '] .whole:visible").count() == 0


@pytest.fixture(scope="module")
def wide_report(tmp_path_factory):
    return analysis.write_report(everything(), tmp_path_factory.mktemp("wide"), traces=traces(LONG[:3]))


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 375])
def test_every_figure_is_whole_and_answers_the_pointer(browser, wide_report, width):
    page = opened(browser, wide_report, width)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    charts = page.locator(".chart:visible").all()
    assert len(charts) >= 12
    for chart in charts:
        box = chart.locator("svg").bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= width
        assert box["width"] / float(chart.locator("svg").get_attribute("width")) > 0.75  # it can still be read
        chart.locator(".mark-symbol.role-mark path").last.hover(force=True)
        expect(page.locator("#tip")).to_contain_text("instance: ")
        page.mouse.move(0, 0)
        expect(page.locator("#tip")).to_be_empty()


@pytest.mark.slow
def test_every_table_of_figures_sorts_both_ways(browser, wide_report):
    tables = opened(browser, wide_report).locator(".scroll:has([data-value])").all()
    assert len(tables) >= 9
    for table in tables:
        column = table.locator("[data-value]").last.evaluate("cell => cell.cellIndex + 1")
        for descending in (False, True):
            table.locator(f".columns th:nth-child({column}) button").press("Enter")
            cells = table.locator(f"tr:not(.total) td:nth-child({column})[data-value]")
            values = cells.evaluate_all("all => all.map(td => +td.dataset.value)")
            assert values
            assert values == sorted(values, reverse=descending)


IS_COVERED = """() => {
    const focused = document.activeElement, box = focused.getBoundingClientRect();
    const y = Math.max(box.top, 0) + Math.min(box.height, innerHeight - Math.max(box.top, 0)) / 2;
    const above = document.elementFromPoint(box.left + 2, focused.matches('.scroll, .chart') ? y : box.top + 2);
    return !(focused.contains(above) || above?.contains(focused)) && focused.outerHTML.slice(0, 90)}"""


@pytest.mark.slow
def test_the_first_column_stays_in_view_and_nothing_covers_the_focus(browser, wide_report):
    page = opened(browser, wide_report, 700)
    table = titled(page, "Per instance").locator(".scroll")
    assert table.evaluate("table => { table.scrollLeft = 9999; return table.scrollLeft }") > 100
    assert table.locator("tbody th").first.bounding_box()["x"] == pytest.approx(table.bounding_box()["x"], abs=1)
    page.locator("button:visible").last.focus()
    for _ in range(150):
        page.keyboard.press("Shift+Tab")
        assert page.evaluate(IS_COVERED) is False


@pytest.mark.slow
def test_printing_cuts_no_column(browser, tmp_path):
    runs = [("a", f"solver-number-{n}", 1, {"nodes": 10**9 + n}) for n in range(30)]
    page = opened(browser, analysis.write_report(frame(*runs), tmp_path))
    page.pdf(path=tmp_path / "page.pdf", format="A4", margin=dict.fromkeys(("left", "right"), "1cm"))
    printed = subprocess.check_output(["pdftotext", tmp_path / "page.pdf", "-"], text=True)
    assert all(f"{10**9 + n:,}" in printed for n in range(30))
    page.set_viewport_size({"width": 718, "height": 800})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") == 718


@pytest.mark.slow
def test_a_hundred_thousand_runs_stay_a_small_page_that_reaches_them_all(browser, tmp_path):
    place = np.arange(100_000)
    runs = pl.DataFrame({"instance": place // 10, "heuristic": place % 10, "class": place // 5000}).cast(pl.String)
    runs = runs.with_columns(cpu_s=np.random.default_rng(0).lognormal(1, 2, len(runs)), timeout=60.0)
    page = opened(browser, analysis.write_report(runs, tmp_path))
    assert page.locator("*").count() < 30_000
    page.get_by_role("button", name="none", exact=True).last.click()
    page.locator("input[name=family][value='19']").check()
    for table in (titled(settled(page), "Per instance"), page.locator("#pair-table")):
        assert lines(table)[0][0] == "9500" and "The first 50 of 500 rows" in table.inner_text()
    assert len(marks(page.locator("#pair-figure .chart"))) == 500


@pytest.mark.slow
def test_real_failures_each_have_their_cause_and_a_command_that_replays_them(browser, tmp_path):
    codes = [134, 139, 137, 136, 134]
    for number, code in enumerate(codes):
        (tmp_path / f"{number}.txt").write_text(f"exit {code} # {number}")
    text = 'solver.mine.command = ["sh", "{file}"]\n[[instances]]\npath = "*.txt"'
    peers.campaign(suite(tmp_path, text), tmp_path / "my results")
    in_process("report", "my results", cwd=tmp_path)
    page = opened(browser, tmp_path / "my results/report/index.html")
    assert sorted(map(int, re.findall(r"exit code (\d+)", page.inner_text("header")))) == sorted(set(codes))
    for code, (*_, status, cause, command) in zip(codes, lines(titled(page, "Unsolved")), strict=True):
        assert status == "CRASHED" and f"exit code {code}" in cause
        harness(*shlex.split(command)[1:], cwd=tmp_path, expect=code)


@pytest.mark.parametrize("times", [(0, 0), (None, None), (1,)], ids=["one instance", "all timeouts", "one run"])
def test_the_smallest_results(browser, tmp_path, times):
    results = frame(*(("a", heuristic, time) for heuristic, time in zip(["AC", "H1"], times, strict=False)))
    assert opened(browser, analysis.write_report(results, tmp_path)).locator("table").count() >= 2


def test_from_a_traced_suite_to_its_figures(browser, tmp_path):
    suite(tmp_path, 'heuristics = ["AC", "maxRPC"]\ntrace = true\n' + EASY)
    assert "Table 5: wins and losses in nodes" in harness("local", "suite.toml", "--out=out", cwd=tmp_path).stdout
    assert len(pl.read_ipc(tmp_path / "out/**/*.arrow")) == len(list(tmp_path.glob("out/traces/*"))) == 4
    in_process("report", cwd=tmp_path)
    assert [file.stem for file in sorted(tmp_path.glob("out/report/figures/figure?.svg"))] == [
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
