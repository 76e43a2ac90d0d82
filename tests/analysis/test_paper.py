"""What a report gives a paper: its settings, its tables and macros, and figures at their printed size."""

import re
import subprocess
from xml.etree import ElementTree

import polars as pl
import pytest

import analysis
from analysis._render.pages import page_of
from analysis._report.contents import tables_of
from analysis._report.macros import _spellings
from analysis._results.names import PAPER_ORDER
from analysis._results.runs import labelled
from analysis._tables.catalog import Options
from tests.analysis import test_over_time
from tests.analysis.test_table5 import frame
from tests.analysis.typeset import DOCUMENTS, typeset
from tests.analysis.wide import LONG, campaign, traces
from tests.support.commands import in_process

SETTINGS = r"""
baseline = "AC"
order = ["H2", "AC", "family-2"]
columns = ["par2", "solved", "speedup"]
[labels]
AC = "Plain & simple"
H2 = { latex = '$H_2$', text = "best" }
family-2 = "Graphs"
"""


def summarized(folder, settings, *flags, expect=0):
    campaign(PAPER_ORDER[:4]).write_csv(folder / "times.csv")
    (folder / "paper.toml").write_text(settings)
    return in_process("summarize", "times.csv", "--settings=paper.toml", *flags, cwd=folder, expect=expect)


def first_cells(latex):
    return re.findall(r"^(.+?) & ", latex.partition(r"\midrule")[2], re.MULTILINE)


def test_labels_order_columns_and_baseline(tmp_path):
    latex = summarized(tmp_path, SETTINGS, "--table=ranking", "--format=latex").stdout
    assert first_cells(latex)[:3] == ["virtual best", "{$H_2$}", r"Plain \& simple"]
    assert r"configuration & PAR2 & solved & speed-up \\" in latex
    assert "maxRPC}" not in latex
    families = summarized(tmp_path, SETTINGS, "--table=families", "--format=latex").stdout
    assert first_cells(families) == ["Graphs", "family-0", "family-1", "family-3", "total"]
    assert families.index("$H_2$") < families.index("Plain") and "The best of each row" in families
    for format in ("text", "markdown", "csv"):
        printed = summarized(tmp_path, SETTINGS, "--table=ranking", f"--format={format}").stdout
        assert "H2" not in printed and "H_2" not in printed and "\u2063" not in printed


def test_labels_change_no_figure_and_keep_the_default_baselines(tmp_path):
    labels = '[report.labels]\nAC = "one"\nmaxRPC = "two"\n'
    plain, renamed = (summarized(tmp_path, text, "--table=ranking", "--format=csv").stdout for text in ("", labels))
    assert renamed == plain.replace("maxRPC", "two").replace("AC", "one")


@pytest.mark.parametrize(
    ("settings", "message", "code"),
    [
        ('lables.AC = "a"', "paper.toml: lables: unknown key; did you mean 'labels'?", 2),
        ("[report]\npage = 12", "paper.toml: report.page: should be article, lncs", 2),
        ('page = "1cm"', "should be from 200pt", 2),
        ('columns = ["PAR-2"]', "did you mean 'par2'", 2),
        ('labels.AC = "H1"', "paper.toml: labels: 'H1' would be the name of two things", 2),
        ('labels.AC.latex = "\\textsc{a}"', "write LaTeX in single quotes", 2),
        ("labels.AC.latex = '50% {'", "unmatched brace", 2),
        ('labels.v1.2 = "a"', "needs quotes", 2),
        ('scatter = ["AC"]', "should be pairs", 2),
        ('metric = "node"', "paper.toml: metric: unknown metric", 2),
        ('order = ["maxrpc"]', "paper.toml: order: these results have no 'maxrpc'; did you mean 'maxRPC'?", 0),
        ('baseline = "H9"', "paper.toml: baseline: the baseline 'H9' is not in these results", 0),
    ],
)
def test_a_bad_setting_is_named(tmp_path, settings, message, code):
    assert message in summarized(tmp_path, settings, expect=code).stderr


@pytest.mark.parametrize("page", ["article", "lncs", "lipics", "two-column"])
def test_the_ranking_of_seven_is_one_float_and_one_tabular(page):
    latex = analysis.render(analysis.ranking(campaign(PAPER_ORDER[:7], 20, seeds=2)), "latex", page=page)
    assert latex.startswith("% Needs \\usepackage{booktabs}\n")
    assert (latex.count(r"\begin{table"), latex.count(r"\begin{tabular}"), latex.count("clearpage")) == (1, 1, 0)


def test_families_add_up_to_the_ranking_and_mark_the_best():
    times = {"a": (1, 3), "b": (None, 2), "c": (None, None)}
    runs = [
        (i, name, t, {"class": "xxy"["abc".index(i)]}) for i in times for name, t in zip("PQ", times[i], strict=True)
    ]
    tables = analysis.families(frame(*runs))
    assert [[cell.text + "*" * cell.bold for cell in row] for row in tables.shown[0].rows] == [
        ["x", "2", "1", "10.5", "2*", "2.50*"],
        ["y", "1", "0", "20.0", "0", "20.0"],
        ["total", "3", "1", "13.7", "2*", "8.33*"],
    ]
    totals = tables.data.filter(pl.col("class").is_null())["config", "solved", "par2"].rows()
    assert sorted(totals) == sorted(analysis.ranking(frame(*runs)).data["config", "solved", "par2"].rows()[1:])


