import pytest

import analysis

PLAIN = "instance,heuristic,cpu_s\ngrün,AC,1234.5\ngrün,H12or,0.25\n"


def read(tmp_path, content, **options):
    (tmp_path / "t.CSV").write_bytes(content if isinstance(content, bytes) else content.encode())
    return analysis.load_results(tmp_path / "t.CSV", **options)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1")),
        PLAIN.replace("\n", "\r\n\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " , "),
        "sep=;\nInstance;Heuristic;CPU_s\ngrün;ac;1.234,5\ngrün;h12∨;0,25\n;;\n",
        "Times, May\n\n# a note\n" + PLAIN + "# another\n",
        PLAIN.replace("1234.5", '"1,234.5"'),
        PLAIN.replace("1234.5", "1\u202f234.5").replace("0.25", "2.5E-01"),
        PLAIN.replace("1234.5", '"1234,5"').replace("0.25", '"0,25"'),
    ],
)
@pytest.mark.filterwarnings("ignore:.*not UTF-8")
def test_as_people_save_it(tmp_path, content):
    assert read(tmp_path, content)["instance", "heuristic", "cpu_s"].rows() == [
        ("grün", "AC", 1234.5),
        ("grün", "H12or", 0.25),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header"),
        ("instance,heuristic,effort\na,AC,1\n", "no header with the column cpu_s"),
        ("instance,heuristic,cpu_s\n", "no rows"),
        (PLAIN + "a,AC,fast\n", ":4: cpu_s 'fast' is not a number"),
        (PLAIN + "a,AC,-1\n", ":4: cpu_s '-1'"),
        (PLAIN + "a,AC,1,5\n", ":4: 4 cells"),
        (PLAIN + ",AC,1\n", ":4: instance"),
        ("instance;heuristic;cpu_s\na;AC;1.234\n", ":2: cpu_s '1.234' could be 1.234 or 1234"),
        ("instance,heuristic,cpu_s,random\na,AC,1,maybe\n", ":2: random 'maybe'"),
    ],
)
def test_refusals_name_the_file_and_line(tmp_path, content, cause):
    with pytest.raises(analysis.ResultsError, match=f"t.CSV.*{cause}"):
        read(tmp_path, content)


def test_an_empty_time_is_a_timeout(tmp_path):
    assert read(tmp_path, PLAIN + "b,AC,\n", timeout=7200)["status", "timeout"].row(2) == ("TIMEOUT", 7200)
    with pytest.warns(analysis.ResultsWarning, match="1234.5 s"):
        assert read(tmp_path, PLAIN + "b,AC,\n")["status", "timeout"].row(2) == ("TIMEOUT", 1234.5)
