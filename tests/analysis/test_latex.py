"""LaTeX tables drop into a paper."""

import re

import polars as pl
import pytest

import analysis
from analysis._render import latex_symbols
from analysis._render.latex_text import latex_text
from analysis._render.table import Cell, Table, Tables
from tests.analysis.typeset import DOCUMENTS, typeset
from tests.analysis.wide import NAMES, campaign, every_table


def latex(*tables, page="article"):
    return analysis.render(Tables(pl.DataFrame(), list(tables)), "latex", page=page)


@pytest.mark.slow
@pytest.mark.parametrize(("page", "document"), DOCUMENTS)
@pytest.mark.parametrize("names", NAMES)
def test_every_table_fits_with_ten_configurations(names, page, document, tmp_path):
    tables = [table for made in every_table(NAMES[names]) for table in made.shown]
    body = typeset(latex(*tables, page=page), tmp_path, document)
    assert not re.search(r"Table \d|scriptsize|tiny|resizebox", body)


def test_a_label_comes_from_the_title_and_a_caption_has_no_number():
    tables = analysis.table5(campaign(NAMES["short"]))
    body = analysis.render(tables, "latex")
    assert r"\caption{Wins and losses in CPU time. Wins/losses" in body
    assert re.findall(r"\\label\{(.*)\}", body) == ["tab:wins-and-losses-in-cpu-time"]
    assert analysis.render(tables, "markdown").startswith("### Table 5: wins and losses in CPU time")


def test_notes_never_get_a_float_to_themselves():
    for rows in range(25, 45):
        body = latex(Table("T", ["a"], [[Cell("b")]] * rows, notes=["First.", "Second.", "Third."]))
        assert all("tabular" in page for page in body.split(r"\begin{table}")[1:])


@pytest.mark.slow
def test_a_split_table_keeps_every_figure(tmp_path):
    rows = [[Cell(f"i{r}"), *(Cell(str(10**6 + 100 * r + c), c == 0) for c in range(20))] for r in range(100)]
    body = typeset(latex(Table("Wide and long", ["instance", *"abcdefghijklmnopqrst"], rows)), tmp_path)
    assert sorted(re.findall(r"\d{7}", body)) == [cell.text for row in rows for cell in row[1:]]


@pytest.mark.slow
def test_many_tables_long_notes_and_a_row_longer_than_a_page(tmp_path):
    hosts = ", ".join(f"node{n}" for n in range(900))
    many = [Table("The same", ["a"], [[Cell("b")]] * 25)] * 90
    body = typeset(latex(*many, Table("W" * 90, ["hosts"], [[Cell(hosts)]], notes=[hosts, "m" * 300])), tmp_path)
    assert body.count("node899") == 2


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Łódź", r"\L{}\'{o}d\'{z}"),
        ("λ≤3", r"$\lambda$${\leq}$3"),
        ("Dvor\u030ca\u0301k", r"Dvo\v{r}\'{a}k"),
        ("Erdős ï", r"Erd\H{o}s \"{\i}"),
        ("x²", r"x\textsuperscript{2}"),
        ("Жук", "Zhuk"),
        ("日☃", "{[}U+65E5{]}{[}snowman{]}"),
        ("a---b", "a-{}-{}-b"),
    ],
)
def test_names_stay_readable(name, expected):
    assert latex_text(name) == expected


@pytest.mark.slow
def test_any_character_compiles_and_is_no_wider_than_reckoned(tmp_path):
    """Each fills a line, in both weights, so one that is wider than we think makes its table overfull."""
    codes = [*range(0x20, 0x460), *range(0x1E00, 0x2300, 3), 0xFB01, 0xFDFA, 0x1D400, 0x1F600, 0xD55C]
    characters = sorted({*map(chr, codes), *latex_symbols.LETTERS, *latex_symbols.SIGNS})
    tables = [
        Table("".join(some), ["name"], [[Cell(c * 45, bold)] for c in some for bold in (False, True)])
        for some in (characters[at : at + 20] for at in range(0, len(characters), 20))
    ]
    assert typeset(latex(*tables), tmp_path).isascii()