def titles(results, **options):
    tables = tables_of(labelled(results), Options(), options.get("by", ()), pl.DataFrame())
    return [
        one.title
        for one in (*(t for made in tables.values() for t in made.shown), *analysis.figures(results, **options))
    ]


@pytest.mark.parametrize("restarts", [False, True])
def test_other_solvers_get_a_scatter_plot_and_nothing_false_or_empty(restarts):
    results = frame(*((i, name, 1 + n) for i in "ab" for n, name in enumerate("PQ")), external=True, restarts=restarts)
    found = [title.partition(":")[0] for title in titles(results)]
    assert found == ["Ranking", "Per instance", "Cactus plot", "Performance profile", "Q against P"]
    assert "restarts" not in " ".join(titles(results))


def test_where_restarts_vary_every_title_says_which_also_in_a_group_with_one_setting():
    runs = [(i, name, 1 + n, {"restarts": i == "b", "class": i}) for i in "ab" for n, name in enumerate(["AC", "H1"])]
    assert all(re.search("with(out)? restarts", title) for title in titles(frame(*runs), by=["class"]))


def test_no_two_names_share_a_macro():
    spelled = _spellings(["H1", "a-1", "a1", "p=0.5", "p=05", "日", "本"])
    assert (spelled["H1"], spelled["p=0.5"]) == ("HOne", "PZeroPointFive")
    assert len(set(spelled.values())) == 7 and all(re.fullmatch("[A-Za-z]+", word) for word in spelled.values())


def test_macros_read_as_the_ranking_does_and_no_stale_file_stays(tmp_path):
    runs = frame(("a", "AC", 8), ("a", "H1", 2), ("b", "AC", None), ("b", "H1", 1))
    analysis.write_report(runs, tmp_path, settings={"prefix": "my", "captions": {"ranking": "Mine & more."}})
    macros = dict(re.findall(r"\\newcommand\{\\my(\w+)\}\{(.*)\}", (tmp_path / "macros.tex").read_text()))
    expected = {"Leader": "H1", "SolvedAC": "1", "ParTwoHOne": "1.50", "SpeedupHOneVsAC": r"\ensuremath{{>}6.32}"}
    assert {name: macros[name] for name in expected} == expected
    assert "\\caption{Mine \\& more.}\n\\label{tab:my-ranking}" in (tmp_path / "tables/ranking.tex").read_text()

    (tmp_path / "tables/mine.tex").touch()
    analysis.write_report(runs.filter(heuristic="AC"), tmp_path)
    assert sorted(file.stem for file in tmp_path.glob("tables/*.tex")) == ["instances", "mine", "ranking"]


def everything():
    """With every kind of table and figure, and names that strain them."""
    rows = campaign(LONG[:7], 4, seeds=2)
    sweep = [rows.filter(heuristic="Łódź").with_columns(heuristic=pl.lit("H1"), l1=bound) for bound in (1, 10)]
    optimising = test_over_time.frame(test_over_time.drawn(0)[:6]).with_columns(restarts=True)
    return pl.concat([rows, *sweep, optimising], how="diagonal_relaxed")


@pytest.mark.slow
@pytest.mark.parametrize(("page", "document"), DOCUMENTS[3:6] + DOCUMENTS[:1])
def test_a_whole_report_fits_its_page_with_text_of_seven_points(tmp_path, page, document):
    settings = {"page": page, "labels": {"maxRPC": {"latex": r"\textsc{maxRPC}$^{rm}$"}}, "against": "l1"}
    analysis.write_report(everything(), tmp_path, traces=traces(LONG[:2]), settings=settings)
    tables, figures = [file.read_text() for file in tmp_path.glob("tables/*.tex")], list(tmp_path.glob("figures/*.pdf"))
    assert {file.stem.split("-")[0] for file in figures} >= {"cactus", "gap", "bounds", "seeds", "sweep", "figure6"}
    assert all(table.count(r"\label") == 1 for table in tables)
    for file in figures:
        svg, ending = ElementTree.parse(file.with_suffix(".svg")).getroot(), file.stem.rpartition("-")[2]
        width = float(re.search(r"Page size: +([\d.]+)", subprocess.check_output(["pdfinfo", file], text=True))[1])
        wanted = {"half": 0.49 * page_of(page).width, "wide": page_of(page).across}.get(ending, page_of(page).width)
        assert width * 72.27 / 72 == pytest.approx(wanted, abs=0.02)
        least = min(float(text.get("font-size").removesuffix("px")) for text in svg.iterfind(".//{*}text"))
        assert least * width / float(svg.get("viewBox").split()[2]) >= 7, file.name
    macros = (tmp_path / "macros.tex").read_text()
    uses = "".join(rf"\begin{{flushleft}}{name}\end{{flushleft}}" for name in re.findall(r"command\{(.*?)\}", macros))
    floats = "".join(
        rf"\begin{{{kind}}}[p]\centering\includegraphics{{{file}}}\end{{{kind}}}\clearpage"
        for file in figures
        for kind in ["figure*" if file.stem.endswith("-wide") else "figure"]
    )
    typeset(macros + r"\hfuzz=\maxdimen" + uses + r"\hfuzz=0.1pt" + "".join(tables) + floats, tmp_path, document)
